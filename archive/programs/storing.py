"""Storing described records with their rows, search text and revision.

Callers hold a transaction, and for ``store_revision`` the lock of ``lock_program``.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.contrib.auth.models import User
from django.utils import timezone

from archive.marc.received import clean_text
from archive.programs.blocks.base import BLOCKS, Block, Row
from archive.programs.bulk import insert_rows, update_rows
from archive.programs.describing import Description
from archive.programs.models import Program, Revision
from archive.programs.search.facets import FACETS, PARTNERS, WITHDRAWN, Facet, pack_facets
from archive.programs.search.index import add_entries, replace_entry

# Other apps add what must follow each change of a record, inside its transaction.
FOLLOWERS: list[Callable[[Program], None]] = []


@dataclass(frozen=True, slots=True)
class Entry:
    """Who stores a record and why. ``columns`` are the program's that no record states."""

    action: str
    author: User | None = None
    reason: str = ""
    original: bytes | None = None
    columns: Mapping[str, Any] = field(default_factory=dict)


def lock_program(program_id: int) -> Program:
    return Program.objects.select_for_update(no_key=True).get(pk=program_id)


def store_programs(new: Sequence[tuple[Description, Entry]]) -> list[Program]:
    """Add new programs. Their numbers must be free."""
    now = timezone.now()
    rows = [
        {**d.columns, **entry.columns, "created_at": now, "updated_at": now} for d, entry in new
    ]
    insert_rows(Program, rows)
    stored = Program.objects.filter(number__in=[row["number"] for row in rows])
    ids = dict(stored.values_list("number", "pk"))
    programs = [Program(pk=ids[row["number"]], **row) for row in rows]
    described = [(program, d) for program, (d, _) in zip(programs, new, strict=True)]
    for name, block in BLOCKS.items():
        rows = []
        for program, description in described:
            for row in description.rows[name]:
                row["program_id"] = program.pk
                rows.append(row)
        block.link(rows)
        insert_rows(block.model, rows)
    add_entries(
        [
            {"program_id": p.pk, "facets": pack_facets(_facets(p, d)), **d.search_text}
            for p, d in described
        ]
    )
    insert_rows(
        Revision, [_revision(p, entry) for p, (_, entry) in zip(programs, new, strict=True)]
    )
    return programs


def store_revision(
    program: Program,
    description: Description,
    entry: Entry,
    removed: Collection[tuple[str, int]] = (),
) -> None:
    """Store the program's next revision. ``removed`` names rows by block and id."""
    cleared = {"original": None, "original_encoding": "", "is_vacant": False}
    for name, value in {**cleared, **description.columns, **entry.columns}.items():
        setattr(program, name, value)
    program.revision += 1
    program.updated_at = timezone.now()
    program.save()
    for name, block in BLOCKS.items():
        gone = {row_id for block_name, row_id in removed if block_name == name}
        _reconcile(program, block, description.rows[name], gone)
    kinds = [WITHDRAWN[0], PARTNERS[0], *(n for n, kind in FACETS.items() if not kind.is_external)]
    replace_entry(program.pk, description.search_text, _facets(program, description), kinds)
    insert_rows(Revision, [_revision(program, entry)])
    for follow in FOLLOWERS:
        follow(program)


def store_unchanged(program: Program, entry: Entry) -> None:
    program.revision += 1
    program.updated_at = timezone.now()
    program.save(update_fields=["revision", "updated_at"])
    insert_rows(Revision, [_revision(program, entry)])


def _facets(program: Program, description: Description) -> list[Facet]:
    """Of a description whose rows have been linked."""
    linked = [
        (kind, str(row[column] or ""))
        for name, block in BLOCKS.items()
        for column, kind in block.faceted_links.items()
        for row in description.rows[name]
    ]
    states = [WITHDRAWN] * bool(program.withdrawn_at) + [PARTNERS] * bool(program.partner)
    return [*description.facets, *linked, *states]


def _revision(program: Program, entry: Entry) -> Row:
    return {
        "program_id": program.pk,
        "number": program.revision,
        "marc": program.marc,
        "profile": program.profile,
        "original": entry.original,
        "action": str(entry.action),
        "author_id": entry.author.pk if entry.author else None,
        "reason": clean_text(entry.reason),
        "created_at": program.updated_at,
    }


def _reconcile(program: Program, block: Block, rows: list[Row], removed: set[int]) -> None:
    """Bring the stored rows into line, so that a row keeps its id through edits.

    Rows that say the same are paired first; those left over are paired in order.
    """
    block.link(rows)
    stored = list(block.rows(program).values())
    by_content: dict[str, deque[Row]] = defaultdict(deque)
    for old in stored:
        if old["id"] not in removed:
            by_content[_content(block, old)].append(old)
    alike = (by_content.get(_content(block, row)) for row in rows)
    partners = [same.popleft() if same else None for same in alike]
    spare = {old["id"] for same in by_content.values() for old in same}
    leftovers = deque(old for old in stored if old["id"] in spare)

    added, changed = [], []
    for row, partner in zip(rows, partners, strict=True):
        partner = partner or (leftovers.popleft() if leftovers else None)
        if partner is None:
            added.append({**row, "program_id": program.pk})
        elif any(partner[column] != value for column, value in row.items()):
            changed.append({**row, "id": partner["id"]})
    if doomed := removed | {old["id"] for old in leftovers}:
        block.model._default_manager.filter(pk__in=doomed).delete()
    update_rows(block.model, changed)
    insert_rows(block.model, added)


def _content(block: Block, row: Row) -> str:
    return repr([row[column] for column, place in block.places.items() if place])
