"""The demo's licences, and its fortnight of airings around today.

All of it is planned first. Yesterday's film channel then gets an as-run log, and the rest of the
past is marked as aired.
"""

import io
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from django.utils import timezone

from archive.broadcast.channels import require_channel
from archive.broadcast.days import day_of
from archive.broadcast.licences.editing import save_licence
from archive.broadcast.models import Airing, Channel, Licence
from archive.broadcast.planning.serials import SerialPlan, propose_serial
from archive.broadcast.store.changes import Change, altered, new_airing, store_changes
from archive.broadcast.timing import own_length, spelled
from archive.exchange.imports.schedules.importing import ScheduleImporter
from archive.exchange.models import ImportBatch
from archive.programs.models import Program
from archive.programs.station_time import read_moment
from archive.station.demo import bulletins
from archive.station.demo.lineups import FILM_CHANNEL, LINEUPS
from archive.station.demo.serial import FIRST_SERIAL
from archive.tables.writing import Cell, Table, as_csv

_DAYS_AROUND = 7
_FILLER = "广告"
# What yesterday's log lacks, so that cancelling it is on offer.
_DROPPED = "影视快讯"
_LOG_HEADINGS = ["日期", "频道", "实际播出时间", "实际时长", "素材ID", "节目名称"]


class _Terms(NamedTuple):
    """The terms of a program's licence. ``runs`` is ``None`` if they are not limited."""

    serial: int
    days_left: int
    runs: int | None
    contract: str


_LICENCES = [
    _Terms(serial=5, days_left=20, runs=None, contract="QC-0317"),
    _Terms(serial=6, days_left=200, runs=5, contract="QC-0402"),
    _Terms(serial=7, days_left=200, runs=4, contract="QC-0402"),
]


def add_licences(by_serial: Mapping[int, Program]) -> None:
    """License the bought programs for the film channel. One licence is about to expire."""
    today = timezone.localdate()
    licences = [
        Licence(
            program=by_serial[terms.serial],
            starts_on=today - timedelta(days=300),
            ends_on=today + timedelta(days=terms.days_left),
            runs=terms.runs,
            reference=terms.contract,
        )
        for terms in _LICENCES
    ]
    of_serial = Licence(
        set=by_serial[FIRST_SERIAL].set,
        starts_on=today - timedelta(days=30),
        ends_on=today + timedelta(days=335),
        runs=2,
        free_rerun_hours=24,
        reference="QC-0511",
    )
    for licence in [*licences, of_serial]:
        save_licence(licence, [require_channel(FILM_CHANNEL)])


def add_airings(by_serial: Mapping[int, Program]) -> None:
    """Fill both channels from a week ago to a week ahead."""
    today = timezone.localdate()
    first_day = today - timedelta(days=_DAYS_AROUND)
    airings = list(_serial(by_serial[FIRST_SERIAL], first_day))
    for channel in map(require_channel, LINEUPS):
        for number in range(2 * _DAYS_AROUND + 1):
            airings += _lineup(channel, first_day + timedelta(days=number), number, by_serial)

    films, yesterday = require_channel(FILM_CHANNEL), today - timedelta(days=1)
    changes = []
    for airing in airings:
        is_logged = airing.channel == films and airing.time_value == yesterday
        has_aired = airing.start is not None and airing.start < timezone.now() and not is_logged
        changes.append(Change(None, altered(airing, status="aired") if has_aired else airing))
    store_changes(changes, author=None, reason="demo")
    _import_log(films, yesterday)


def _instant(day: date, clock: str) -> datetime:
    instant = read_moment(f"{day} {clock}").instant
    assert instant is not None
    return instant


def _serial(first_episode: Program, first_day: date) -> Iterator[Airing]:
    assert first_episode.set is not None
    plan = SerialPlan(
        first_episode.set,
        require_channel(FILM_CHANNEL),
        _instant(first_day, "19:35"),
        per_day=2,
        break_seconds=180,
        column="黄金剧场",
        rerun_time=time(9),
    )
    return (change.after for change in propose_serial(plan).changes if change.after)


def _lineup(
    channel: Channel, day: date, day_number: int, by_serial: Mapping[int, Program]
) -> Iterator[Airing]:
    """Yield a day's airings. Advertisements fill what a catalogued program leaves of its slot."""
    for slot, following in pairwise(LINEUPS[channel.name]):
        if not slot.turns:
            continue
        start, end = _instant(day, slot.start), _instant(day, following.start)
        turn = slot.turns[day_number % len(slot.turns)]
        if turn == bulletins.COLUMN and day_number < bulletins.DAYS:
            turn = bulletins.FIRST_SERIAL + day_number
        title = turn if isinstance(turn, str) else _FILLER
        if isinstance(turn, int):
            airing = new_airing(
                by_serial[turn], channel, spelled(start), column=slot.column, is_fixed=slot.is_fixed
            )
            yield airing
            start = airing.end or end
        if start < end:
            length = own_length((end - start).total_seconds(), None)
            is_fixed = slot.is_fixed and title != _FILLER
            yield new_airing(
                None, channel, spelled(start), listed_title=title, length=length, is_fixed=is_fixed
            )


def _import_log(channel: Channel, day: date) -> None:
    """Import a playout log that runs a few seconds behind the plan."""
    rows: list[list[Cell]] = []
    for number, plan in enumerate(day_of(channel, day).airings):
        if plan.start and plan.status == Airing.Status.PLANNED and plan.title != _DROPPED:
            start = timezone.localtime(plan.start) + timedelta(seconds=2 + number // 4)
            timecode = f"{start:%H:%M:%S}:{number * 7 % 25:02}"
            length = own_length(plan.length_seconds, None)
            rows.append([str(day), channel.name, timecode, length, f"QC{number:04}", plan.title])
    name = "播出日志（虚构） Invented as-run log.csv"
    importer = ScheduleImporter(
        ImportBatch.objects.create(name=name, kind=ImportBatch.Kind.SCHEDULE)
    )
    importer.import_file(io.BytesIO(as_csv(Table(_LOG_HEADINGS, rows))), name)
    importer.finish()
