"""Reading a rundown (串联单) that was copied from a spreadsheet or a document.

Nothing is stored: the person sees the lines, and every guess and every row that was passed over.
"""

import re
import statistics
from dataclasses import dataclass, field

from django.utils.translation import override

from archive.marc.fields.levels import SEGMENT, join_person
from archive.marc.received import clean_text
from archive.notation.folding import fold
from archive.notation.lengths import Length, parse_length
from archive.notation.messages import ArchiveError, Message, NotationError, attempt
from archive.notation.name_lists import LIST_SEPARATOR, split_list
from archive.notation.timecodes import Timebase
from archive.programs.segments.cells import LABELS
from archive.programs.segments.rundown_columns import CREW, RundownVocabulary
from archive.tables.asides import Aside
from archive.tables.cells import Cell
from archive.tables.choices import Choices
from archive.tables.layout.columns import TITLE, Column
from archive.tables.layout.finding import find_tables
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.opening import open_text
from archive.tables.values.lengths import LengthColumn, length_taken_as
from archive.tables.values.units import Unit

MOST_STORIES = 500
_HOUR = 3600
# A story that is said to last fewer than this, with no unit, is counted in minutes.
_FEWEST_SECONDS = 15
_NAMES_A_UNIT = re.compile("分|秒|帧|min|sec|frame")
_YES_OR_NO = {"有": "1", "是": "1", "√": "1", "y": "1", "1": "1", "无": "0", "否": "0", "0": "0"}
_JOINED_BY = {"descriptions": " | ", "notes": " | ", "entry": " "}


@dataclass
class Rundown:
    """The cells of each story, and what the person should check."""

    lines: list[dict[str, str]] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)


def read_rundown(text: str) -> Rundown:
    """Read pasted cells, with tabs between them or as an HTML table. A header is not needed.

    Raises ``ArchiveError`` if they hold no story, or more than ``MOST_STORIES``.
    """
    vocabulary = RundownVocabulary(Choices())
    layout = find_tables(open_text(clean_text(text), vocabulary.score), vocabulary)
    rundown = Rundown()
    for table in layout.tables:
        rundown.lines += _TableReader(table, layout.ledger).lines()
    if not 0 < len(rundown.lines) <= MOST_STORIES:
        message = Message("Paste 1 to %(count)s rows, each with a title.", count=MOST_STORIES)
        raise ArchiveError(message)

    rundown.remarks += layout.ledger.remarks()
    for line in layout.ledger.lines:
        rundown.remarks += line.warnings
        if not (line.positions or line.warnings or line.aside is Aside.HEADER):
            shown = " ".join(cell.line for cell in line.row.cells if cell.is_own)[:80]
            rundown.remarks.append(
                Message(
                    "“%(text)s” was passed over: %(reason)s.", text=shown, reason=line.aside.reason
                )
            )
    return rundown


class _TableReader:
    def __init__(self, table: FoundTable, ledger: Ledger) -> None:
        self._table = table
        self._ledger = ledger
        self._lengths = {
            column: _StoryLengths(table.cells_of(column), column.heading)
            for column in table.columns_for("length")
        }

    def lines(self) -> list[dict[str, str]]:
        for column in self._table.columns:
            self._remark_on(column)
        lines = []
        for row in self._table.records():
            self._ledger.add_entry(row.line)
            lines.append(self._line(row))
        self._count_from_the_top(lines)
        return lines

    def _remark_on(self, column: Column) -> None:
        name = "entry" if column.meaning == TITLE else column.meaning
        if self._is_kept_as_a_note(column):
            message = Message("The column “%(name)s” was kept in the notes.", name=column.heading)
        elif column.is_guess and name in LABELS:
            meaning = Message(_english(name))
            message = Message(
                "The column “%(name)s” was taken for: %(meaning)s.",
                name=column.heading,
                meaning=meaning,
            )
        else:
            return
        self._ledger.remark(message)

    def _is_kept_as_a_note(self, column: Column) -> bool:
        """So is a second column of lengths or the like, such as the planned beside the real."""
        is_single = column.meaning in ("length", "start", "end", "date", "natural_sound")
        is_second = is_single and column is not self._main_column(column.meaning)
        return not column.meaning or is_second

    def _main_column(self, meaning: str) -> Column | None:
        columns = self._table.columns_for(meaning)
        real = [each for each in columns if "实" in each.heading and self._table.cells_of(each)]
        return real[0] if real else self._table.column_for(meaning)

    def _line(self, row: TableRow) -> dict[str, str]:
        texts: dict[str, list[str]] = {}
        for column in self._table.columns:
            cell = row.cell(column)
            if cell.remark:
                self._ledger.warn(row.line, cell.remark, column.heading)
            if cell.text and not cell.is_from_left:
                name, text = self._read_cell(row, column, cell)
                texts.setdefault(name, []).append(text)
        line = {name: _JOINED_BY.get(name, LIST_SEPARATOR).join(texts[name]) for name in texts}

        start, end = (attempt(parse_length, line.get(name, "")) for name in ("start", "end"))
        if start and end and "length" not in line:
            line["length"] = str(Timebase.fitting([start, end]).between(start, end) or line["end"])
        return {"level": SEGMENT} | {name: text for name, text in line.items() if name in LABELS}

    def _read_cell(self, row: TableRow, column: Column, cell: Cell) -> tuple[str, str]:
        """Return the name of the table's cell that this one goes into, and its text there."""
        meaning, text = column.meaning, cell.line
        is_unclear = meaning == "natural_sound" and fold(text) not in _YES_OR_NO
        if self._is_kept_as_a_note(column) or is_unclear:
            return "notes", text if column.is_unnamed else f"{column.heading}：{text}"
        if meaning == "natural_sound":
            return meaning, _YES_OR_NO[fold(text)]
        if meaning == "length":
            return meaning, self._length(row, column, cell)
        if meaning == CREW:
            role = "".join(column.heading.split())
            names = split_list(cell.text, are_names=True)
            return "people", LIST_SEPARATOR.join(join_person(name, role) for name in names)
        if meaning in ("reporters", "keywords"):
            return meaning, LIST_SEPARATOR.join(
                split_list(cell.text, are_names=meaning != "keywords")
            )
        # A running number or total goes into no cell, since the table has both of its own.
        return "entry" if meaning == TITLE else meaning, text

    def _length(self, row: TableRow, column: Column, cell: Cell) -> str:
        """A length that cannot be read stays as it was typed, and the table then marks it."""
        if cell.is_from_above:
            message = Message(
                "“%(text)s” shares its length with the row above.", text=row.summary()
            )
            self._ledger.warn(row.line, message)
            return ""
        try:
            length, guess = self._lengths[column].read(cell)
        except NotationError:
            return cell.line
        self._ledger.note(row.line, column, str(length), guess)
        return str(length)

    def _count_from_the_top(self, lines: list[dict[str, str]]) -> None:
        """Turn times of day, such as 19:30:15, into times within the program."""
        column = self._table.column_for("start")
        first = attempt(parse_length, lines[0].get("start", "")) if lines else None
        if column is None or first is None:
            return
        if first.seconds and first == self._first_length(lines):
            # The first story cannot begin where it ends, so the column adds up the lengths.
            for line in lines:
                line.pop("start", None)
            message = Message("The column “%(name)s” adds up the lengths.", name=column.heading)
            self._ledger.remark(message)
        elif first.frames is None and (first.seconds >= _HOUR or _is_hours_and_minutes(first)):
            _shift_to_zero(lines, first)
            self._ledger.remark(
                Message(
                    "“%(text)s” was taken as the time of day at which the program begins.",
                    text=self._table.cells_of(column)[0].line,
                )
            )

    def _first_length(self, lines: list[dict[str, str]]) -> Length | None:
        length = attempt(parse_length, lines[0].get("length", ""))
        return Length(length.seconds) if length else None


def _is_hours_and_minutes(first: Length) -> bool:
    """No rundown begins five minutes or more into its program, so 19:30 is a time of day."""
    return first.seconds >= 5 * 60


def _shift_to_zero(lines: list[dict[str, str]], first: Length) -> None:
    has_seconds = first.seconds >= _HOUR
    for line in lines:
        start = attempt(parse_length, line.get("start", ""))
        if start and not has_seconds and line.get("length"):
            # The lengths are more exact than a start to the minute.
            del line["start"]
        elif start and start.seconds >= first.seconds:
            seconds = (start.seconds - first.seconds) * (1 if has_seconds else 60)
            line["start"] = str(Length(seconds, start.frames))


def _english(name: str) -> str:
    with override(None):
        return str(LABELS[name])


class _StoryLengths:
    """Reads a column of lengths as those of stories, which last minutes and never hours."""

    def __init__(self, cells: list[Cell], heading: str) -> None:
        self._by_its_heading = LengthColumn(cells, heading)
        self._as_minutes_and_seconds = LengthColumn(cells, unit=Unit.MINUTES_AND_SECONDS)
        self._has_unit = bool(_NAMES_A_UNIT.search(fold(heading)))
        numbers = [cell.line for cell in cells if re.fullmatch("[0-9]{1,4}", cell.line)]
        self._is_packed = any(len(number) == 4 and number[0] == "0" for number in numbers)
        typical = statistics.median(map(int, numbers)) if numbers else 0
        self._seconds_in_one = 1 if typical >= _FEWEST_SECONDS else 60

    def read(self, cell: Cell) -> tuple[Length, Message | None]:
        """Return the length, and what was assumed. Raises ``NotationError`` if there is none."""
        text = fold(cell.line)
        if re.fullmatch(r"\d{1,2}:\d\d", text):
            return self._as_minutes_and_seconds.read(cell).value.length, None
        # A spreadsheet makes 1:30:00 of a typed 1:30.
        if re.fullmatch(r"0?[1-9]\d?:\d\d:[01]\d", text):
            return self._guessed(
                cell, self._as_minutes_and_seconds.read(cell).value.length.total_seconds
            )
        if re.fullmatch("[0-9]{1,4}", text) and not self._has_unit:
            minutes, seconds = divmod(int(text), 100)
            is_packed = self._is_packed and seconds < 60
            total = minutes * 60 + seconds if is_packed else int(text) * self._seconds_in_one
            return self._guessed(cell, total)
        reading = self._by_its_heading.read(cell)
        return reading.value.length, reading.guess

    def _guessed(self, cell: Cell, seconds: float) -> tuple[Length, Message]:
        return Length.of(seconds), length_taken_as(cell.line, seconds)
