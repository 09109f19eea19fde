"""What changed between two revisions of a record."""

from collections.abc import Collection
from difflib import SequenceMatcher

from archive.marc.records import unpack
from archive.marc.text_syntax import format_text
from archive.programs.access import redact


def compare(old: str, new: str, hidden: Collection[tuple[str, str]]) -> list[tuple[str, str]]:
    """``("removed", line)`` and ``("added", line)`` for two packed records.

    The leader's status and 005 change at every save, and are left out.
    """
    before, after = _lines(old, hidden), _lines(new, hidden)
    differences = []
    for action, i, j, k, m in SequenceMatcher(None, before, after).get_opcodes():
        if action != "equal":
            differences += [("removed", line) for line in before[i:j]]
            differences += [("added", line) for line in after[k:m]]
    return differences


def _lines(packed: str, hidden: Collection[tuple[str, str]]) -> list[str]:
    leader, *fields = format_text(redact(unpack(packed), hidden)).split("\n")
    return [f"LDR/6-8 {leader[10:13]}", *(line for line in fields if not line.startswith("005"))]
