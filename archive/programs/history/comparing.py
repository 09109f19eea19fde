"""What changed between two revisions of a record."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher
from typing import Literal, NamedTuple

from archive.marc.fields.places import may_hold_other_fields
from archive.marc.formats.text_syntax import format_field
from archive.marc.records import FIELD_END, make_record, pack_field, unpack_field
from archive.programs.access import SubfieldPlace, redact
from archive.programs.search.highlights import Marked

_LEADER = "LDR/6-8"
# Comparing each of thousands of shots with every other would take too long.
_MOST_COMPARED = 50


class Difference(NamedTuple):
    """A field as a line of text, in which the subfields that changed are marked."""

    change: Literal["removed", "added"]
    line: Marked


def compare(old: str, new: str, hidden: Collection[SubfieldPlace]) -> list[Difference]:
    """Return the fields that were removed and added between two packed records.

    A changed field appears as both. The ``hidden`` subfields are left out, and so are the record
    status and 005, which every save changes.
    """
    before, after = _without_common_ends(_packed_fields(old), _packed_fields(new))
    before, after = redacted(before, hidden), redacted(after, hidden)
    differences = []
    matcher = SequenceMatcher(None, before, after)
    for action, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if action == "equal":
            continue
        removed = [_as_line(field) for field in before[old_start:old_end]]
        added = [_as_line(field) for field in after[new_start:new_end]]
        differences += [Difference("removed", line) for line in _marked_against(removed, added)]
        differences += [Difference("added", line) for line in _marked_against(added, removed)]
    return differences


def split_subfields(line: str) -> list[str]:
    """Cut a line of MARC text before each subfield: ``["200 1#", "$a江城", "$h1"]``."""
    return re.split(r"(?=\$)", line)


def redacted(packed_fields: list[str], hidden: Collection[SubfieldPlace]) -> list[str]:
    """Return the fields without the hidden subfields. Only those that may hold any are unpacked."""
    tags = {place.tag for place in hidden}
    shown: list[str] = []
    for packed in packed_fields:
        tag = packed[:3]
        if tag in tags or may_hold_other_fields(tag):
            alone = make_record(" " * 24, [unpack_field(packed)])
            shown += map(pack_field, redact(alone, hidden).fields)
        else:
            shown.append(packed)
    return shown


def _marked_against(lines: list[str], others: list[str]) -> list[Marked]:
    """Mark the subfields that no other line with the tag has. A wholly new field has no marks."""
    unchanged: dict[str, set[str]] = {}
    for other in others[:_MOST_COMPARED]:
        unchanged.setdefault(other[:3], set()).update(split_subfields(other))
    marked = []
    for line in lines:
        pieces = split_subfields(line)
        same = unchanged.get(line[:3], pieces)
        marked.append([(piece, piece not in same) for piece in pieces])
    return marked


def _packed_fields(packed: str) -> list[str]:
    leader, *fields = packed.split(FIELD_END)
    without_005 = [field for field in fields if not field.startswith("005")]
    return [f"{_LEADER} {leader[6:9]}", *without_005]


def _without_common_ends(before: list[str], after: list[str]) -> tuple[list[str], list[str]]:
    """Most edits touch one place, so this spares comparing thousands of shots around it."""
    shortest = min(len(before), len(after))
    head = 0
    while head < shortest and before[head] == after[head]:
        head += 1
    tail = 0
    while head + tail < shortest and before[-1 - tail] == after[-1 - tail]:
        tail += 1
    return before[head : len(before) - tail], after[head : len(after) - tail]


def _as_line(packed_field: str) -> str:
    if packed_field.startswith(_LEADER):
        return packed_field
    return format_field(unpack_field(packed_field))
