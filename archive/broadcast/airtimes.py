"""What aired when."""

from datetime import datetime, timedelta

from django.db.models import Max, Q, QuerySet

from archive.broadcast.models import Airing
from archive.programs.models import Details
from archive.programs.models.search import title_key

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


def of_column(airings: QuerySet[Airing], name: str) -> QuerySet[Airing]:
    """Aired in the column, or with none of their own and of a program that belongs to it."""
    belongs = Q(column=name) | Q(column_2=name) | Q(column_3=name)
    members = Details.objects.filter(belongs).values("program")
    return airings.filter(Q(column=name) | Q(column="", program__in=members))


def of_set(airings: QuerySet[Airing], title: str) -> QuerySet[Airing]:
    return airings.filter(program__set_key=title_key(title), program__set_key__gt="")


def with_programs(airings: QuerySet[Airing]) -> QuerySet[Airing]:
    """Ready to be listed, without loading each program's record."""
    airings = airings.select_related("program", "channel")
    return airings.defer("program__marc", "program__original", "program__warnings")
