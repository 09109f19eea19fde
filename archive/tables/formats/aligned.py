"""Logs whose columns have fixed widths, so that a cell's place tells its column.

Splitting such lines at their spaces would shift the cells behind an empty one, and cut up titles.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

# How many of a row's texts are headings that the caller knows.
HeaderScore = Callable[[Sequence[str]], int]

# What tells a log's records from its titles and headers.
TIME_WITH_SECONDS = re.compile(r"\d\d[:.]\d\d[:.]\d\d|(?<!\d)\d{14}")
WIDE_GAP = re.compile(r"\s*[\t\u3000]\s*|\s{2,}")
_HEADER_LINES = 100
_FEWEST_COLUMNS = 3
_LONGEST_LINE = 1000
# It stands behind a character that is two places wide.
_FILLER = "\0"


def split_aligned(lines: Sequence[str], score: HeaderScore) -> dict[int, list[str]]:
    """Return the cells of the header and of each line that keeps to its columns, by line index.

    The result is empty unless the lines are a log whose records line up under a header.
    """
    scores = {
        index: max(score(line.split()), score(WIDE_GAP.split(line)))
        for index, line in enumerate(lines[:_HEADER_LINES])
        if not TIME_WITH_SECONDS.search(line) and not re.search(r"\w[:：] ", line)
    }
    top = max(scores, key=lambda index: scores[index], default=None)
    if top is None or scores[top] < 2 or any(len(line) > _LONGEST_LINE for line in lines):
        return {}
    # Some systems pad a cell to a width on the screen, and others to a number of characters.
    for spread in (_as_on_screen, str):
        placed = [spread(line.expandtabs()) for line in lines[top:]]
        header, records = placed[0], _records_among(placed)
        edges = _left_edges(header, records, score) if records else []
        if len(edges) >= _FEWEST_COLUMNS and _parts_all_cells(header, records, edges, score):
            fitting = (pair for pair in enumerate(placed, top) if _fits(pair[1], edges))
            return {index: _cells_of(line, edges) for index, line in fitting}
    return {}


def is_one_heading(text: str, score: HeaderScore) -> bool:
    """Return whether words such as ``Actual Duration`` head one column, and not one each."""
    return score(text.split()) < 2 or (text.isascii() and score([text]) > 0)


def _as_on_screen(line: str) -> str:
    if line.isascii():
        return line
    return "".join(
        character + _FILLER if unicodedata.east_asian_width(character) in "WF" else character
        for character in line
    ).replace(f"\u3000{_FILLER}", "  ")


def _records_among(lines: Sequence[str]) -> list[str]:
    """Return the lines that have a time where most have one. A page's head has it elsewhere."""
    places = [{time.start() for time in TIME_WITH_SECONDS.finditer(line)} for line in lines]
    counts = Counter(place for of_line in places for place in of_line)
    usual = max(counts, key=lambda place: counts[place], default=None)
    return [line for line, of_line in zip(lines, places, strict=True) if usual in of_line]


def _left_edges(header: str, records: Sequence[str], score: HeaderScore) -> list[int]:
    """A column begins behind a strip that is blank from the header to the last record."""
    inked: set[int] = set()
    for line in (header, *records):
        for word in re.finditer(r"\S+", line):
            inked.update(range(*word.span()))
    starts = sorted(place for place in inked if place - 1 not in inked)
    # Under no heading, it is a word of the cells before it that happens to line up.
    headed = [
        start
        for start, heading in zip(starts[1:], _cells_of(header, starts)[1:], strict=True)
        if heading
    ]

    edges = [0]
    for start, end in pairwise([*headed, _LONGEST_LINE * 8]):
        halves = [edges[-1], start, end]
        joined = header[edges[-1] : end].replace(_FILLER, "").strip()
        is_known = joined.isascii() and not WIDE_GAP.search(joined) and score([joined]) > 0
        if not is_known or _are_two_columns(header, records, halves, score):
            edges.append(start)
    return edges


def _are_two_columns(
    header: str, records: Sequence[str], edges: Sequence[int], score: HeaderScore
) -> bool:
    """Date and Time each have cells of their own. House and No are only a heading's words."""
    return all(
        score([header[left:right].strip()]) and any(line[left:right].strip() for line in records)
        for left, right in pairwise(edges)
    )


def _parts_all_cells(
    header: str, records: Sequence[str], edges: Sequence[int], score: HeaderScore
) -> bool:
    """Where lines do not line up, two headings or two cells fall into one column."""
    if not all(is_one_heading(heading, score) for heading in _cells_of(header, edges)):
        return False
    return not any("  " in cell for line in (header, *records) for cell in _cells_of(line, edges))


def _fits(line: str, edges: Sequence[int]) -> bool:
    cuts_a_word = any(re.fullmatch(r"\S\S", line[edge - 1 : edge + 1]) for edge in edges[1:])
    # The gap in a footer such as "Total events: 4" may fall between two columns by chance.
    is_full = sum(map(bool, _cells_of(line, edges))) >= _FEWEST_COLUMNS
    return not cuts_a_word and (is_full or bool(TIME_WITH_SECONDS.search(line)))


def _cells_of(line: str, edges: Sequence[int]) -> list[str]:
    pieces = (line[left:right] for left, right in pairwise([*edges, None]))
    return [piece.replace(_FILLER, "").strip() for piece in pieces]
