"""CSV with any usual separator, pasted cells, and lines whose columns are parted by spaces."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from archive.notation.messages import Message
from archive.tables.cells import Cell, Sheet
from archive.tables.formats.aligned import (
    TIME_WITH_SECONDS,
    WIDE_GAP,
    HeaderScore,
    is_one_heading,
    split_aligned,
)
from archive.tables.formats.building import SheetBuilder, text_cell
from archive.tables.formats.limits import check_reach

_SEPARATORS = "\t,;|，；"
_CELL_ENDS = {separator: re.compile(f"[\n{separator}]") for separator in _SEPARATORS}
_ROWS_SAMPLED = 100
_MOST_LINES_NAMED = 20
# With fewer, the first word is the time and the rest is the title.
_FEWEST_DOUBTFUL_COLUMNS = 3
_QUOTED = re.compile(r'"((?:[^"]|"")*+)"')
# Exports write ="000123" so that Excel keeps the zeros.
_AS_FORMULA = re.compile(r'="([^"\n]*)"')
_TIME_THEN_TITLE = re.compile(
    r"(\d{1,2}[:：]\d\d(?:[:：]\d\d)?(?: ?[-~—–－～至]+ ?\d{1,2}[:：]\d\d)?)\s*(?![\d:：])(.+)"
)


class _Record(NamedTuple):
    texts: list[str]
    # The line of the file on which it has a quotation mark that is never closed, or else 0.
    open_quote_line: int


def read_delimited(text: str, score: HeaderScore) -> tuple[Sheet, list[Message]]:
    """Return the text as a sheet, with warnings. The separator that gives the best header wins."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    separator = max(_SEPARATORS, key=lambda candidate: _fitness(text, candidate, score))
    lines = text.split("\n", _ROWS_SAMPLED)[:_ROWS_SAMPLED]
    known_headings, parted_rows = _fitness(text, separator, score)
    spaced_headings = max(max(score(line.split()), score(WIDE_GAP.split(line))) for line in lines)
    is_listing = sum(bool(_TIME_THEN_TITLE.match(line)) for line in lines) > 2 * parted_rows
    # Split at its spaces, a header in two languages names more things than it has columns.
    is_evenly_parted = known_headings >= 2 and parted_rows * 2 > sum(map(bool, lines))
    is_spaced = spaced_headings > max(known_headings, 1) and not is_evenly_parted
    if is_spaced or (is_listing and known_headings < 2):
        return _read_spaced_text(text.split("\n"), score)

    _refuse_too_many_cells(text, separator)
    builder = SheetBuilder()
    warnings = []
    for number, record in enumerate(_records(text, separator), 1):
        for column, cell_text in enumerate(record.texts):
            if cell_text:
                builder.put(number, column, text_cell(cell_text))
        if record.open_quote_line:
            warnings.append(
                Message(
                    "Line %(line)s opens a quotation mark that is never closed. "
                    "The line was read as one row.",
                    line=record.open_quote_line,
                )
            )
    return builder.finish(), warnings


def read_spaced_lines(lines: Sequence[Cell], score: HeaderScore | None = None) -> Sheet:
    """Return a sheet of lines such as ``19:00 新闻联播``, or of columns lined up with spaces."""
    builder = SheetBuilder()
    # How many columns the header has, once it has been met.
    width = 0
    for number, line in enumerate(lines, 1):
        texts = WIDE_GAP.split(line.text)
        if score and (headings := _headings_in(line.text, score)):
            texts = headings
            width = len(texts)
        elif len(texts) < width:
            texts = line.text.split(maxsplit=width - 1)
        if (len(texts) == 1 or not width) and (listed := _TIME_THEN_TITLE.fullmatch(line.line)):
            texts = list(listed.groups())
        for column, text in enumerate(texts):
            builder.put(number, column, text_cell(text, is_struck=line.is_struck))
        if line.remark:
            builder.put(number, 0, builder.get(number, 0)._replace(remark=line.remark))
    return builder.finish()


def _headings_in(line: str, score: HeaderScore) -> list[str]:
    """Return the line's headings, or none if it is no header."""
    if TIME_WITH_SECONDS.search(line):
        return []
    texts, words = WIDE_GAP.split(line), line.split()
    is_parted = len(texts) > 2 and score(texts) > 1 and all(is_one_heading(t, score) for t in texts)
    if not is_parted and score(words) > max(score(texts), 1):
        return words
    return texts if score(texts) > 1 else []


def _read_spaced_text(lines: Sequence[str], score: HeaderScore) -> tuple[Sheet, list[Message]]:
    """Cut the lines of a log where its columns stand, and all other lines at their spaces."""
    sheet = read_spaced_lines([text_cell(line) for line in lines], score)
    aligned = split_aligned(lines, score)
    width = 0
    doubtful = []
    for row in sheet.rows:
        line = lines[row.number - 1]
        if texts := aligned.get(row.number - 1):
            row.cells = [text_cell(text) for text in texts]
        if _headings_in(line.strip(), score):
            width = len(row.cells)
        elif not texts and _may_be_shifted(line.strip(), width):
            doubtful.append(str(row.number))
    if not doubtful:
        return sheet, []
    warning = Message(
        "Check the cells of the lines that do not line up with the header (%(count)s in all): "
        "%(lines)s",
        count=len(doubtful),
        lines=", ".join(doubtful[:_MOST_LINES_NAMED]),
    )
    return sheet, [warning]


def _may_be_shifted(line: str, width: int) -> bool:
    """In a log's record, only one cell for each heading leaves no doubt about which is which."""
    if width < _FEWEST_DOUBTFUL_COLUMNS or not TIME_WITH_SECONDS.search(line):
        return False
    return width not in (len(WIDE_GAP.split(line)), len(line.split()))


def _fitness(text: str, separator: str, score: HeaderScore) -> tuple[int, int]:
    """Return the score of the best header, and how many rows this separator parts alike."""
    sample = [record.texts for record in islice(_records(text[:200_000], separator), _ROWS_SAMPLED)]
    widths = Counter(len(texts) for texts in sample if len(texts) > 1)
    return max(map(score, sample), default=0), max(widths.values(), default=0)


def _refuse_too_many_cells(text: str, separator: str) -> None:
    """Counting is quick, where making twenty million cells is not."""
    if '"' not in text:
        first_row = text[: text.find("\n")].rstrip(separator)
        check_reach(text.rstrip().count("\n") + 1, first_row.count(separator) + 1)


def _records(text: str, separator: str) -> Iterator[_Record]:
    """Split the text as Excel does, except that a quotation mark left open ends with its line."""
    position = 0
    line_number = 1
    # How many cells the last whole row had.
    width = 0
    while position < len(text):
        line = text[position : _end_of_line(text, position)]
        if '"' in line:
            texts, end, is_open = _quoted_record(text, position, separator, width)
        else:
            texts, end, is_open = line.split(separator), position + len(line), False
        yield _Record(texts, line_number if is_open else 0)
        line_number += text.count("\n", position, end) + 1
        position = end + 1
        width = len(texts) if len(texts) > 1 else width


def _quoted_record(
    text: str, position: int, separator: str, width: int
) -> tuple[list[str], int, bool]:
    """Return a row's texts, where it ends, and whether it left a quotation mark open."""
    texts = []
    is_open = False
    while True:
        while text.startswith(" ", position):
            position += 1
        end = _end_of_cell(text, position, separator)
        bare = text[position:end].rstrip()
        quoted = _QUOTED.match(text, position)
        if quoted and _is_whole_cell(quoted, separator, width):
            end = _end_of_cell(text, quoted.end(), separator)
            inner = quoted[1].replace('""', '"')
            as_formula = _AS_FORMULA.fullmatch(inner)
            texts.append(as_formula[1] if as_formula else inner)
        elif as_formula := _AS_FORMULA.fullmatch(bare):
            texts.append(as_formula[1])
        elif bare.startswith('"') and bare.count('"') == 1 and len(bare) > 1:
            is_open = True
            texts.append(bare[1:])
        else:
            texts.append(bare)
        if not text.startswith(separator, end):
            return texts, end, is_open
        position = end + 1


def _is_whole_cell(quoted: re.Match[str], separator: str, width: int) -> bool:
    """Return whether the closing mark ends a cell, and does not belong to a later one."""
    text, inner = quoted.string, quoted[1]
    if text[quoted.end() : _end_of_cell(text, quoted.end(), separator)].strip():
        return False
    # Two ditto marks in a row look like one quoted separator.
    if inner.startswith(separator) and not inner.strip(f"{separator} "):
        return False
    if "\n" not in inner or width < 2:
        return True
    # A mark that closes it by chance is a ditto mark, or the seconds of a length such as 25'30".
    if not re.search(rf"[\d\n{separator}]$", inner):
        return True
    # It has swallowed rows if each of its lines is a whole row by itself.
    start = text.rfind("\n", 0, quoted.start()) + 1
    lines = text[start : _end_of_line(text, quoted.end())].split("\n")
    return not all(line.count(separator) == width - 1 for line in lines if line)


def _end_of_line(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _end_of_cell(text: str, position: int, separator: str) -> int:
    end = _CELL_ENDS[separator].search(text, position)
    return end.start() if end else len(text)
