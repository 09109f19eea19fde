"""Write docs/reference/mappings.md from the tables that the conversions run on.

With ``--check``, change nothing and fail if it is out of date.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

from archive.exchange.sheets.columns.meanings import TARGETS
from archive.marc.crosswalks import cnmarc, dcm_in, marc21_in, marc21_out, pbcore_in, pbcore_out
from archive.marc.crosswalks.conversion import AnyConversion, Step
from archive.marc.crosswalks.marc21.codes import NUMBERED_RELATORS, RELATORS
from archive.marc.crosswalks.marc21.pairs import PAIRS

PAGE = Path(__file__).resolve().parent.parent / "docs/reference/mappings.md"

_INTRODUCTION = """\
# Mappings

These tables show where each field goes when the catalog converts a record. For example, our 961
becomes a 305 in plain CNMARC. Where both cells list items with semicolons, they pair up in order.
[Exchange](exchange.md) says when each conversion is used.

`scripts/mappings.py` writes this page from the tables that the conversions run on, so do not edit it
by hand.
"""  # noqa: E501
_NOTE_ON_PAIRS = """\
In the third column, `b:q` means that our `$b` is their `$q`. On export, any other 3xx becomes 500,
and any other title in 5xx becomes 246. A 601 for a meeting (first indicator 1) becomes 611.
"""


def main() -> int:
    """Write or check the page, and return the exit status."""
    if "--check" in sys.argv:
        is_current = PAGE.read_text(encoding="utf-8") == _page()
        return 0 if is_current else 1
    PAGE.write_text(_page(), encoding="utf-8", newline="\n")
    return 0


def _page() -> str:
    sections = [
        _INTRODUCTION,
        _table_of_steps("To plain CNMARC", "CNMARC", cnmarc.STEPS),
        _table_of_steps("From MARC 21", "MARC 21", marc21_in.STEPS),
        _table_of_steps("To MARC 21", "MARC 21", marc21_out.STEPS),
        _table_of_pairs(),
        _NOTE_ON_PAIRS,
        _list_of_relators(),
        _table_of_steps("From PBCore", "PBCore", pbcore_in.STEPS),
        _table_of_steps("To PBCore", "PBCore", pbcore_out.STEPS),
        _table_of_steps("From DCM XML", "DCM", dcm_in.STEPS),
        _table_of_sheet_columns(),
    ]
    return "\n".join(sections)


def _table_of_steps(title: str, their_format: str, steps: Sequence[Step[AnyConversion]]) -> str:
    return _table(title, ["Ours", their_format], [[step.ours, step.theirs] for step in steps])


def _table_of_pairs() -> str:
    headings = ["Ours", "MARC 21 (`_` is any indicator)", "Subfields, ours first", "Way"]
    rows = []
    for pair in PAIRS:
        indicators = pair.theirs.removeprefix(pair.their_tag)
        rows.append([pair.our_tag, f"{pair.their_tag} `{indicators}`", pair.codes, pair.way])
    return _table("MARC 21, field for field", headings, rows)


def _list_of_relators() -> str:
    relators = ", ".join(f"{role} `{code}`" for role, code in RELATORS.items())
    numbered = ", ".join(f"{number} `{code}`" for number, code in NUMBERED_RELATORS.items())
    return (
        f"Our roles become these relator codes: {relators}.\n\n"
        f"UNIMARC's numbers for roles become these: {numbered}.\n"
    )


def _table_of_sheet_columns() -> str:
    rows = []
    for name, target in TARGETS.items():
        rows.append([f"`{name}`", target.place, ", ".join(target.headings.split())])
    return _table("Spreadsheet columns", ["Field", "Block and column", "Headings"], rows)


def _table(title: str, headings: list[str], rows: list[list[str]]) -> str:
    text = f"## {title}\n\n"
    rule = ["---"] * len(headings)
    for cells in [headings, rule, *rows]:
        # Markdown would take the text between two dollar signs for a formula.
        line = " | ".join(cells).replace("$", "\\$")
        text += f"| {line} |\n"
    return text


if __name__ == "__main__":
    sys.exit(main())
