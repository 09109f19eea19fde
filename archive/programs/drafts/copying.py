"""Drafts that start from an existing program: a copy of it, or its next episode."""

from collections.abc import Collection

from pymarc import Field, Record

from archive.marc.fields.links import read_link, write_link
from archive.marc.fields.subfields import set_subfield, set_subfields
from archive.marc.records import insert_field, make_field, pack, unpack
from archive.notation.episodes import next_ordinal
from archive.programs.access import SubfieldPlace, redact
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import Base
from archive.programs.models import Program, Revision
from archive.programs.write.coded_dates import DATES, NO_DATES, has_generated_dates

# A block says whether its rows are copied. These tags have no block, or are only part of one.
# They hold an item's own numbers, and what its source said.
_NOT_COPIED = ("001", "005", "009", "010", "035", "886")
# The length, contents, summary and episode title.
_NOT_COPIED_TO_NEXT_EPISODE = ("127", "327", "330", "517")

_ORDER_OF_200 = "a9Abdehifg"


def copy_of(revision: Revision, hidden: Collection[SubfieldPlace]) -> Base:
    """Return a draft with all but what belongs to one item alone, and without ``hidden``."""
    return _draft_of(_copied(revision, hidden), revision)


def next_episode(revision: Revision, hidden: Collection[SubfieldPlace]) -> Base:
    """Return a copy without what differs between episodes, and numbered one higher.

    After a program that has no episode number comes episode 2.
    """
    record = _copied(revision, hidden)
    is_nanjing = revision.profile == Program.Profile.NANJING
    _remove_what_differs(record, is_nanjing=is_nanjing)

    is_numbered = _count_on(record, is_nanjing=is_nanjing)
    if not is_numbered:
        if "200" not in record:
            insert_field(record, make_field("200", "1 "))
        set_subfield(record["200"], "h", "第2集", _ORDER_OF_200)
    return _draft_of(record, revision)


def episode_like(revision: Revision, hidden: Collection[SubfieldPlace]) -> Base:
    """Return a copy without what differs between episodes, which is yet to be numbered."""
    record = _copied(revision, hidden)
    _remove_what_differs(record, is_nanjing=revision.profile == Program.Profile.NANJING)
    return _draft_of(record, revision)


def number_part(title: Field, episode: int) -> None:
    """Make a 200 name this episode, and no other part but its season or the like."""
    divisions = [text for text in title.get_subfields("h") if text.endswith(("季", "部", "辑"))]
    set_subfields(title, "h", [*divisions, f"第{episode}集"], _ORDER_OF_200)
    set_subfields(title, "i", [], _ORDER_OF_200)


def _draft_of(record: Record, source: Revision) -> Base:
    """What is made from an internal program is internal too."""
    draft = Base(pack(record), source.profile)
    draft.is_internal = source.program.is_internal
    return draft


def _copied(revision: Revision, hidden: Collection[SubfieldPlace]) -> Record:
    record = redact(unpack(revision.marc), hidden)
    record.remove_fields(*_NOT_COPIED)
    for block in BLOCKS.values():
        if not block.is_copied:
            record.remove_fields(*block.tags)
    _clear_generated_dates(record)
    return record


def _clear_generated_dates(record: Record) -> None:
    """Blank what was generated in 100, so that it is generated again from what the copy says."""
    is_generated = has_generated_dates(record)
    for field in record.get_fields("100"):
        coded = field.get("a", "")
        dates = NO_DATES if is_generated else coded[DATES]
        day_of_entry = " " * DATES.start
        set_subfield(field, "a", day_of_entry + dates + coded[DATES.stop :], "a")


def _remove_what_differs(record: Record, *, is_nanjing: bool) -> None:
    record.remove_fields(*_NOT_COPIED_TO_NEXT_EPISODE)
    for block in BLOCKS.values():
        if not block.is_copied_to_next_episode:
            record.remove_fields(*block.tags)
    # Positions 1-3 of a carrier hold its length in minutes.
    for carrier in record.get_fields("115", "195"):
        coded = carrier.get("a", "")
        without_length = f"{coded[:1]}   {coded[4:]}" if coded else ""
        set_subfield(carrier, "a", without_length, "a")
    # 960 $c is the day of shooting, and $d the length.
    if is_nanjing:
        for details in record.get_fields("960"):
            details.subfields = [each for each in details.subfields if each.code not in "cd"]


def _count_on(record: Record, *, is_nanjing: bool) -> bool:
    """Make each episode number in the record one higher. Return whether it has one of its own."""
    _count_on_in_part_names(record)
    is_numbered = any(field.get("i") for field in record.get_fields("200"))

    # The part number, the volume of the series and, in the Nanjing format, the episode.
    places = [("200", "h"), ("225", "v")]
    if is_nanjing:
        places.append(("960", "i"))
    for tag, code in places:
        for field in record.get_fields(tag):
            following = next_ordinal(field.get(code, ""))
            set_subfield(field, code, following, code)
            if following:
                is_numbered = True

    for link in record.get_fields("461", "462"):
        volume = read_link(link, "v")
        if volume:
            write_link(link, "v", next_ordinal(volume))
    return is_numbered


def _count_on_in_part_names(record: Record) -> None:
    """Turn 第三集 in 200 ``$i`` into 第四集. Any other name was the old episode's own, and goes."""
    for field in record.get_fields("200"):
        numbered = [name for name in field.get_subfields("i") if name.startswith("第")]
        following = [next_ordinal(name) for name in numbered]
        set_subfields(field, "i", [name for name in following if name], "i")
