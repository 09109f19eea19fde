"""Turning the rows of a schedule's tables into listings."""

from collections.abc import Sequence
from copy import deepcopy
from functools import partial

from archive.broadcast.schedules.listings import Listing
from archive.broadcast.schedules.tables.between_rows import ContextFollower
from archive.broadcast.schedules.tables.columns.meanings import ACROSS, CARRIED, ON_CHANNEL, ON_DAY
from archive.broadcast.schedules.tables.context import Context, Defaults
from archive.broadcast.schedules.tables.identifiers import house_number_of, with_episode_of_row
from archive.broadcast.schedules.tables.items import Item, items_of
from archive.broadcast.schedules.tables.lengths import ListedRow, read_lengths
from archive.broadcast.schedules.tables.starts.chain import Chain
from archive.broadcast.schedules.tables.starts.reading import StartReader
from archive.broadcast.schedules.tables.starts.start import Start
from archive.broadcast.schedules.tables.statuses import StatusReader
from archive.notation.messages import ArchiveError, Message
from archive.tables.asides import Aside
from archive.tables.layout.columns import TITLE, Column
from archive.tables.layout.finding import Layout
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.values.times import clock_text

# A row can stand for a year of days, so a small file could otherwise fill all memory.
MOST_LISTINGS = 2_000_000
# The columns that a listing's date, channel, time and title replace when it stands by itself.
_RESOLVED = (*CARRIED, *ACROSS, TITLE, "start", "actual_start", "rerun_start", "rerun_date")


def read_listings(layout: Layout, defaults: Defaults) -> list[Listing]:
    """Return the listings of all tables, and note in the ledger which row gave which.

    Raises ``ArchiveError`` past ``MOST_LISTINGS``.
    """
    listings: list[Listing] = []
    # One for each of the tables that stand side by side in the current sheet.
    contexts: list[Context] = []
    sheet = None
    for table in layout.tables:
        if not contexts or (table.sheet is not sheet and not table.sheet.follows_previous):
            first = Context(defaults, layout.ledger)
            if contexts:
                first.calendar.borrow_from(table.sheet.name, contexts[0].calendar)
            contexts = [first]
        if table.part == len(contexts):
            beside = Context(defaults, layout.ledger)
            beside.calendar = deepcopy(contexts[0].calendar)
            contexts.append(beside)
        listings += _TableReader(table, contexts[table.part], layout.ledger).read()
        sheet = table.sheet
    return listings


class _TableReader:
    def __init__(self, table: FoundTable, context: Context, ledger: Ledger) -> None:
        self._table = table
        self._context = context
        self._ledger = ledger
        titles = [" ".join(row.own_texts()) for row in table.rows if row.aside is Aside.TITLE]
        context.read_titles(titles, table.sheet.name)
        if dates := table.column_for("date"):
            context.calendar.read_year(dates.heading)
        self._starts = StartReader(table, context, ledger)
        self._follower = ContextFollower(table, context, self._starts, ledger)
        self._statuses = StatusReader(table, ledger)
        self._chain = Chain(table, ledger)
        # For each column of a matrix, the listings that a cell merged downwards prolongs.
        self._above: dict[Column | None, list[Listing]] = {}

    def read(self) -> list[Listing]:
        listed = []
        for row in self._table.rows:
            if self._follower.follow(row) and (listings := self._listings_of(row)):
                listed.append(ListedRow(row, listings))
        self._statuses.warn_of_lines_that_cancel()
        read_lengths(self._table, listed, self._ledger)
        for row, listings in listed:
            accepted = [listing for listing in listings if listing.start]
            if accepted:
                for warning in row.line.take_warnings():
                    accepted[0].warn(warning)
        return [listing for _row, listings in listed for listing in listings]

    def _listings_of(self, row: TableRow) -> list[Listing]:
        listings = []
        for item in items_of(self._table, row, self._ledger):
            across = item.column if item.column and item.column.meaning in ACROSS else None
            channel = self._context.channel
            if across and across.meaning == ON_CHANNEL:
                channel = across.heading
            starts = self._starts.starts_of(row, across, item.time_text, channel)
            if across is None:
                starts = self._chain.completed(row, starts, channel)
            if across and item.goes_on and self._above.get(across):
                self._prolong(row, across, starts)
                continue
            standing = self._statuses.starts_that_stand(row, item.title, starts)
            if across and starts and not standing:
                self._ledger.note(row.line, across, Aside.CANCELLED.reason)
            self._above[across] = [self._listing(row, item, start, channel) for start in standing]
            listings += self._above[across]
        return listings

    def _prolong(self, row: TableRow, column: Column, starts: Sequence[Start]) -> None:
        """In a matrix, a cell merged downwards is one airing that fills several slots."""
        for listing, start in zip(self._above[column], starts, strict=False):
            if listing.end:
                listing.end = start.end_instant() or listing.end
        doubt = Message(
            "“%(text)s” is merged downwards, and was taken as one airing.",
            text=row.cell(column).line,
        )
        self._ledger.note(row.line, column, "↑", doubt)
        self._ledger.pass_over(row.line, Aside.CONTINUATION)

    def _listing(self, row: TableRow, item: Item, start: Start, channel: str) -> Listing:
        position = self._ledger.add_entry(row.line)
        if position > MOST_LISTINGS:
            raise ArchiveError(
                Message("A schedule can have at most %(count)s airings.", count=MOST_LISTINGS)
            )
        named = with_episode_of_row(self._table, row, item, self._ledger)
        listing = Listing(
            position,
            row.line.place,
            named.title,
            channel=channel,
            column=self._table.text_of(row, "column"),
            number=self._table.text_of(row, "number"),
            house_number=house_number_of(self._table, row, self._ledger),
            episode=named.episode,
            is_rerun=start.is_rerun or item.is_rerun or self._statuses.says_rerun(row),
            line=row.line,
            standalone_row=partial(_standalone_row, self._table, row, item, start, channel),
        )
        if start.refusal:
            listing.reject(start.refusal)
            return listing
        listing.start = start.moment()
        listing.end = start.end_instant()
        self._statuses.apply(row, listing, start)
        return listing


def _standalone_row(
    table: FoundTable, row: TableRow, item: Item, start: Start, channel: str
) -> list[tuple[str, str]]:
    """Return a listing as a row that needs no title above it. What was not read stays as typed."""
    typed_day = f"{table.text_of(row, 'date')} {table.text_of(row, 'weekday')}".strip()
    if item.column and item.column.meaning == ON_DAY:
        typed_day = item.column.heading
    typed_times = [
        table.text_of(row, "rerun_start") if start.is_rerun else "",
        item.time_text,
        table.text_of(row, "start"),
        table.text_of(row, "actual_start"),
    ]
    cells = {
        "日期": str(start.calendar_day or typed_day),
        "频道": channel,
        "播出时间": start.clock_on_its_day() or next(filter(None, typed_times), ""),
        "节目名称": item.title,
    }
    for column in table.columns:
        if column.meaning not in _RESOLVED:
            cells.setdefault(column.heading, row.cell(column).text)
    if start.end is not None and not table.column_for("end"):
        cells["结束时间"] = clock_text(start.end)
    if start.is_rerun:
        cells["首播或重播"] = "重播"
    return list(cells.items())
