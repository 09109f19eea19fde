"""What aired when."""

from datetime import datetime, timedelta

from django.db.models import Max, Q, QuerySet

from archive.broadcast.models import Airing

# The longest day, when summer time ends.
_DAY = timedelta(hours=25)


def listed_airings() -> QuerySet[Airing]:
    return Airing.objects.filter(program__withdrawn_at=None)


def on_air(airings: QuerySet[Airing], instant: datetime) -> QuerySet[Airing]:
    """Start included, end excluded. One of unknown length is found only at its start."""
    return airings.filter(
        Q(end__gt=instant) | Q(start=instant, end=None),
        period_start__range=(instant - _longest(), instant),
    )


def within(
    airings: QuerySet[Airing], since: datetime | None, until: datetime | None
) -> QuerySet[Airing]:
    """Those that overlap a span, end excluded.

    An airing known only by its day overlaps every span of that day. One known only by month or
    year could overlap hundreds of days, and is found when the span holds its whole period.
    """
    precise = Q(time_precision__in=["time", "day"])
    vague = Q(time_precision__in=["month", "year"])
    if since:
        airings = airings.filter(period_start__gte=since - max(_longest(), _DAY))
        precise &= Q(period_end__gt=since) | Q(period_start__gte=since)
        vague &= Q(period_start__gte=since)
    if until:
        airings = airings.filter(period_start__lt=until)
        vague &= Q(period_end__lte=until)
    return airings.filter(precise | vague)


def _longest() -> timedelta:
    """A lower bound on the start lets the index answer; without it the whole past is scanned."""
    return timedelta(seconds=Airing.objects.aggregate(most=Max("length_seconds"))["most"] or 0)
