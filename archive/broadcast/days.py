"""One channel's broadcast day, with its gaps and overlaps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import F, Q

from archive.broadcast.airtimes import listed_airings, with_programs, within
from archive.broadcast.models import Airing, Channel


@dataclass(frozen=True)
class Stretch:
    """A span of a day with the ``airings`` that fill it: none in a gap, and two in an overlap."""

    start: datetime
    end: datetime
    airings: tuple[Airing, ...] = ()

    @property
    def seconds(self) -> float:
        return round((self.end - self.start).total_seconds(), 3)


@dataclass(frozen=True)
class Day:
    """One channel's broadcast day.

    ``airings`` holds those that reach into the day, in order, and then those known only by date.
    """

    channel: Channel
    date: date
    start: datetime
    end: datetime
    airings: Sequence[Airing]
    gaps: Sequence[Stretch]
    overlaps: Sequence[Stretch]


def day_of(channel: Channel, day: date) -> Day:
    """Return what a channel airs on a broadcast day, with the gaps and overlaps that result."""
    start, end = channel.window(day)
    nearby = within(listed_airings().filter(channel=channel), start, end)
    # A calendar day touches two broadcast days. An airing known only by date goes in one of them.
    own = nearby.filter(Q(time_precision="time") | Q(time_precision="day", time_value=day))
    airings = list(with_programs(own).order_by(F("start").asc(nulls_last=True), "pk"))

    covered = []
    for airing in airings:
        # One whose length is unknown covers nothing.
        if airing.start and airing.end and airing.end > airing.start:
            covered.append(Stretch(max(airing.start, start), min(airing.end, end), (airing,)))
    return Day(
        channel=channel,
        date=day,
        start=start,
        end=end,
        airings=airings,
        gaps=_gaps(covered, start, end),
        overlaps=_overlaps(covered),
    )


def overlaps_among(airings: Iterable[Airing]) -> list[Stretch]:
    """Return where any two of one channel's airings are on air together. They may be unsaved."""
    covered = [
        Stretch(each.start, each.end, (each,)) for each in airings if each.start and each.end
    ]
    return _overlaps(sorted(covered, key=lambda stretch: stretch.start))


def _gaps(covered: Sequence[Stretch], start: datetime, end: datetime) -> list[Stretch]:
    gaps = []
    covered_until = start
    for stretch in covered:
        if stretch.start > covered_until:
            gaps.append(Stretch(covered_until, stretch.start))
        covered_until = max(covered_until, stretch.end)
    gaps.append(Stretch(covered_until, end))
    return _worth_telling(gaps)


def _overlaps(covered: Sequence[Stretch]) -> list[Stretch]:
    overlaps = []
    still_on_air: list[Stretch] = []
    for later in covered:
        still_on_air = [earlier for earlier in still_on_air if earlier.end > later.start]
        for earlier in still_on_air:
            end = min(earlier.end, later.end)
            overlaps.append(Stretch(later.start, end, earlier.airings + later.airings))
        still_on_air.append(later)
    return _worth_telling(overlaps)


def _worth_telling(stretches: list[Stretch]) -> list[Stretch]:
    """Lengths have frames and start times do not, so less than a second is no fault."""
    return [stretch for stretch in stretches if stretch.seconds >= 1]
