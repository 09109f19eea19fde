"""Cataloguing all the episodes of a set at once."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction

from archive.marc.fields.links import read_link, write_link
from archive.marc.fields.subfields import set_subfield
from archive.marc.records import pack, unpack
from archive.notation.messages import ArchiveError, Message
from archive.programs.access import SubfieldPlace
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.rows import Values
from archive.programs.changes import Base, Changes, RowChange, apply_changes
from archive.programs.drafts.copying import episode_like, number_part
from archive.programs.editing import blank_draft, create_program
from archive.programs.locks import lock_catalog
from archive.programs.models import Program, ProgramSet
from archive.programs.sets.contents import contents_of, episodes_of, withdrawn_episodes
from archive.programs.sets.marks import set_key_for
from archive.programs.write.numbering import issue_numbers

MOST_CREATED_AT_ONCE = 500


@dataclass(frozen=True)
class NewSet:
    """What all episodes of a new set share, as a person typed it. Only the first two are needed."""

    title: str
    total: int
    length: str = ""
    # 205 $a, such as 自制 or 购买.
    source: str = ""
    category: str = ""
    column: str = ""
    year: int | None = None
    season: int | None = None
    holder: str = ""
    supplier: str = ""
    # The episodes' own titles, in order. There may be fewer than episodes.
    episode_titles: Sequence[str] = ()


@transaction.atomic
def create_set(new: NewSet, *, author: User | None = None) -> ProgramSet:
    """Catalogue every episode, and return their set. Raises ``ArchiveError`` for a bad value.

    Their 461 links to a newly issued record number. That keeps them apart from any namesake, here
    and in every catalog that imports them.
    """
    if len(new.episode_titles) > new.total:
        raise ArchiveError(Message("There are more episode titles than episodes."))
    if not set_key_for(new.title):
        raise ArchiveError(Message("A program needs a title."))
    (number,) = issue_numbers(1)
    record, profile = apply_changes(blank_draft(), _shared_rows(new), Vocabularies())
    write_link(record["461"], "0", number)
    # The first episode finds it by its number, and so cannot join a namesake.
    created = ProgramSet.objects.create(
        title=new.title, title_key=set_key_for(new.title), number=number, season=new.season
    )
    draft = Base(pack(record), profile)
    for episode in range(1, new.total + 1):
        changes = Changes([_own_title(new, episode)])
        create_program(changes, draft=_numbered(draft, episode), author=author)
    created.refresh_from_db()
    return created


@transaction.atomic
def add_missing_episodes(
    program_set: ProgramSet, hidden: Collection[SubfieldPlace], *, author: User | None = None
) -> list[Program]:
    """Catalogue the missing episodes after the pattern of the first that is held, and return them.

    They get no length, review or airing, and none of the ``hidden`` subfields. One that is
    withdrawn is not added again, since it can be restored.
    """
    lock_catalog()
    withdrawn = withdrawn_episodes(program_set)
    lacking = contents_of([program_set.pk])[program_set.pk].missing
    missing = [episode for episode in lacking if episode not in withdrawn]
    pattern = episodes_of(program_set).first()
    if pattern is None or len(missing) > MOST_CREATED_AT_ONCE:
        raise ArchiveError(
            Message("At most %(count)s episodes can be added at once.", count=MOST_CREATED_AT_ONCE)
        )
    draft = episode_like(pattern.revisions.get(number=pattern.revision), hidden)
    # The pattern's own title, if it has one, is not theirs.
    title = Changes(values={"title": program_set.title})
    return [
        create_program(title, draft=_numbered(draft, episode), author=author) for episode in missing
    ]


def _shared_rows(new: NewSet) -> Changes:
    seasons = [f"第{new.season}季"] if new.season else []
    rows: dict[str, Values] = {
        "titles": {"title": new.title, "designation": "录像制品"},
        "series": {"title": new.title, "part_numbers": seasons},
        "versions": {"program_version": new.source, "production_version": "播出版"},
        "publications": {"date": str(new.year or "")},
        "details": {
            "categories": [new.category] if new.category else [],
            "column": new.column,
            "length": new.length,
            "episodes": str(new.total),
        },
        "copyright": {"holder": new.holder, "supplier": new.supplier},
    }
    return Changes([RowChange(block, values=values) for block, values in rows.items()])


def _own_title(new: NewSet, episode: int) -> RowChange:
    parts = [f"第{new.season}季"] if new.season else []
    names = [name for name in new.episode_titles[episode - 1 : episode] if name]
    # The rows of a draft are numbered from 1.
    return RowChange("titles", 1, {"part_numbers": [*parts, f"第{episode}集"], "part_names": names})


def _numbered(draft: Base, episode: int) -> Base:
    """Return a copy of the draft that says, in each place for it, that it is this episode."""
    record = unpack(draft.packed)
    for title in record.get_fields("200")[:1]:
        number_part(title, episode)
    for series in record.get_fields("225")[:1]:
        set_subfield(series, "v", str(episode), "a9ehiv")
    if draft.profile == Program.Profile.NANJING:
        for details in record.get_fields("960")[:1]:
            set_subfield(details, "i", str(episode), "abcdefghi")
    links = record.get_fields("461", "462")
    for link in links:
        # The volume belongs to the lowest link.
        if link is links[-1] or read_link(link, "v"):
            write_link(link, "v", str(episode))
    numbered = Base(pack(record), draft.profile)
    numbered.is_internal = draft.is_internal
    return numbered
