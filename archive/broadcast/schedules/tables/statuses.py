"""Whether a row went on air, is only planned, or was called off, and whether it is a rerun."""

import re
from collections.abc import Sequence

from archive.broadcast.schedules.listings import Listing
from archive.broadcast.schedules.tables.days.weekdays import weekdays_excepted
from archive.broadcast.schedules.tables.starts.start import Start
from archive.broadcast.schedules.tables.status_words import (
    StatedStatus,
    answers_cancelled,
    note_says_cancelled,
    read_status,
    says_only_delayed,
    says_rerun,
    title_says_cancelled,
)
from archive.notation.folding import fold
from archive.notation.messages import Message
from archive.tables.asides import Aside
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.values.times import may_hold_a_time

_NOTE_LABEL = re.compile(r"^\W*(?:备?注|说明)\W*")
_ON_AIR = (StatedStatus.AIRED, StatedStatus.PARTLY_AIRED)


class StatusReader:
    """Reads the status, kind and notes of one table's rows."""

    def __init__(self, table: FoundTable, ledger: Ledger) -> None:
        self._table = table
        self._ledger = ledger
        self._column = table.column_for("status")
        self._has_statuses = bool(table.cells_of(self._column))
        self._cancelling_columns = table.columns_for("cancelled")
        self._is_sheet_cancelled = title_says_cancelled(table.sheet.name)

    def warn_of_lines_that_cancel(self) -> None:
        """A line such as 以下节目因故取消 does not say exactly which rows it means."""
        for row in self._table.rows:
            is_beside_rows = row.line.aside in (Aside.TITLE, Aside.HEADING, Aside.NOTE)
            text = " ".join(row.own_texts()) if is_beside_rows and not row.line.positions else ""
            if text and note_says_cancelled(_NOTE_LABEL.sub("", text)):
                doubt = Message(
                    "“%(text)s” speaks of a cancellation. Leave out the rows that it means.",
                    text=text[:80],
                )
                self._ledger.warn(row.line, doubt)

    def starts_that_stand(self, row: TableRow, title: str, starts: Sequence[Start]) -> list[Start]:
        """Return the starts that the row does not call off, and note those that it does."""
        if row.is_included:
            return list(starts)
        status = self._table.text_of(row, "status")
        notes = " ".join(row.cell(column).line for column in self._table.columns_for("note"))
        excepted = weekdays_excepted(fold(f"{notes} {title}"))
        stated = self._status_of(row)

        # 周二停播 calls off one day of the row, and not all of it.
        is_cancelled = not excepted and self._says_cancelled(row, title, notes)
        if is_cancelled or stated is StatedStatus.CANCELLED:
            standing = []
        else:
            standing = [
                each for each in starts if not each.day or each.day.weekday() not in excepted
            ]
        if stated is StatedStatus.NOT_YET:
            standing = [start for start in standing if not start.is_past]

        if len(standing) < len(starts):
            name = title or self._table.text_of(row, "house_number")
            said = " ".join(text for text in (name, status, notes.strip()) if text)
            self._ledger.pass_over(row.line, Aside.CANCELLED, said)
        return standing

    def says_rerun(self, row: TableRow) -> bool:
        """Return whether the row marks itself as a rerun, in words or with a tick under 重播."""
        kind = self._table.column_for("kind")
        asks_if_rerun = kind is not None and "重播" in kind.heading and "首" not in kind.heading
        if asks_if_rerun and read_status(row.cell(kind).line) is StatedStatus.AIRED:
            return True
        texts = (self._table.text_of(row, meaning) for meaning in ("kind", "status", "note"))
        return any(map(says_rerun, texts))

    def apply(self, row: TableRow, listing: Listing, start: Start) -> None:
        """Mark the listing as only planned, or reject it if its status is an unknown word."""
        text = self._table.text_of(row, "status")
        status = self._status_of(row)
        if status is StatedStatus.UNKNOWN and self._has_actual_time(row) and self._column:
            doubt = Message(
                "The status “%(text)s” is unknown, but the row has an actual time.", text=text
            )
            self._ledger.note(row.line, self._column, Message("Aired"), doubt)
        elif status is StatedStatus.UNKNOWN and not row.is_included:
            listing.reject(
                Message(
                    "The status “%(text)s” is unknown. Write 已播, 计划播出 or 取消.", text=text
                )
            )
        elif status is StatedStatus.PLANNED:
            listing.is_only_planned = True
        elif status in _ON_AIR and not start.is_past and self._column:
            doubt = Message("Its time is still to come, so it was taken as planned.")
            self._ledger.note(row.line, self._column, Message("Planned"), doubt)
        elif status in _ON_AIR:
            self._note_how_it_aired(row, status)
        elif status is StatedStatus.NOTHING and start.is_past:
            self._apply_to_silent_row(row, listing, is_cell_empty=not text.strip("-—–/"))

    def _note_how_it_aired(self, row: TableRow, status: StatedStatus) -> None:
        if status is StatedStatus.PARTLY_AIRED and self._column:
            doubt = Message(
                "“%(text)s” was taken as aired, although only in part.",
                text=row.cell(self._column).line,
            )
            self._ledger.note(row.line, self._column, Message("Aired"), doubt)
        actual = self._table.column_for("actual_start")
        if actual and self._table.text_of(row, "start") and not self._has_actual_time(row):
            doubt = Message("The row has no actual time, so its planned time was used.")
            self._ledger.note(row.line, actual, "", doubt)

    def _apply_to_silent_row(self, row: TableRow, listing: Listing, *, is_cell_empty: bool) -> None:
        """A past row is taken as aired. That is a guess if only its neighbours say so."""
        actual = self._table.column_for("actual_start")
        if actual and self._table.column_for("start") and not self._has_actual_time(row):
            listing.is_only_planned = True
            doubt = Message("The row has no actual time, so it was taken as planned.")
            self._ledger.note(row.line, actual, Message("Planned"), doubt)
        elif self._column and self._has_statuses and is_cell_empty:
            doubt = Message("The row has no status. Its time has passed, so it was taken as aired.")
            self._ledger.note(row.line, self._column, Message("Aired"), doubt)

    def _status_of(self, row: TableRow) -> StatedStatus:
        text = self._table.text_of(row, "status")
        status = read_status(text)
        if (
            status is StatedStatus.CANCELLED
            and self._has_actual_time(row)
            and says_only_delayed(text)
        ):
            return StatedStatus.AIRED
        return status

    def _has_actual_time(self, row: TableRow) -> bool:
        return may_hold_a_time(row.cell(self._table.column_for("actual_start")))

    def _says_cancelled(self, row: TableRow, title: str, notes: str) -> bool:
        if self._has_actual_time(row) and says_only_delayed(notes):
            notes = ""
        if any(answers_cancelled(row.cell(each).line) for each in self._cancelling_columns):
            return True
        if self._is_sheet_cancelled:
            return True
        elsewhere = [self._table.text_of(row, meaning) for meaning in ("actual_start", "kind")]
        return title_says_cancelled(title) or any(map(note_says_cancelled, [notes, *elsewhere]))
