"""What an edit asks for, and how that becomes a patch of the record."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from pymarc import Record

from archive.marc import codes
from archive.marc.dialects import NANJING_SUBFIELDS, extension_fields
from archive.marc.received import clean_text
from archive.marc.records import set_leader, unpack
from archive.notation.messages import ArchiveError, Message
from archive.programs.access import Person, hidden_columns, may_change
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


class Base:
    """What an edit starts from: a stored program, or a draft of a new one.

    A draft's rows are numbered from 1 in each block, in place of ids.
    """

    def __init__(self, packed: str, profile: str, program: Program | None = None) -> None:
        self.packed, self.profile, self.program = packed, profile, program

    @classmethod
    def of(cls, program: Program) -> "Base":
        return cls(program.marc, program.profile, program)

    def rows(self, block: Block, limit: int | None = None) -> list[Row]:
        if self.program:
            return list(block.rows(self.program).values()[:limit])
        return [{**row, "id": n} for n, row in enumerate(block.read(self._reading)[:limit], 1)]

    @cached_property
    def _reading(self) -> Reading:
        return Reading(unpack(self.packed), self.profile, Vocabularies())


def may_apply(user: Person, changes: Changes) -> bool:
    if (changes.values or not changes.rows) and not user.has_perm("programs.change_program"):
        return False
    return all(
        may_change(user, BLOCKS[row.block])
        and hidden_columns(user, BLOCKS[row.block]).isdisjoint(row.values or ())
        for row in changes.rows
    )


def apply_changes(base: Base, changes: Changes, vocabularies: Vocabularies) -> tuple[Record, str]:
    """The patched record and its profile. Nothing is stored."""
    record = unpack(base.packed)
    for name, (position, table) in LEADER_VALUES.items():
        code = changes.values.get(name)
        if code is not None and code != str(record.leader)[position].strip():
            _check_choice(name, code, table)
            set_leader(record, position, code)

    by_block = defaultdict(list)
    for change in [*changes.rows, *_title_change(base, changes)]:
        by_block[change.block].append(change)
    profile = _profile(record, base, changes)
    # Every address is resolved before any patch moves a field.
    reading = Reading(record, profile, vocabularies)
    patches = {
        name: _patches(BLOCKS[name], base, row_changes, reading)
        for name, row_changes in by_block.items()
    }
    for name, block_patches in patches.items():
        BLOCKS[name].patch(record, block_patches, reading)
    return record, profile


def may_hold_extension(program: Program) -> bool:
    """Whether 96x can be written without misreading the record's own use of those tags."""
    return program.profile == Program.Profile.NANJING or not extension_fields(program.record)


def _title_change(base: Base, changes: Changes) -> list[RowChange]:
    title = changes.values.get("title")
    rows = base.rows(BLOCKS["titles"]) if title is not None else []
    row = next((row for row in rows if row["title"]), rows[0] if rows else {})
    if title is None or title.strip() == row.get("title", ""):
        return []
    return [RowChange("titles", row.get("id"), {"title": title})]


def _profile(record: Record, base: Base, changes: Changes) -> str:
    profile = changes.values.get("profile", base.profile)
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
    block: Block, base: Base, changes: Sequence[RowChange], reading: Reading
) -> list[Patch]:
    stored = {row["id"]: row for row in base.rows(block)}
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
