"""What an edit asks for, and how that becomes a patch of the record."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pymarc import Record

from archive.marc import codes
from archive.marc.dialects import NANJING_SUBFIELDS, extension_fields
from archive.marc.received import clean_text
from archive.marc.records import set_leader
from archive.notation.messages import ArchiveError, Message
from archive.programs.blocks.base import BLOCKS, Block, Patch, Row
from archive.programs.blocks.reading import Reading
from archive.programs.models import Program
from archive.programs.vocabularies import Vocabularies

LEADER_VALUES = {
    "record_type": (6, codes.RECORD_TYPES),
    "level": (7, codes.LEVELS),
    "hierarchy": (8, codes.HIERARCHIES),
}


@dataclass(frozen=True)
class RowChange:
    """New ``values`` for a block's row. No ``row_id`` adds a row; no ``values`` removes it."""

    block: str
    row_id: int | None = None
    values: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class Changes:
    """``values`` may hold ``title``, ``profile``, ``record_type``, ``level`` and ``hierarchy``."""

    rows: Sequence[RowChange] = ()
    values: Mapping[str, str] = field(default_factory=dict)


def apply_changes(
    record: Record, program: Program | None, changes: Changes, vocabularies: Vocabularies
) -> str:
    """Patch the record of ``program`` (``None`` for a new one). Returns its profile."""
    for name, (position, table) in LEADER_VALUES.items():
        code = changes.values.get(name)
        if code is not None and code != str(record.leader)[position].strip():
            _check_choice(name, code, table)
            set_leader(record, position, code)

    by_block = defaultdict(list)
    for change in [*changes.rows, *_title_change(program, changes)]:
        by_block[change.block].append(change)
    profile = _profile(record, program, changes)
    # Every address is resolved before any patch moves a field.
    reading = Reading(record, profile, vocabularies)
    patches = {
        name: _patches(BLOCKS[name], program, row_changes, reading)
        for name, row_changes in by_block.items()
    }
    for name, block_patches in patches.items():
        BLOCKS[name].patch(record, block_patches, reading)
    return profile


def may_hold_extension(program: Program) -> bool:
    """Whether 96x can be written without misreading the record's own use of those tags."""
    return program.profile == Program.Profile.NANJING or not extension_fields(program.record)


def _title_change(program: Program | None, changes: Changes) -> list[RowChange]:
    title = changes.values.get("title")
    if title is None or (program and title.strip() == program.title):
        return []
    rows = list(BLOCKS["titles"].rows(program)) if program else []
    row = next((row for row in rows if row.title), rows[0] if rows else None)
    return [RowChange("titles", row.pk if row else None, {"title": title})]


def _profile(record: Record, program: Program | None, changes: Changes) -> str:
    current = program.profile if program else Program.Profile.NANJING.value
    profile = changes.values.get("profile", current)
    _check_choice("profile", profile, dict(Program.Profile.choices))
    blocks = {BLOCKS[change.block] for change in changes.rows}
    needs_nanjing = any(NANJING_SUBFIELDS.keys() >= set(block.tags) for block in blocks)
    if profile == Program.Profile.NANJING or not needs_nanjing:
        return profile
    # A book may be given a review or an airing too, unless its own 96x would then be misread.
    if foreign := extension_fields(record):
        raise ArchiveError(
            Message(
                "This record's %(tag)s is not read as the Nanjing format. "
                "Change the record format first.",
                tag=foreign[0].tag,
            )
        )
    return Program.Profile.NANJING.value


def _patches(
    block: Block, program: Program | None, changes: Sequence[RowChange], reading: Reading
) -> list[Patch]:
    stored = {row["id"]: row for row in block.rows(program).values()} if program else {}
    merged: dict[int, Mapping[str, Any] | None] = {}
    patches = []
    for change in changes:
        if change.row_id is None:
            values = _differences(block, {}, change.values or {})
            if values.keys() - {"tag"}:
                patches.append(Patch(None, {}, values))
        elif change.row_id not in stored:
            raise ArchiveError(
                Message(
                    "This program's “%(block)s” has no row %(id)s.",
                    block=block.name,
                    id=change.row_id,
                )
            )
        else:
            earlier = merged.get(change.row_id, {})
            removed = earlier is None or change.values is None
            merged[change.row_id] = (
                None if removed else {**(earlier or {}), **(change.values or {})}
            )

    remaining = len(stored) - sum(values is None for values in merged.values())
    if patches and not block.repeatable and remaining + len(patches) > 1:
        raise ArchiveError(Message("A record can have only one %(tag)s.", tag=block.tags[0]))
    edits, fields = [], cache(reading.record.get_fields)
    for row_id, asked in merged.items():
        row = stored[row_id]
        differences = None if asked is None else _differences(block, row, asked)
        if differences is None or differences:
            edits.append(Patch(fields(row["tag"])[row["occurrence"]], row, differences))
    return edits + patches


def _differences(block: Block, row: Row, values: Mapping[str, Any]) -> dict[str, Any]:
    differences = {}
    for column, value in values.items():
        if column not in block.places:
            raise ArchiveError(
                Message("“%(block)s” has no value “%(name)s”.", block=block.name, name=column)
            )
        before = row.get(column)
        if value == before:
            continue
        if isinstance(value, str):
            # A blank that opens a range of positions is part of its value.
            coded = block.places[column].startswith("/")
            value = clean_text(value).rstrip() if coded else clean_text(value).strip()
        elif isinstance(value, list | tuple):
            value = [item for item in (clean_text(item).strip() for item in value) if item]
        if value != before and (value or before):
            _check_value(block, column, value)
            differences[column] = value
    return differences


def _check_value(block: Block, column: str, value: Any) -> None:
    if column == "tag":
        _check_choice(column, value, dict.fromkeys(block.tags))
    elif value and not block.places[column].startswith("/") and column in block.choices:
        _check_choice(column, value, block.options(column, Vocabularies()))


def _check_choice(name: str, value: str, allowed: Mapping[str, object]) -> None:
    if value not in allowed:
        raise ArchiveError(
            Message(
                "“%(value)s” is not a choice for %(name)s. Choose from: %(known)s.",
                value=value,
                name=name,
                known=", ".join(allowed),
            )
        )
