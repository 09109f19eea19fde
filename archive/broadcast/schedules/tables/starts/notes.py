"""Showing beside a row's cells which days and times were read from them."""

from collections.abc import Sequence

from archive.broadcast.schedules.tables.columns.meanings import ON_DAY
from archive.broadcast.schedules.tables.days.calendar import Days, days_text
from archive.broadcast.schedules.tables.starts.running_clock import Placed
from archive.broadcast.schedules.tables.starts.start import Start
from archive.notation.messages import Message
from archive.tables.cells import Cell
from archive.tables.layout.columns import Column
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.values.day_parts import DAY
from archive.tables.values.readings import taken_as
from archive.tables.values.times import clock_text

_MOST_TIMES_SHOWN = 7


class StartNotes:
    """Notes the readings of one table's dates and times in the ledger."""

    def __init__(self, table: FoundTable, ledger: Ledger) -> None:
        self._ledger = ledger
        self._has_days_across = bool(table.columns_for(ON_DAY))
        self._day_column = table.column_for("date") or table.column_for("weekday")

    def note_days(self, row: TableRow, time_column: Column, days: Days) -> None:
        """Show the days beside the date. Without one, a guess is shown beside the time."""
        if self._day_column and not self._has_days_across:
            self.note_days_beside(row, self._day_column, days)
        elif days.guess:
            self.note_days_beside(row, time_column, days)

    def note_days_beside(self, row: TableRow, column: Column, days: Days) -> None:
        """Show the days beside this column's cell."""
        self._ledger.note(row.line, column, days_text(days.value), days.guess)

    def note_placing(self, row: TableRow, column: Column, cell: Cell, placed: Placed) -> None:
        """Warn if it is a guess in which half of the day, or on which day, the time lies."""
        if not placed.is_guess:
            return
        shown: Message | str = clock_text(placed.time)
        if placed.time >= DAY:
            shown = Message("%(time)s on the next day", time=clock_text(placed.time % DAY))
        elif placed.time.days < 0:
            shown = Message("%(time)s on the day before", time=clock_text(placed.time % DAY))
        self._ledger.note(row.line, column, shown, taken_as(cell.line, shown))

    def note_times(
        self, row: TableRow, column: Column, starts: Sequence[Start], guess: Message | None
    ) -> None:
        """Show the times beside their cell."""
        texts = [self._text_of(start, len(starts)) for start in starts if start.time is not None]
        if texts:
            shown = ", ".join(list(dict.fromkeys(texts))[:_MOST_TIMES_SHOWN])
            self._ledger.note(row.line, column, shown, guess)

    def _text_of(self, start: Start, count: int) -> str:
        """A time has its date with it, unless another cell of the row shows that date."""
        assert start.time is not None
        is_next_day = start.time >= DAY and count == 1
        needs_date = not self._has_days_across and (is_next_day or not self._day_column)
        if start.day and needs_date:
            return f"{start.calendar_day} {start.clock_on_its_day()}"
        return clock_text(start.time)
