"""Bringing a block's stored rows into line with the record, so that each row keeps its id.

Keyframes, documents and open forms refer to a row by its id, and so must survive an edit.
"""

from collections import defaultdict, deque
from collections.abc import Collection, Sequence

from archive.jobs.batch_sql import insert_rows, update_rows
from archive.programs.blocks.base import Block
from archive.programs.blocks.rows import Row
from archive.programs.models import Program


def sync_rows(
    program: Program, block: Block, rows: Sequence[Row], removed_ids: Collection[int]
) -> None:
    """Make the program's stored rows of this block say what ``rows`` say.

    ``removed_ids`` are rows that the edit removed on purpose. No other row takes over their ids.
    """
    stored = [row for row in block.stored_rows(program) if row.id not in removed_ids]
    predecessors = _find_predecessors(block, rows, stored)

    added = []
    changed = []
    kept_ids = set()
    for row, predecessor in zip(rows, predecessors, strict=True):
        if predecessor is None:
            added.append({**row, "program_id": program.pk})
            continue
        kept_ids.add(predecessor.id)
        if any(predecessor[attribute] != value for attribute, value in row.items()):
            changed.append({**row, **block.bookkeeping(predecessor, row), "id": predecessor.id})

    gone_ids = {row.id for row in stored if row.id not in kept_ids} | set(removed_ids)
    if gone_ids:
        block.delete_rows(gone_ids)
    update_rows(block.model, changed)
    insert_rows(block.model, added)


def _find_predecessors(
    block: Block, rows: Sequence[Row], stored: Sequence[Row]
) -> list[Row | None]:
    """Return, for each row, the stored row whose id it takes, or ``None`` if it is new.

    A row takes over from a stored one that says the same, wherever that stands. Failing that, it
    takes one that is the same thing. The rest have been edited, and are paired in their order.
    """
    predecessors: list[Row | None] = [None] * len(rows)
    taken_ids: set[int] = set()
    for attributes in (block.recorded_attributes, block.identifying_attributes, ()):
        free: dict[str, deque[Row]] = defaultdict(deque)
        for old in stored:
            if old.id not in taken_ids:
                free[_content(old, attributes)].append(old)
        for index, row in enumerate(rows):
            same = free[_content(row, attributes)] if predecessors[index] is None else None
            if same:
                taken_ids.add(same[0].id)
                predecessors[index] = same.popleft()
    return predecessors


def _content(row: Row, attributes: Sequence[str]) -> str:
    """Return what a row says in these attributes, as a text that can be a key."""
    return repr([row[attribute] for attribute in attributes])
