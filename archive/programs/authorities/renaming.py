"""Renaming and merging headings, columns and terms. The records follow, as revisions.

Each change is made to the list at once, and queues a bulk edit for the records. The bulk edit's
parameters are stored as JSON, and hold what undoing it needs to put the list back.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, NotRequired, TypedDict

from django.contrib.auth.models import User
from django.db import transaction
from django.forms import model_to_dict

from archive.notation.messages import ArchiveError, Message
from archive.programs.authorities.columns import (
    DETAILS_COLUMNS,
    add_columns,
    details_under,
    nodes_of,
    prune_columns,
    subtree,
)
from archive.programs.authorities.headings import form_of, store_heading
from archive.programs.authorities.mentions import renamed_people
from archive.programs.authorities.restoring import restored_attributes
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.bulk_edits.running import Operation, queue_bulk_edit
from archive.programs.bulk_edits.values import ValueParameters
from archive.programs.changes import RowChange
from archive.programs.locks import lock_catalog
from archive.programs.models import BulkEdit, Heading, HeadingKey, Mention, Name, Program, Term
from archive.programs.search.lookup import having

# Headings.


class HeadingParameters(TypedDict):
    """What the bulk edit stores when a heading is renamed, or others are merged into it."""

    id: int
    # What the records are to say, by the attributes of a name row.
    values: dict[str, str]
    # The attributes of the heading as it was, and then of each that it absorbed.
    before: list[dict[str, Any]]
    # Its attributes as the rename left them. Format 1 did not store these.
    after: NotRequired[dict[str, Any]]


@transaction.atomic
def save_heading(
    heading: Heading, absorbed: Sequence[Heading] = (), *, author: User | None = None
) -> BulkEdit | None:
    """Save a changed heading, merging others into it. Former names stay as variants.

    Return the bulk edit that updates the records, or ``None`` if they need no change. Raises
    ``ArchiveError`` for a merge of a person with a body, and for a name that another heading has.
    """
    lock_catalog()
    stored = Heading.objects.get(pk=heading.pk)
    if any(other.kind != heading.kind for other in absorbed):
        raise ArchiveError(Message("A person and a body cannot be merged."))

    before = [stored, *absorbed]
    heading.variants = _variants_after(heading, stored, absorbed)
    name_rows = Name.objects.filter(heading__in=before)
    program_ids = list(name_rows.values_list("program", flat=True))
    name_rows.update(heading=heading)
    mentions = Mention.objects.filter(heading__in=before)
    program_ids += mentions.values_list("program", flat=True)
    mentions.update(heading=heading)
    former_keys = list(HeadingKey.objects.filter(heading__in=before))
    Heading.objects.filter(pk__in=[other.pk for other in absorbed]).delete()
    store_heading(heading)
    _keep_former_dates(heading, former_keys)

    values = _recorded_values(heading)
    if not absorbed and values == _recorded_values(stored):
        return None
    parameters = HeadingParameters(
        id=heading.pk,
        values=values,
        before=[model_to_dict(old) for old in before],
        after=model_to_dict(heading),
    )
    replaced = absorbed or [stored]
    summary = f"{', '.join(str(old) for old in replaced)} → {heading}"
    return queue_bulk_edit("heading", parameters, program_ids, summary=summary, author=author)


def _variants_after(heading: Heading, stored: Heading, absorbed: Sequence[Heading]) -> str:
    # The stored variants are not among these, since the person may just have removed one.
    texts = [heading.variants, stored.name + stored.subordinate]
    for other in absorbed:
        texts += [other.name + other.subordinate, other.variants]
    return _distinct_lines(texts, without=heading.name + heading.subordinate)


def _keep_former_dates(heading: Heading, former_keys: Sequence[HeadingKey]) -> None:
    """Until the records have followed, a name with its old dates must still lead to the heading."""
    names = set(heading.keys.values_list("name", flat=True))
    keys = [
        HeadingKey(heading=heading, name=key.name, dates=key.dates, kind=key.kind)
        for key in former_keys
        if key.name in names
    ]
    HeadingKey.objects.bulk_create(keys, ignore_conflicts=True)


def _recorded_values(heading: Heading) -> dict[str, str]:
    return {
        "name": heading.name,
        "subordinate": heading.subordinate,
        "dates": heading.dates,
        "pinyin": heading.pinyin,
    }


def _heading_changes(program: Program, parameters: HeadingParameters) -> list[RowChange]:
    values = dict(parameters["values"])
    # A heading that has no pinyin must not clear the records' own.
    if not values.get("pinyin"):
        values.pop("pinyin", None)
    rows = BLOCKS["names"].rows(program).filter(heading=parameters["id"])
    changes = [RowChange("names", row.pk, values) for row in rows]
    renamed = renamed_people(program, parameters["id"], values["name"] + values["subordinate"])
    return changes + [RowChange("shots", pk, {"people": people}) for pk, people in renamed.items()]


def _restore_headings(parameters: HeadingParameters) -> None:
    own, *absorbed = parameters["before"]
    now = model_to_dict(Heading.objects.get(pk=parameters["id"]))
    HeadingKey.objects.filter(heading=parameters["id"]).delete()
    store_heading(Heading(**restored_attributes(own, parameters.get("after", now), now)))
    for attributes in absorbed:
        store_heading(Heading(**attributes))


def _heading_changed_since(parameters: HeadingParameters) -> str:
    heading = Heading.objects.filter(pk=parameters["id"]).first()
    if heading is None:
        # It has been merged into another.
        return parameters["values"]["name"]
    if _recorded_values(heading) != parameters["values"]:
        return str(heading)
    # Another heading may have taken a former name.
    for former in parameters["before"]:
        form = form_of(former["kind"], former["name"] + former["subordinate"], former["dates"])
        if HeadingKey.objects.filter(**form._asdict()).exclude(heading=heading).exists():
            return former["name"]
    return ""


@transaction.atomic
def _keep_names_still_in_use(parameters: HeadingParameters) -> None:
    """A record that did not go back still says the new name, which stays as a variant."""
    lock_catalog()
    heading = Heading.objects.filter(pk=parameters["id"]).first()
    if heading is None:
        return
    in_records = heading.name_rows.values_list("name", "subordinate").distinct()
    known = HeadingKey.objects.filter(kind=heading.kind)
    unknown = [
        name + subordinate
        for name, subordinate in in_records
        if not known.filter(name=form_of(heading.kind, name + subordinate, "").name).exists()
    ]
    if unknown:
        heading.variants = _distinct_lines([heading.variants, *unknown], without=heading.name)
        store_heading(heading)


RENAME_HEADING = Operation(
    changes=_heading_changes,
    undo=_restore_headings,
    tidy=_keep_names_still_in_use,
    follows_list=lambda parameters: True,
    changed_since=_heading_changed_since,
)


# Columns (栏目).


class ColumnParameters(TypedDict):
    """What the bulk edit stores when a column is moved from the path ``old`` to ``new``."""

    old: list[str]
    new: list[str]
    # The nodes that were moved, where they stood before.
    paths: Sequence[Sequence[str]]
    # The ids of the renamed rows that no record holds, such as planned airings, by block.
    planned: dict[str, list[int]]
    # The nodes that the tree did not have before.
    added: Sequence[Sequence[str]]


@transaction.atomic
def move_column(old: Sequence[str], new: Sequence[str], *, author: User | None = None) -> BulkEdit:
    """Rename or move a column with all below it. Moving it onto another merges the two.

    Return the bulk edit that updates the records. Raises ``ArchiveError`` if the new path is empty,
    or if any node would lie more than three levels deep.
    """
    old_paths = [column.path for column in subtree(old)]
    new_paths = [(*new, *path[len(old) :]) for path in old_paths]
    if not new or any(len(path) > len(DETAILS_COLUMNS) for path in new_paths):
        raise ArchiveError(Message("Columns have one to three levels, counting those below."))

    program_ids = list(details_under(old).values_list("program", flat=True))
    planned = {}
    # An airing gives a column's name without its path, and that counts as one at the top level.
    if len(old) == 1:
        program_ids += having("column", old[0])
        planned = _rename_in_unrecorded_rows(old[0], new[-1])

    subtree(old).delete()
    old_nodes = nodes_of(old_paths)
    added = [
        node for node in nodes_of(new_paths) if node not in old_nodes and not subtree(node).exists()
    ]
    add_columns(new_paths)

    parameters = ColumnParameters(
        old=list(old), new=list(new), paths=old_paths, planned=planned, added=added
    )
    summary = f"{' › '.join(old)} → {' › '.join(new)}"
    return queue_bulk_edit("column", parameters, program_ids, summary=summary, author=author)


def _airing_blocks() -> list[Block]:
    """Return the blocks that name a column by one name, not by its path."""
    return [
        block
        for block in BLOCKS.values()
        if "column" in block.places and "column_2" not in block.places
    ]


def _rename_in_unrecorded_rows(old_name: str, new_name: str) -> dict[str, list[int]]:
    """Change the rows that no edit of a record would reach, and return their ids by block."""
    renamed = {}
    for block in _airing_blocks():
        rows = block.unrecorded().filter(column=old_name)
        renamed[block.name] = list(rows.values_list("pk", flat=True))
        block.update_unrecorded(rows, column=new_name)
    return renamed


def _column_changes(program: Program, parameters: ColumnParameters) -> list[RowChange]:
    old, new = parameters["old"], parameters["new"]
    changes = []
    for details in details_under(old).filter(program=program):
        below = [getattr(details, attribute) for attribute in DETAILS_COLUMNS[len(old) :]]
        # A path that has become shorter leaves its last levels empty.
        values = dict.fromkeys(DETAILS_COLUMNS, "")
        values.update(zip(DETAILS_COLUMNS, [*new, *below], strict=False))
        changes.append(RowChange("details", details.pk, values))
    if len(old) == 1:
        for block in _airing_blocks():
            rows = block.rows(program).filter(column=old[0])
            changes += [RowChange(block.name, row.pk, {"column": new[-1]}) for row in rows]
    return changes


def _restore_columns(parameters: ColumnParameters) -> None:
    add_columns(parameters["paths"])
    for block_name, row_ids in parameters["planned"].items():
        rows = BLOCKS[block_name].unrecorded().filter(pk__in=row_ids, column=parameters["new"][-1])
        BLOCKS[block_name].update_unrecorded(rows, column=parameters["old"][0])


def _prune_added_columns(parameters: ColumnParameters) -> None:
    prune_columns(parameters["added"])


def _column_changed_since(parameters: ColumnParameters) -> str:
    return "" if subtree(parameters["new"]).exists() else " › ".join(parameters["new"])


MOVE_COLUMN = Operation(
    changes=_column_changes,
    undo=_restore_columns,
    tidy=_prune_added_columns,
    follows_list=lambda parameters: True,
    changed_since=_column_changed_since,
)


# Terms.


class TermPlace(NamedTuple):
    """Where records spell out a vocabulary's values, and the kind of facet that finds them."""

    block: str
    attribute: str
    facet: str


# By vocabulary. Changing a term of any other leaves the records alone.
TERM_PLACES = {
    "category": TermPlace("details", "categories", facet="category"),
    "program_version": TermPlace("versions", "program_version", facet="program_version"),
    "production_version": TermPlace("versions", "production_version", facet="production_version"),
    "tape_format": TermPlace("video_carriers", "format", facet="carrier"),
}


@transaction.atomic
def save_term(term: Term, *, author: User | None = None) -> BulkEdit | None:
    """Save a term. A new value is written into records, and another term's value merges the two.

    Return the bulk edit that updates the records, or ``None`` if they need no change. Only stored
    terms of the ``TERM_PLACES`` can merge. For any other, a taken value raises ``ArchiveError``.
    """
    stored = Term.objects.filter(pk=term.pk).first()
    others = Term.objects.filter(vocabulary=term.vocabulary).exclude(pk=term.pk)
    namesake = others.filter(value=term.value).first()
    place = TERM_PLACES.get(term.vocabulary)
    if namesake and (stored is None or place is None):
        raise ArchiveError(Message("“%(name)s” is already in this list.", name=term.value))
    if stored is None or place is None or stored.value == term.value:
        term.save()
        return None

    terms_before = [model_to_dict(stored)]
    if namesake:
        terms_before.append(model_to_dict(namesake))
        Term.objects.filter(pk=term.pk).delete()
    kept = namesake or term
    kept.aliases = _distinct_lines([kept.aliases, term.aliases, stored.value], without=kept.value)
    kept.save()

    parameters = ValueParameters(
        block=place.block,
        column=place.attribute,
        action="replace",
        terms=terms_before,
        term_after=model_to_dict(kept),
        old=stored.value,
        value=term.value,
    )
    program_ids = having(place.facet, stored.value)
    summary = f"{stored.value} → {term.value}"
    return queue_bulk_edit("value", parameters, program_ids, summary=summary, author=author)


def _distinct_lines(texts: Sequence[str], *, without: str) -> str:
    """Join the lines of these texts, each once and stripped, except blank ones and ``without``."""
    lines = []
    for text in texts:
        lines += [line.strip() for line in text.splitlines()]
    return "\n".join(line for line in dict.fromkeys(lines) if line and line != without)
