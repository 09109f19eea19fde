"""What changed between two revisions of a record, and merging two such changes."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

from archive.marc.records import unpack
from archive.marc.text_syntax import format_text
from archive.programs.access import redact
from archive.programs.search.highlights import Marked


def compare(old: str, new: str, hidden: Collection[tuple[str, str]]) -> list[tuple[str, Marked]]:
    """The fields ``removed`` and ``added`` between two packed records, changed subfields marked.

    The leader's status and 005 change at every save, and are left out.
    """
    before, after = _lines(old, hidden), _lines(new, hidden)
    differences = []
    for action, i, j, k, m in SequenceMatcher(None, before, after).get_opcodes():
        if action != "equal":
            differences += [("removed", _against(line, after[k:m])) for line in before[i:j]]
            differences += [("added", _against(line, before[i:j])) for line in after[k:m]]
    return differences


def _against(line: str, others: list[str]) -> Marked:
    pieces = re.split(r"(?=\$)", line)
    rivals = [other for other in others[:50] if other[:3] == line[:3]]
    same = {piece for other in rivals for piece in re.split(r"(?=\$)", other)}
    return [(piece, bool(rivals) and piece not in same) for piece in pieces]


def _lines(packed: str, hidden: Collection[tuple[str, str]]) -> list[str]:
    leader, *fields = format_text(redact(unpack(packed), hidden)).split("\n")
    return [f"LDR/6-8 {leader[10:13]}", *(line for line in fields if not line.startswith("005"))]


def merge_lines(base: list[str], theirs: list[str], mine: list[str]) -> list[str]:
    """Their lines with my changes applied. Where both changed a line, both versions stay."""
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
