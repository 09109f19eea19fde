"""Bringing a source's changes into a record that has been edited here since it came."""

from collections import Counter, defaultdict
from typing import Literal

from pymarc import Record

from archive.marc.dialects import is_partners
from archive.marc.records import (
    insert_field,
    make_record,
    pack_field,
    remove_field,
    unpack,
    unpack_field,
)

# Where both sides add one of these, they have each said the same thing in their own way.
_SINGLE = ("100", "101", "115", "195", "200", "205", "210", "960", "965")

Side = Literal["ours", "theirs"]


def _groups(record: Record) -> dict[tuple[str, bool], list[str]]:
    groups = defaultdict(list)
    for field in record.fields:
        if field.tag != "005":
            groups[field.tag, is_partners(field)].append(pack_field(field))
    return groups


def merge(base: str, ours: str, theirs: str, prefer: Side) -> tuple[Record, list[str]]:
    """Their record with our changes to ``base``, and the tags that both sides changed."""
    record, clashes = unpack(theirs), []
    before, here, there = _groups(unpack(base)), _groups(unpack(ours)), _groups(record)
    for key in sorted(before.keys() | here.keys()):
        old, mine, new = Counter(before[key]), Counter(here[key]), Counter(there[key])
        if mine in (old, new):
            continue
        removed, added = old - mine, mine - old - (new - old)
        if removed - new or (key[0] in _SINGLE and not old and new):
            clashes.append(key[0])
            if prefer == "theirs":
                continue
            removed, added = new - mine, mine - new
        _apply(record, removed, list(added.elements()))
    codes = "".join(
        t if o == b else o for b, o, t in zip(base[6:9], ours[6:9], theirs[6:9], strict=True)
    )
    return make_record(theirs[:6] + codes + theirs[9:24], record.fields), clashes


def _apply(record: Record, removed: Counter[str], added: list[str]) -> None:
    for index, field in reversed(list(enumerate(record.fields))):
        if removed[packed := pack_field(field)]:
            removed[packed] -= 1
            if added:
                record.fields[index] = unpack_field(added.pop())
            else:
                remove_field(record, field)
    for packed in added:
        insert_field(record, unpack_field(packed))
