"""The lengths and starts of a rundown's stories, which last minutes and never hours."""

import re
import statistics
from collections.abc import Sequence
from itertools import pairwise, takewhile

from archive.marc.fields.levels import SCENE
from archive.notation.folding import fold
from archive.notation.lengths import FRAME_RATE, Length, parse_length
from archive.notation.messages import Message, attempt
from archive.programs.segments.rundown_columns import SERIAL
from archive.tables.cells import Cell
from archive.tables.values.lengths import LengthColumn, length_taken_as
from archive.tables.values.units import Unit

Line = dict[str, str]

_HOUR = 3600
# No rundown begins so far into its program, and so 19:30 is a time of day.
_LATEST_FIRST_START = 5 * 60
# A story that is said to last fewer than this, with no unit, is counted in minutes.
_FEWEST_SECONDS = 15
_MINUTES_OF_A_LONG_STORY = 10
_NAMES_A_UNIT = re.compile("分|秒|帧|min|sec|frame")
_TRIPLE = re.compile(r"(\d{1,2}):(\d\d):(\d\d)")
_NUMBERED_AS_A_PART = re.compile(r"\(\d{1,2}\)|[①-⑳]")


class StoryLengths:
    """Reads a column of lengths, all of it in one way."""

    def __init__(self, cells: list[Cell], heading: str) -> None:
        self._by_its_heading = LengthColumn(cells, heading)
        self._as_minutes_and_seconds = LengthColumn(cells, unit=Unit.MINUTES_AND_SECONDS)
        self._has_unit = bool(_NAMES_A_UNIT.search(fold(heading)))
        numbers = [cell.line for cell in cells if re.fullmatch("[0-9]{1,4}", cell.line)]
        self._is_packed = any(len(number) == 4 and number[0] == "0" for number in numbers)
        typical = statistics.median(map(int, numbers)) if numbers else 0
        self._seconds_in_one = 1 if typical >= _FEWEST_SECONDS else 60

        # A spreadsheet makes 1:30:00 of a typed 1:30, and 0:45:00 of a typed 0:45.
        triples = [match for cell in cells if (match := _TRIPLE.fullmatch(fold(cell.line)))]
        may_end_in_frames = all(int(match[3]) < FRAME_RATE for match in triples)
        self._has_minutes_first = may_end_in_frames and any(int(match[1]) for match in triples)

    def read(self, cell: Cell) -> tuple[Length, Message | None]:
        """Return the length, and what was assumed. Raises ``NotationError`` if there is none."""
        text = fold(cell.line)
        if re.fullmatch(r"\d{0,2}:\d\d", text):
            return self._minutes_first(Cell(text.zfill(len("0:00")))), None
        triple = _TRIPLE.fullmatch(text)
        if triple and self._has_minutes_first:
            return _guessed(cell, self._minutes_first(cell).total_seconds)
        if triple and (int(triple[1]) or int(triple[2]) >= _MINUTES_OF_A_LONG_STORY):
            return _guessed(cell, parse_length(text).total_seconds)
        if re.fullmatch("[0-9]{1,4}", text) and not self._has_unit:
            minutes, seconds = divmod(int(text), 100)
            is_packed = self._is_packed and seconds < 60
            total = minutes * 60 + seconds if is_packed else int(text) * self._seconds_in_one
            return _guessed(cell, total)
        reading = self._by_its_heading.read(cell)
        return reading.value.length, reading.guess

    def _minutes_first(self, cell: Cell) -> Length:
        return self._as_minutes_and_seconds.read(cell).value.length


def _guessed(cell: Cell, seconds: float) -> tuple[Length, Message]:
    return Length.of(seconds), length_taken_as(cell.line, seconds)


def seconds_in(line: Line, name: str) -> float | None:
    """Return the seconds in one of a line's cells, or ``None`` if it holds no time."""
    time = attempt(parse_length, line.get(name, ""))
    return time.total_seconds if time else None


def settle_starts(lines: Sequence[Line], heading: str, *, has_tapes: bool) -> Message | None:
    """Make the starts count from the top of the program, and return what was assumed for that.

    ``heading`` is that of their column.
    """
    starts = [start for line in lines if (start := seconds_in(line, "start")) is not None]
    first = attempt(parse_length, lines[0].get("start", "")) if lines else None
    if has_tapes or any(later < earlier for earlier, later in pairwise(starts)):
        for line in lines:
            if on_tape := line.pop("start", ""):
                notes = [line.get("notes"), f"{heading}：{on_tape}"]
                line["notes"] = " | ".join(filter(None, notes))
        return Message(
            "The column “%(name)s” has times on the source tapes, and was kept in the notes.",
            name=heading,
        )
    if first is None:
        return None
    if first.seconds and first.total_seconds == seconds_in(lines[0], "length"):
        # The first story cannot begin where it ends.
        for line in lines:
            line.pop("start", None)
        return Message("The column “%(name)s” adds up the lengths.", name=heading)
    if first.frames is None and first.seconds >= _LATEST_FIRST_START:
        typed = lines[0]["start"]
        _shift_to_zero(lines, first)
        return Message(
            "“%(text)s” was taken as the time of day at which the program begins.", text=typed
        )
    return None


def _shift_to_zero(lines: Sequence[Line], first: Length) -> None:
    has_seconds = first.seconds >= _HOUR
    for line in lines:
        start = attempt(parse_length, line.get("start", ""))
        if start and not has_seconds and line.get("length"):
            # The lengths are more exact than a start to the minute.
            del line["start"]
        elif start:
            seconds = (start.seconds - first.seconds) * (1 if has_seconds else 60)
            line["start"] = str(Length(seconds, start.frames))


def nest_parts(lines: Sequence[Line]) -> list[Message]:
    """Make scenes of the rows (1), (2) … whose lengths add up to that of the row above them."""
    remarks = []
    for index, whole in enumerate(lines):
        parts = list(takewhile(_is_a_part, lines[index + 1 :]))
        total = sum(seconds_in(part, "length") or 0 for part in parts)
        if parts and not _is_a_part(whole) and total == seconds_in(whole, "length"):
            for part in parts:
                part["level"] = SCENE
            message = Message(
                "The rows under “%(text)s” were taken as its parts.", text=whole.get("entry", "")
            )
            remarks.append(message)
    return remarks


def _is_a_part(line: Line) -> bool:
    labels = (line.get(SERIAL, ""), line.get("entry", ""))
    return any(
        _NUMBERED_AS_A_PART.match(text.replace("（", "(").replace("）", ")")) for text in labels
    )
