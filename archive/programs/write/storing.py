"""Storing a record with its rows, its search entry and a revision.

Every caller holds a transaction. For an existing program, it also holds ``lock_program``.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.utils import timezone

from archive.jobs.batch_sql import insert_rows
from archive.marc.received import clean_text
from archive.programs.blocks.registry import BLOCKS
from archive.programs.followers import notify_followers
from archive.programs.models import Program, Revision
from archive.programs.search.facets import FACETS, PARTNERS, WITHDRAWN, Facet, pack_facets
from archive.programs.search.index import add_entries, replace_entry
from archive.programs.sets.placing import PLACING_ATTRIBUTES, Member, place_again, sets_for
from archive.programs.write.deriving import DerivedData
from archive.programs.write.row_syncing import sync_rows

# A changed record is no longer the bytes that were imported, and its place is no longer free.
_CLEARED_BY_A_CHANGE = {"original": None, "original_encoding": "", "is_vacant": False}


@dataclass(frozen=True, slots=True)
class Cause:
    """Who stores a record and why, as its revision will say."""

    action: str
    author: User | None = None
    reason: str = ""
    # The bytes that an imported record came as, if reading it changed anything.
    received_bytes: bytes | None = None


@dataclass(frozen=True, slots=True)
class Version:
    """One state of a program, ready to be stored."""

    derived: DerivedData
    cause: Cause
    # Attributes of ``Program`` that no record states, such as ``withdrawn_at``.
    other_attributes: Mapping[str, object] = field(default_factory=dict)


class RemovedRow(NamedTuple):
    """A stored row that an edit removed on purpose. No other row may take over its id."""

    block: str
    row_id: int


def store_new_programs(versions: Sequence[Version]) -> list[Program]:
    """Add a program for each version, and return them in order. Their numbers must be free.

    An import passes hundreds at once, so each table is written for all of them together.
    """
    programs = _insert_programs(versions)
    _insert_block_rows(programs, versions)

    search_entries = []
    revisions = []
    for program, version in zip(programs, versions, strict=True):
        facets = pack_facets(_all_facets(program, version.derived))
        search_entries.append(
            {"program_id": program.pk, "facets": facets, **version.derived.search_text}
        )
        revisions.append(_revision_of(program, version.cause))
    add_entries(search_entries)
    insert_rows(Revision, revisions)
    return programs


def store_revision(
    program: Program, version: Version, removed: Collection[RemovedRow] = ()
) -> None:
    """Make this version the program's next revision, and bring ``program`` itself up to date.

    Its rows and its search entry are brought into line, and then the followers are called.
    """
    derived = version.derived
    attributes = {**_CLEARED_BY_A_CHANGE, **derived.attributes, **version.other_attributes}
    changed = _set_attributes(program, attributes)
    _advance_revision(program)
    program.save()

    _store_rows_and_entry(program, derived, removed)
    insert_rows(Revision, [_revision_of(program, version.cause)])
    _follow_changes(program, changed)


def store_derived_again(program: Program, derived: DerivedData) -> None:
    """Replace what was derived from the program's record, which itself stays as it is."""
    attributes = {name: value for name, value in derived.attributes.items() if name != "marc"}
    changed = _set_attributes(program, attributes)
    program.save(update_fields=list(attributes))
    _store_rows_and_entry(program, derived, ())
    _follow_changes(program, changed)


def _set_attributes(program: Program, attributes: Mapping[str, object]) -> set[str]:
    """Give the program these values, and return the names of those that are new."""
    changed = {name for name, value in attributes.items() if getattr(program, name) != value}
    for name in changed:
        setattr(program, name, attributes[name])
    return changed


def _follow_changes(program: Program, changed: set[str]) -> None:
    if changed & PLACING_ATTRIBUTES:
        place_again(program)
    notify_followers(program, changed)


def _store_rows_and_entry(
    program: Program, derived: DerivedData, removed: Collection[RemovedRow]
) -> None:
    for name, block in BLOCKS.items():
        removed_ids = {row.row_id for row in removed if row.block == name}
        block.link(derived.rows[name])
        sync_rows(program, block, derived.rows[name], removed_ids)
        block.after_storing({program.pk: derived.rows[name]}, is_new=False)

    facets = _all_facets(program, derived)
    replace_entry(program.pk, derived.search_text, facets, _facet_kinds_set_here())


def store_unchanged_revision(program: Program, cause: Cause) -> None:
    """Add a revision with the same record as the last, for a change that lies outside it."""
    _advance_revision(program)
    program.save(update_fields=["revision", "updated_at"])
    insert_rows(Revision, [_revision_of(program, cause)])


def _advance_revision(program: Program) -> None:
    program.revision += 1
    program.updated_at = timezone.now()


def _insert_programs(versions: Sequence[Version]) -> list[Program]:
    now = timezone.now()
    times = {"created_at": now, "updated_at": now}
    rows = [
        {**version.derived.attributes, **version.other_attributes, **times} for version in versions
    ]
    for row, set_id in zip(rows, sets_for([_as_member(row) for row in rows]), strict=True):
        row["set_id"] = set_id
    insert_rows(Program, rows)
    # A batch insert returns no ids, so they are looked up by number.
    stored = Program.objects.filter(number__in=[row["number"] for row in rows])
    ids: dict[object, int] = dict(stored.values_list("number", "pk"))
    return [Program(pk=ids[row["number"]], **row) for row in rows]


def _as_member(row: Mapping[str, Any]) -> Member:
    return Member(*(row.get(name, "") for name in Member._fields))


def _insert_block_rows(programs: Sequence[Program], versions: Sequence[Version]) -> None:
    for name, block in BLOCKS.items():
        rows = []
        rows_by_program = {}
        for program, version in zip(programs, versions, strict=True):
            rows_by_program[program.pk] = version.derived.rows[name]
            for row in version.derived.rows[name]:
                row["program_id"] = program.pk
                rows.append(row)
        block.link(rows)
        insert_rows(block.model, rows)
        block.after_storing(rows_by_program, is_new=True)


def _all_facets(program: Program, derived: DerivedData) -> list[Facet]:
    """Add to the record's facets those of the program's state and of its rows' foreign keys.

    The rows must have been linked.
    """
    facets = list(derived.facets)
    for name, block in BLOCKS.items():
        for attribute, kind in block.faceted_links.items():
            for row in derived.rows[name]:
                if row[attribute]:
                    facets.append((kind, str(row[attribute])))
    if program.withdrawn_at:
        facets.append(WITHDRAWN)
    if program.partner:
        facets.append(PARTNERS)
    return facets


def _facet_kinds_set_here() -> list[str]:
    """Return the kinds of facet that a new revision replaces.

    The others, such as "has_media", are kept up to date by their own apps.
    """
    from_the_state = [kind for kind, _value in (WITHDRAWN, PARTNERS)]
    from_the_record = [name for name, kind in FACETS.items() if not kind.is_external]
    return from_the_state + from_the_record


def _revision_of(program: Program, cause: Cause) -> dict[str, object]:
    """Return the values of a ``Revision`` that keeps the program as it now is."""
    return {
        "program_id": program.pk,
        "number": program.revision,
        "marc": program.marc,
        "profile": program.profile,
        "original": cause.received_bytes,
        "action": str(cause.action),
        "author_id": cause.author.pk if cause.author else None,
        "reason": clean_text(cause.reason),
        "created_at": program.updated_at,
    }
