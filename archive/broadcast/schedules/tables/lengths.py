"""The lengths of a schedule's rows. The starts that follow tell whether 1:30 is 90 minutes."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from archive.broadcast.schedules.listings import Listing
from archive.notation.lengths import Length
from archive.notation.messages import Message, NotationError
from archive.tables.cells import CellKind
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.values.lengths import LengthColumn, StatedLength, length_taken_as
from archive.tables.values.readings import Reading


class ListedRow(NamedTuple):
    """A row with the listings that it gave."""

    row: TableRow
    listings: list[Listing]


def read_lengths(table: FoundTable, listed: Sequence[ListedRow], ledger: Ledger) -> None:
    """Set the ``seconds`` of each listing whose row states a length."""
    column = table.column_for("length")
    if column is None:
        return
    reader = LengthColumn(table.cells_of(column), column.heading, column.unit, table.caption())
    readings: dict[TableRow, Reading[StatedLength]] = {}
    for row, _listings in listed:
        if not re.search(r"\w", row.cell(column).text):
            continue
        try:
            readings[row] = reader.read(row.cell(column))
        except NotationError as error:
            ledger.note(row.line, column, "", error.message)

    votes = _votes_for_longer(listed, readings)
    for row, listings in listed:
        if row not in readings:
            continue
        cell, (length, otherwise), guess = (
            row.cell(column),
            readings[row].value,
            readings[row].guess,
        )
        seconds = length.total_seconds
        if otherwise is not None:
            shorter, longer = sorted((seconds, otherwise))
            # A schedule's 0:30, once the spreadsheet has made a time of it, is half an hour.
            is_time_cell = cell.kind is CellKind.TIME and cell.text.count(":") == 1
            if votes or is_time_cell:
                seconds = shorter if votes < 0 else longer
                guess = length_taken_as(cell.line, seconds)
        if not seconds:
            guess = Message("Its length is zero. If it did not air, leave the row out.")
        ledger.note(row.line, column, str(Length.of(seconds)), guess)
        for listing in listings:
            listing.seconds = seconds


def _votes_for_longer(
    listed: Sequence[ListedRow], readings: dict[TableRow, Reading[StatedLength]]
) -> int:
    votes = 0
    for (row, listings), (_, following) in pairwise(listed):
        stated = readings[row].value if row in readings else None
        room = _seconds_between(listings[0], following[0])
        if stated and stated.otherwise is not None and room > 0:
            shorter, longer = sorted((stated.length.total_seconds, stated.otherwise))
            votes += _fit(longer, room) - _fit(shorter, room)
    return votes


def _seconds_between(one: Listing, other: Listing) -> float:
    if one.start and one.start.instant and other.start and other.start.instant:
        return (other.start.instant - one.start.instant).total_seconds()
    return 0


def _fit(seconds: float, room: float) -> int:
    """Return 1 for a length that nearly fills its slot, and -1 for one that overruns it."""
    if seconds > room + 60:
        return -1
    return 1 if seconds >= 0.5 * room else 0
