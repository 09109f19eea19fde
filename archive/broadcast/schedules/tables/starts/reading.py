"""When the items of a row start: on which days, and at what time of each."""

import re
from datetime import timedelta
from functools import cached_property
from typing import NamedTuple

from archive.broadcast.schedules.tables.columns.across import day_in_heading, time_in_heading
from archive.broadcast.schedules.tables.columns.meanings import AT_TIME, ON_DAY
from archive.broadcast.schedules.tables.context import Context
from archive.broadcast.schedules.tables.days.calendar import Days
from archive.broadcast.schedules.tables.days.mentions import mentions_in, plain_text
from archive.broadcast.schedules.tables.starts.actual_times import PlannedTimes
from archive.broadcast.schedules.tables.starts.notes import StartNotes
from archive.broadcast.schedules.tables.starts.reruns import RerunReader
from archive.broadcast.schedules.tables.starts.running_clock import (
    Habits,
    Placed,
    end_after,
    placed_after,
)
from archive.broadcast.schedules.tables.starts.start import Start
from archive.notation.folding import fold
from archive.notation.messages import Message, NotationError, attempt
from archive.programs.station_time import station_zone
from archive.tables.cells import Cell
from archive.tables.layout.columns import TITLE, Column
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.values.dates import DateColumn
from archive.tables.values.day_parts import (
    DAY,
    DAY_PART_WORDS,
    DayPart,
    day_part_heading,
    day_part_named,
)
from archive.tables.values.readings import Reading
from archive.tables.values.times import (
    Clock,
    Slot,
    TimeColumn,
    clock_text,
    has_clock,
    may_hold_a_time,
    not_a_time,
)
from archive.tables.values.units import Unit

_NO_DATE = Message("The row has no date. Add a 日期 column, or name the date.")
NO_START = Message("The row has no start time.")
DAY_ONLY = Message("The row has no start time, so only its day is recorded.")
_FOLLOWS_ON = re.compile("紧?接(?:上|着|播|前)?|随后|之后|顺播|[-—↓]+")
_AFTER_NOON = re.compile(r"(?<!\d)(?:1[3-9]|2\d)[:：]\d\d")
_WEEKDAY_NAMES = "一二三四五六日"
# The days of a row, or why they are not known, or ``None`` if nothing has named any.
StatedDays = Days | NotationError | None


class _TimeCell(NamedTuple):
    """Where an item's time stands."""

    column: Column
    cell: Cell
    reader: TimeColumn
    # Whether all columns of a matrix's row have this one time.
    is_shared: bool = False


class StartReader:
    """Reads the dates and times of one table, row by row from the top."""

    def __init__(self, table: FoundTable, context: Context, ledger: Ledger) -> None:
        self._table = table
        self._context = context
        self._ledger = ledger
        self._notes = StartNotes(table, ledger)
        self._reruns = RerunReader(table, context, self._notes)
        self._date = table.column_for("date")
        self._start = table.column_for("start") or self._date_column_with_times()
        self._actual = table.column_for("actual_start")
        self._end = table.column_for("end")
        self._dates = DateColumn(
            table.cells_of(self._date),
            station_zone(),
            self._date.heading if self._date else "",
            self._date.unit if self._date else None,
            years_ahead=1,
        )
        self._times = {
            column: TimeColumn(table.cells_of(column), station_zone(), column.unit)
            for column in (self._start, self._actual, self._end)
            if column
        }
        self._planned = PlannedTimes(table, self._times, ledger)
        self._plain_times = TimeColumn([], station_zone())
        self._days_across = {
            column: self._read_days(Cell(day_in_heading(column.heading)))
            for column in table.columns_for(ON_DAY)
        }
        # A matrix's row is placed once, for all of its columns.
        self._placed_in_row: dict[Clock, Placed] = {}

    def carry(self, row: TableRow) -> None:
        """Make the row's date and part of the day hold for it and for the rows below."""
        self._placed_in_row = {}
        date_cell, weekday = row.cell(self._date), self._table.text_of(row, "weekday")
        if date_cell.text or (weekday and not self._is_weekday_of_date_above(weekday)):
            self._context.enter_days(self._read_days(date_cell, weekday))
        if part := self._table.text_of(row, "part"):
            self._context.part = day_part_heading(part)

    def starts_of(
        self, row: TableRow, across: Column | None, time_text: str, channel: str
    ) -> list[Start]:
        """Return an item's starts. ``across`` is its column in a matrix.

        ``time_text`` is a time from the item's own cell, which goes before the row's.
        """
        days: StatedDays = self._context.days
        if across in self._days_across:
            days = self._days_across[across]
        self._planned.clear_unfilled_time(row)
        source = self._time_cell(row, across, time_text)
        if source is None:
            return self._without_time(row, days)
        try:
            slots = source.reader.read(source.cell)
        except NotationError as error:
            return _refused(days, error.message)

        starts: list[Start] = []
        for slot in slots.value:
            first = starts[0] if starts else None
            starts += self._starts_of_slot(row, source, slot, days, channel, first)
        if source.column is not self._date:
            self._notes.note_times(row, source.column, starts, slots.guess)
        return [*starts, *self._reruns.reruns_of(row, starts)]

    def _time_cell(self, row: TableRow, across: Column | None, time_text: str) -> _TimeCell | None:
        column = self._start or self._actual
        if may_hold_a_time(row.cell(self._actual)):
            column = self._actual
        if time_text and (beside := across or column or self._table.column_for(TITLE)):
            return _TimeCell(beside, Cell(time_text), self._plain_times)
        if across and across.meaning == AT_TIME:
            return _TimeCell(across, Cell(time_in_heading(across.heading)), self._plain_times)

        cell = row.cell(column)
        if _FOLLOWS_ON.fullmatch(cell.line):
            return None
        if column is None or not cell.text or (column is self._date and not has_clock(cell.text)):
            return None
        return _TimeCell(column, cell, self._times[column], is_shared=across is not None)

    def _starts_of_slot(
        self,
        row: TableRow,
        source: _TimeCell,
        slot: Slot,
        days: StatedDays,
        channel: str,
        first: Start | None,
    ) -> list[Start]:
        """``first`` is the cell's first start, if this slot is a further one."""
        if slot.day_text:
            days = self._days_in_time_cell(source.cell, slot, days)
        if _names_a_date(slot) or source.column.unit is Unit.CLOCK_AS_WRITTEN:
            placed = Placed(slot.start.since_midnight())
        elif first and first.time is not None:
            is_next_run = slot.is_rerun and not slot.day_text
            placed = placed_after(slot.start, first.time, is_next_run=is_next_run)
        elif crossing := self._planned.across_midnight(row, slot.start):
            # The row's date is that of its planned time.
            planned, slip = crossing
            time = self._place(row, source, planned, days, channel).time + slip
            placed = Placed(time, is_guess=True)
        else:
            placed = self._place(row, source, slot.start, days, channel)
        self._notes.note_placing(row, source.column, source.cell, placed)
        if not isinstance(days, Reading):
            return [Start(None, placed.time, refusal=days.message if days else _NO_DATE)]
        self._notes.note_days(row, source.column, days)

        typed_end = slot.end
        if typed_end is None and first is None:
            typed_end = self._end_of(row)
        end = end_after(placed.time, slot.start, typed_end, self._habits) if typed_end else None
        if placed.time < timedelta():
            return [Start(day - DAY, placed.time + DAY, end, slot.is_rerun) for day in days.value]
        return [Start(day, placed.time, end, slot.is_rerun) for day in days.value]

    def _read_days(self, cell: Cell, weekday: str = "") -> Days | NotationError:
        try:
            return self._context.calendar.read_cell(cell, self._dates, weekday)
        except NotationError as error:
            return error

    def _days_in_time_cell(self, cell: Cell, slot: Slot, days: StatedDays) -> Days | NotationError:
        """Read the day in a time cell. A date there also holds for the rows below."""
        own = self._read_days(Cell(slot.day_text))
        if isinstance(own, NotationError):
            is_like_a_day = re.search(r"\d[-/年月日]|\d\.\d{1,2}(?!\d)|[周期]", slot.day_text)
            return own if is_like_a_day else not_a_time(cell.line)
        if _names_a_date(slot):
            if self._date is None and not slot.is_rerun:
                self._context.enter_days(own)
            return own
        # 周一至周五 18:30 narrows the row's own days, if it has several.
        if isinstance(days, Reading) and len(days.value) > 1 and self._date:
            weekdays = {day.weekday() for day in own.value}
            return Reading([day for day in days.value if day.weekday() in weekdays] or own.value)
        return own

    def _place(
        self, row: TableRow, source: _TimeCell, clock: Clock, days: StatedDays, channel: str
    ) -> Placed:
        if source.is_shared and clock in self._placed_in_row:
            return self._placed_in_row[clock]
        if source.is_shared:
            days, channel = self._context.days, self._context.channel
        running = self._context.clock_of(channel, days.value if isinstance(days, Reading) else ())
        noted_part = day_part_heading(self._table.text_of(row, "note"))
        part = _part_in(source.column.heading) or noted_part or self._context.part
        placed = running.place(clock, part, self._habits)
        # A row that gives its own date may mean the calendar day, and not the broadcast day.
        if placed.time >= DAY > clock.since_midnight() and row.cell(self._date).is_own:
            placed = Placed(placed.time, is_guess=True)
        self._placed_in_row[clock] = placed
        return placed

    def _end_of(self, row: TableRow) -> Clock | None:
        cell = row.cell(self._end)
        if self._end is None or not may_hold_a_time(cell):
            return None
        try:
            reading = self._times[self._end].read(cell)
        except NotationError as error:
            self._ledger.note(row.line, self._end, "", error.message)
            return None
        end = reading.value[0].start
        self._ledger.note(row.line, self._end, clock_text(end.since_midnight()), reading.guess)
        return end

    def _without_time(self, row: TableRow, days: StatedDays) -> list[Start]:
        """A row with a date of its own is an airing of which only the day is known."""
        if self._date is None or not row.cell(self._date).text or self._days_across:
            return _refused(days, NO_START)
        if not isinstance(days, Reading):
            return _refused(days, days.message if days else NO_START)
        self._notes.note_days(row, self._date, days)
        if self._start:
            self._ledger.note(row.line, self._start, "", DAY_ONLY)
        return [Start(day) for day in days.value]

    def _is_weekday_of_date_above(self, weekday: str) -> bool:
        """A weekday beside an empty date may only repeat that of the date above."""
        days = self._context.days
        if not isinstance(days, Reading) or len(days.value) != 1:
            return False
        return weekday[-1] == _WEEKDAY_NAMES[days.value[0].weekday()] and len(weekday) <= 3

    def _date_column_with_times(self) -> Column | None:
        has_times = any(has_clock(cell.text) for cell in self._table.cells_of(self._date)[:200])
        return self._date if has_times and not self._table.column_for("actual_start") else None

    @cached_property
    def _habits(self) -> Habits:
        """Group the table's starts by day and channel, as far as the cells themselves tell."""
        column = self._start or self._actual
        if column is None or not self._table.cells_of(column):
            # The times stand in the headings or among the titles.
            written = [each.heading for each in self._table.columns]
            written += [text for row in self._table.records() for text in row.own_texts()]
            return Habits(any(map(_AFTER_NOON.search, written)), runs_forwards=True)
        grouping = self._table.columns_for("date", "weekday", "channel")
        groups: list[list[Clock]] = [[]]
        last_texts: dict[Column, str] = {}
        for row in self._table.records():
            texts = {each: row.cell(each).text for each in grouping if row.cell(each).text}
            clock = self._first_clock(row.cell(column), self._times[column])
            if clock is None or not texts.items() <= last_texts.items():
                groups.append([])
            last_texts |= texts
            if clock:
                groups[-1].append(clock)
        return Habits.of(groups)

    def _first_clock(self, cell: Cell, reader: TimeColumn) -> Clock | None:
        slots = attempt(lambda _text: reader.read(cell), cell.text)
        return slots.value[0].start if slots else None


def _names_a_date(slot: Slot) -> bool:
    return bool(slot.day_text and mentions_in(plain_text(slot.day_text)))


def _refused(days: StatedDays, refusal: Message) -> list[Start]:
    if isinstance(days, Reading):
        return [Start(day, refusal=refusal) for day in days.value]
    return [Start(None, refusal=refusal)]


def _part_in(heading: str) -> DayPart | None:
    """Return the part of the day that a heading such as 下午 时间 names."""
    match = re.search(DAY_PART_WORDS, fold(heading)) if not heading.isascii() else None
    return day_part_named(match[0]) if match else None
