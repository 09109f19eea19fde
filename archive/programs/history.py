"""What changed between two revisions of a record, and merging two such changes."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

from archive.marc.records import FIELD_END, pack, unpack, unpack_field
from archive.marc.text_syntax import format_field
from archive.programs.access import redact
from archive.programs.search.highlights import Marked

_LEADER = "LDR/6-8"


def compare(old: str, new: str, hidden: Collection[tuple[str, str]]) -> list[tuple[str, Marked]]:
    """The fields ``removed`` and ``added`` between two packed records, changed subfields marked.

    The leader's status and 005 change at every save, and are left out.
    """
    before, after = _fields(old, hidden), _fields(new, hidden)
    differences = []
    for action, i, j, k, m in SequenceMatcher(None, before, after).get_opcodes():
        if action != "equal":
            removed, added = list(map(_line, before[i:j])), list(map(_line, after[k:m]))
            differences += [("removed", _against(line, added)) for line in removed]
            differences += [("added", _against(line, removed)) for line in added]
    return differences


def _against(line: str, others: list[str]) -> Marked:
    pieces = re.split(r"(?=\$)", line)
    rivals = [other for other in others[:50] if other[:3] == line[:3]]
    same = {piece for other in rivals for piece in re.split(r"(?=\$)", other)}
    return [(piece, bool(rivals) and piece not in same) for piece in pieces]


def _fields(packed: str, hidden: Collection[tuple[str, str]]) -> list[str]:
    leader, *fields = (pack(redact(unpack(packed), hidden)) if hidden else packed).split(FIELD_END)
    return [f"{_LEADER} {leader[6:9]}", *(field for field in fields if not field.startswith("005"))]


def _line(packed: str) -> str:
    return packed if packed.startswith(_LEADER) else format_field(unpack_field(packed))


def merge_lines(base: list[str], theirs: list[str], mine: list[str]) -> list[str]:
    """Their lines with my changes. Where both changed one subfield, both whole lines stay."""
    theirs, mine = list(theirs), list(mine)
    unchanged = set(base)
    for old in unchanged.difference(theirs, mine):
        sides = [
            [n for n in side if n[:3] == old[:3] and n not in unchanged] for side in (theirs, mine)
        ]
        if [len(side) for side in sides] == [1, 1]:
            was, one, other = (re.split(r"(?=\$)", line) for line in (old, *sides[0], *sides[1]))
            clashes = set(was).difference(one, other) or _added(was, one) & _added(was, other)
            if not clashes:
                merged = "".join(_merge(was, one, other))
                theirs[theirs.index(sides[0][0])] = mine[mine.index(sides[1][0])] = merged
    return _merge(base, theirs, mine)


def _added(was: list[str], now: list[str]) -> set[str]:
    """The codes of subfields that are new or changed."""
    return {piece[:2] for piece in set(now).difference(was)}


def _merge(base: list[str], theirs: list[str], mine: list[str]) -> list[str]:
    kept = {
        i + n: k + n
        for i, k, size in SequenceMatcher(None, base, theirs, autojunk=False).get_matching_blocks()
        for n in range(size)
    }
    slots = [[], *([line] for line in theirs)]
    added_by_them = set(theirs) - set(base)
    for action, i, j, k, m in SequenceMatcher(None, base, mine, autojunk=False).get_opcodes():
        if action != "equal":
            for index in kept.keys() & range(i, j):
                slots[kept[index] + 1] = slots[kept[index] + 1][1:]
            following = min((at for index, at in kept.items() if index >= j), default=len(theirs))
            slots[following] += [line for line in mine[k:m] if line not in added_by_them]
    return [line for slot in slots for line in slot]
