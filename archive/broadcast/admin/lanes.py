"""Drawing broadcast days side by side, each as a lane of boxes on one scale of hours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from django.utils import timezone

from archive.broadcast.admin.links import airing_url, gap_url, rundown_url
from archive.broadcast.days import Day, Stretch
from archive.broadcast.models import Airing
from archive.broadcast.trouble import Standing, standings_of

_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class Box:
    """Something on the grid. Its texts are made here, since template filters are slow."""

    # Where it lies in its lane, in hours.
    style: str
    item: Airing | Stretch | None
    start: str
    end: str
    url: str = ""
    # For an airing: the class that marks its trouble, and the reasons for that.
    trouble: str = ""
    reasons: str = ""


@dataclass(frozen=True)
class Lane:
    """One channel's day, drawn from the instant ``top`` downwards."""

    day: Day
    url: str
    top: datetime
    airings: list[Box]
    # These have no time of day, and so no place in the lane.
    untimed: list[Airing]
    gaps: list[Box]
    overlaps: list[Box]
    gap_seconds: float
    uncleared_count: int
    now: Box | None


@dataclass(frozen=True)
class Drawing:
    """The lanes, with the height of their scale in ``hours`` and a mark for each hour."""

    lanes: list[Lane]
    hours: float
    marks: list[datetime]


def draw_days(days: Sequence[Day], back: str) -> Drawing:
    """Draw one or more days on a scale from the earliest hour at which any of them starts."""
    first_hour = min(day.channel.day_start for day in days)
    standings = standings_of(airing for day in days for airing in day.airings)
    lanes = []
    hours = 24.0
    for day in days:
        top = day.start - timedelta(hours=day.channel.day_start - first_hour)
        lanes.append(_lane(day, top, back, standings))
        hours = max(hours, (day.end - top) / _HOUR)
    # By the first lane's clock, which skips or repeats an hour as summer time changes.
    marks = [timezone.localtime(lanes[0].top + hour * _HOUR) for hour in range(int(hours))]
    return Drawing(lanes, hours, marks)


def _lane(day: Day, top: datetime, back: str, standings: Mapping[int, Standing]) -> Lane:
    def box(
        item: Airing | Stretch | None, start: datetime, end: datetime | None, url: str = ""
    ) -> Box:
        # What reaches beyond the day is drawn cut off, but labelled with its true times.
        drawn_start = max(start, day.start)
        drawn_end = min(end or start, day.end)
        offset = (drawn_start - top) / _HOUR
        height = (drawn_end - drawn_start) / _HOUR
        style = f"--top: {offset:.4f}; --height: {height:.4f}"
        return Box(style, item, _time_of_day(start), _time_of_day(end), url)

    airings, untimed = [], []
    for airing in day.airings:
        if airing.start:
            drawn = box(airing, airing.start, airing.end, airing_url(airing, back))
            airings.append(_with_trouble(drawn, standings[airing.pk]))
        else:
            untimed.append(airing)
    now = timezone.now()
    return Lane(
        day=day,
        url=rundown_url(day.channel, day.date),
        top=top,
        airings=airings,
        untimed=untimed,
        gaps=[box(gap, gap.start, gap.end, gap_url(day.channel, gap, back)) for gap in day.gaps],
        overlaps=[box(overlap, overlap.start, overlap.end) for overlap in day.overlaps],
        gap_seconds=sum(gap.seconds for gap in day.gaps),
        uncleared_count=sum(bool(standings[airing.pk].unanswered) for airing in day.airings),
        now=box(None, now, now) if day.start <= now < day.end else None,
    )


def _with_trouble(box: Box, standing: Standing) -> Box:
    if not standing.findings:
        return box
    classes = ["uncleared"] if standing.unanswered else []
    classes += ["no-material"] if standing.lacks_material else []
    return replace(box, trouble=" ".join(classes), reasons=" ".join(map(str, standing.findings)))


def _time_of_day(instant: datetime | None) -> str:
    if instant is None:
        return "?"
    return f"{instant.astimezone(timezone.get_default_timezone()):%H:%M:%S}"
