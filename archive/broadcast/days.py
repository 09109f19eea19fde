"""One channel's broadcast day, with its gaps and overlaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import F, Q

from archive.broadcast.airtimes import listed_airings, with_programs, within
from archive.broadcast.models import Airing, Channel


@dataclass(frozen=True)
class Stretch:
    """A gap, or the overlap of two ``airings``."""

    start: datetime
    end: datetime
    airings: tuple[Airing, ...] = ()

    @property
    def seconds(self) -> float:
        return round((self.end - self.start).total_seconds(), 3)


@dataclass(frozen=True)
class Day:
    """``airings`` has what reaches into the day, in order, and then those known only by date."""

    channel: Channel
    date: date
    start: datetime
    end: datetime
    airings: Sequence[Airing]
    gaps: Sequence[Stretch]
    overlaps: Sequence[Stretch]


def day_of(channel: Channel, day: date) -> Day:
    start, end = channel.window(day)
    nearby = within(listed_airings().filter(channel=channel), start, end)
    own = nearby.filter(Q(time_precision="time") | Q(time_precision="day", time_value=day))
    airings = list(with_programs(own).order_by(F("start").asc(nulls_last=True), "pk"))
    # One whose length is unknown covers nothing.
    covering = [
        Stretch(max(airing.start, start), min(airing.end, end), (airing,))
        for airing in airings
        if airing.start and airing.end and airing.end > airing.start
    ]
    return Day(channel, day, start, end, airings, _gaps(covering, start, end), _overlaps(covering))


def _gaps(covering: Sequence[Stretch], start: datetime, end: datetime) -> list[Stretch]:
    gaps, reached = [], start
    for stretch in [*covering, Stretch(end, end)]:
        gaps.append(Stretch(reached, stretch.start))
        reached = max(reached, stretch.end)
    return _worth_telling(gaps)


def _overlaps(covering: Sequence[Stretch]) -> list[Stretch]:
    overlaps = []
    running: list[Stretch] = []
    for later in covering:
        running = [earlier for earlier in running if earlier.end > later.start]
        overlaps += [
            Stretch(later.start, min(earlier.end, later.end), earlier.airings + later.airings)
            for earlier in running
        ]
        running.append(later)
    return _worth_telling(overlaps)


def _worth_telling(stretches: list[Stretch]) -> list[Stretch]:
    """Lengths have frames and start times do not, so less than a second is no fault."""
    return [stretch for stretch in stretches if stretch.seconds >= 1]
