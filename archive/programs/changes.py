"""What an edit asks for, and how that becomes a patch of the record."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pymarc import Record

from archive.marc import codes
from archive.marc.dialects import NANJING_SUBFIELDS, extension_fields
from archive.marc.records import set_leader, unpack
from archive.notation.messages import ArchiveError, Message
from archive.programs.access import hidden_attributes, may_change
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Patch, Row, Values
from archive.programs.models import Program
from archive.programs.write import leader
from archive.programs.write.checked_values import check_choice, checked_differences
from archive.programs.write.coded_dates import DatesOfRecord, follow_dates
from archive.web.permissions import Person


class LeaderValue(NamedTuple):
    """A position of the leader that can be edited, and the codes that it may be given."""

    position: int
    choices: codes.CodeTable


LEADER_VALUES = {
    "record_type": LeaderValue(leader.RECORD_TYPE_POSITION, codes.RECORD_TYPES),
    "level": LeaderValue(leader.LEVEL_POSITION, codes.LEVELS),
    "hierarchy": LeaderValue(leader.HIERARCHY_POSITION, codes.HIERARCHIES),
}


@dataclass(frozen=True)
class RowChange:
    """A change to one row of the block with this name.

    ``RowChange("awards", values={"name": "金鹰奖"})`` adds a row.
    ``RowChange("awards", 7, {"level": "一等奖"})`` changes one value of row 7.
    ``RowChange("awards", 7)`` removes row 7.
    """

    block: str
    row_id: int | None = None
    values: Values | None = None


@dataclass(frozen=True)
class Changes:
    """One edit: changes to rows, and to values of the program as a whole.

    ``values`` may hold ``title``, ``profile``, ``record_type``, ``level`` and ``hierarchy``.
    """

    rows: Sequence[RowChange] = ()
    values: Mapping[str, str] = field(default_factory=dict)


class PatchedRecord(NamedTuple):
    """A record after an edit, and the profile that it must now be read by."""

    record: Record
    profile: str


class Base:
    """What an edit starts from: a stored program, or the packed record of a draft."""

    def __init__(self, packed: str, profile: str, program: Program | None = None) -> None:
        self.packed = packed
        self.profile = profile
        self.program = program
        # For a draft: whether the program that it becomes is to be kept from partners.
        self.is_internal = False
        # For a draft: the name of the template whose form it is catalogued in.
        self.template = ""

    @classmethod
    def of(cls, program: Program) -> "Base":
        """Return the base for an edit of a stored program."""
        return cls(program.marc, program.profile, program)

    def rows(self, block: Block, limit: int | None = None) -> list[Row]:
        """Return a block's first rows. A draft's have no ids, and are numbered from 1 instead."""
        if self.program:
            return block.stored_rows(self.program, limit)
        rows = block.read(self._view)[:limit]
        return [Row(row, id=number) for number, row in enumerate(rows, 1)]

    @cached_property
    def _view(self) -> RecordView:
        return RecordView(unpack(self.packed), self.profile, Vocabularies())


def may_apply(user: Person, changes: Changes) -> bool:
    """Return whether the person may make every one of these changes.

    Some roles may change one block alone, as a reviewer may the reviews. Nobody may change a
    value that they may not see.
    """
    is_confined_to_rows = bool(changes.rows) and not changes.values
    if not is_confined_to_rows and not user.has_perm("programs.change_program"):
        return False
    for change in changes.rows:
        block = BLOCKS[change.block]
        if not may_change(user, block):
            return False
        if hidden_attributes(user, block).intersection(change.values or ()):
            return False
    return True


def may_hold_extension(program: Program) -> bool:
    """Return whether 96x can be written without misreading the record's own use of those tags."""
    return program.profile == Program.Profile.NANJING or not extension_fields(program.record)


def apply_changes(base: Base, changes: Changes, vocabularies: Vocabularies) -> PatchedRecord:
    """Return the patched record and its profile. Nothing is stored.

    Raises ``ArchiveError`` for a row that does not exist and for a value that is not allowed.
    """
    record = unpack(base.packed)
    dates_before = DatesOfRecord.of(record, base.profile)
    _patch_leader(record, changes.values)

    changes_by_block = defaultdict(list)
    for change in [*changes.rows, *_title_as_row_changes(base, changes)]:
        changes_by_block[change.block].append(change)
    profile = _profile_after(changes, base, record)

    # Each row's field is found before any patch moves a field.
    patches_by_block = {}
    for name, row_changes in changes_by_block.items():
        patches_by_block[name] = _patches(BLOCKS[name], base, row_changes, record)

    view = RecordView(record, profile, vocabularies)
    for name in sorted(patches_by_block, key=lambda name: BLOCKS[name].is_patched_last):
        BLOCKS[name].patch(record, patches_by_block[name], view)
    follow_dates(record, profile, dates_before)
    return PatchedRecord(record, profile)


def _patch_leader(record: Record, values: Mapping[str, str]) -> None:
    for name, place in LEADER_VALUES.items():
        new_code = values.get(name)
        old_code = str(record.leader)[place.position].strip()
        # A code that is in no table may stay, so only a new one is checked.
        if new_code is not None and new_code != old_code:
            check_choice(name, new_code, place.choices)
            set_leader(record, place.position, new_code)


def _title_as_row_changes(base: Base, changes: Changes) -> list[RowChange]:
    """Return the change that ``values["title"]`` is short for, if it asks for a new title.

    It goes to the first 200 that has a title, else to the first 200, else to a new one.
    """
    title = changes.values.get("title")
    if title is None:
        return []
    rows = base.rows(BLOCKS["titles"])
    if not rows:
        return [RowChange("titles", None, {"title": title})] if title.strip() else []

    rows_with_a_title = [row for row in rows if row["title"]]
    target = rows_with_a_title[0] if rows_with_a_title else rows[0]
    if title.strip() == target["title"]:
        return []
    return [RowChange("titles", target.id, {"title": title})]


def _profile_after(changes: Changes, base: Base, record: Record) -> str:
    """Return the profile that the record has once the changes are made.

    A book may be given a review or an airing too, and thereby becomes a Nanjing record. That is
    refused if the record already uses 96x for something else.
    """
    profile = changes.values.get("profile", base.profile)
    check_choice("profile", profile, Program.Profile.values)
    needs_nanjing = any(_is_nanjing_only(BLOCKS[change.block]) for change in changes.rows)
    if profile == Program.Profile.NANJING or not needs_nanjing:
        return profile
    refuse_other_use_of_extension(record)
    return Program.Profile.NANJING.value


def refuse_other_use_of_extension(record: Record) -> None:
    """Raise ``ArchiveError`` if a record that is not in the Nanjing format has a 015 or 96x."""
    would_be_misread = extension_fields(record)
    if would_be_misread:
        raise ArchiveError(
            Message(
                "This record's %(tag)s is not read as the Nanjing format. "
                "Change the record format first.",
                tag=would_be_misread[0].tag,
            )
        )


def _is_nanjing_only(block: Block) -> bool:
    return all(tag in NANJING_SUBFIELDS for tag in block.tags)


def _patches(block: Block, base: Base, changes: Sequence[RowChange], record: Record) -> list[Patch]:
    """Return a patch for each row that really changes: existing rows first, then new ones."""
    stored = {row.id: row for row in base.rows(block)}
    additions = []
    # By row id. ``None`` removes the row.
    asked: dict[int, Values | None] = {}
    for change in changes:
        if change.row_id is None:
            values = checked_differences(block, Row(), change.values or {})
            # A new row with nothing but its tag is an empty form.
            if any(attribute != "tag" for attribute in values):
                additions.append(Patch(None, Row(), values))
        elif change.row_id in stored:
            asked_earlier = asked.get(change.row_id, {})
            asked[change.row_id] = _combined(asked_earlier, change.values)
        else:
            raise ArchiveError(
                Message(
                    "This program's “%(block)s” has no row %(id)s.",
                    block=block.name,
                    id=change.row_id,
                )
            )

    removals = [row_id for row_id, values in asked.items() if values is None]
    rows_after = len(stored) - len(removals) + len(additions)
    if additions and not block.repeatable and rows_after > 1:
        raise ArchiveError(Message("A record can have only one %(tag)s.", tag=block.tags[0]))
    return _patches_of_stored_rows(block, stored, asked, record) + additions


def _combined(earlier: Values | None, later: Values | None) -> Values | None:
    """Join two changes to one row. If either removes it, it is removed."""
    if earlier is None or later is None:
        return None
    return {**earlier, **later}


def _patches_of_stored_rows(
    block: Block, stored: Mapping[int, Row], asked: Mapping[int, Values | None], record: Record
) -> list[Patch]:
    """Return a patch for each stored row that is to be removed, or to get a different value."""
    # There can be thousands of shots, so the record is searched once for each tag.
    tags = {stored[row_id].tag for row_id in asked}
    fields_by_tag = {tag: record.get_fields(tag) for tag in tags}
    patches = []
    for row_id, values in asked.items():
        row = stored[row_id]
        differences = None
        if values is not None:
            differences = checked_differences(block, row, values)
            if not differences:
                continue
        row_field = fields_by_tag[row.tag][row.occurrence]
        patches.append(Patch(row_field, row, differences))
    return patches
