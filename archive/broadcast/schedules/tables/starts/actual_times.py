"""What a row's planned time shows about the actual time beside it."""

import re
from collections.abc import Mapping
from datetime import timedelta
from functools import cached_property

from archive.broadcast.schedules.tables.columns.playout import Standing, standing_of
from archive.notation.messages import Message, attempt
from archive.tables.cells import BLANK
from archive.tables.layout.columns import Column
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.values.day_parts import DAY
from archive.tables.values.times import Clock, TimeColumn

_ZEROS = re.compile(r"0?0:00:00(?:[:;.]0+)?|0{6,8}")
# No item airs further than this from its planned time, unless the plan was given up.
_LONGEST_SLIP = timedelta(hours=3)
# An item that is planned so near to midnight may really start on the stroke of it.
_NEAR_MIDNIGHT = timedelta(minutes=10)


class PlannedTimes:
    """The planned starts of a table. It knows none unless the table has actual starts too."""

    def __init__(
        self, table: FoundTable, times: Mapping[Column, TimeColumn], ledger: Ledger
    ) -> None:
        self._table = table
        self._ledger = ledger
        self._actual = table.column_for("actual_start")
        self._column = table.column_for("start") if self._actual else None
        self._date = table.column_for("date")
        self._times = times

    def clear_unfilled_time(self, row: TableRow) -> None:
        """Empty an actual start of 00:00:00:00, which automation leaves on what it never played."""
        text = row.cell(self._actual).line
        planned = self._clock_of(row, self._column) if _ZEROS.fullmatch(text) else None
        if self._actual is None or planned is None:
            return
        if abs(_shortest_way(planned.since_midnight())) <= _NEAR_MIDNIGHT:
            return
        doubt = Message("“%(text)s” was taken to mean that there is no actual time.", text=text)
        self._ledger.note(row.line, self._actual, "", doubt)
        row.replace_cell(self._actual, BLANK)
        end = self._table.column_for("end")
        if end and _ZEROS.fullmatch(row.cell(end).line):
            row.replace_cell(end, BLANK)

    def across_midnight(self, row: TableRow, actual: Clock) -> tuple[Clock, timedelta] | None:
        """If midnight parts the two, return the planned time and how much later the row aired."""
        planned = self._clock_of(row, self._column)
        if planned is None or (self._date and standing_of(self._date) is Standing.ACTUAL):
            return None
        difference = actual.since_midnight() - planned.since_midnight()
        slip = _shortest_way(difference)
        if slip == difference or abs(slip) > _LONGEST_SLIP:
            return None
        # What slipped in from the evening before opens the log of the day on which it aired.
        return None if row in self._opening_rows else (planned, slip)

    @cached_property
    def _opening_rows(self) -> set[TableRow]:
        """The rows that open a date's list in the small hours, if there are several of them."""
        runs: list[list[TableRow]] = [[]]
        date = ""
        is_opening = True
        for row in self._table.records():
            if (own_date := row.cell(self._date).text or date) != date:
                runs.append([])
                date, is_opening = own_date, True
            if is_opening and (clock := self._clock_of(row, self._actual)):
                is_opening = clock.since_midnight() < _LONGEST_SLIP
                if is_opening:
                    runs[-1].append(row)
        return {row for run in runs if len(run) > 1 for row in run}

    def _clock_of(self, row: TableRow, column: Column | None) -> Clock | None:
        if column is None:
            return None
        cell = row.cell(column)
        slots = attempt(lambda _text: self._times[column].read(cell), cell.text)
        return slots.value[0].start if slots else None


def _shortest_way(difference: timedelta) -> timedelta:
    """Return the difference as on a clock's face, where 23 hours later is one hour earlier."""
    return (difference + DAY / 2) % DAY - DAY / 2
