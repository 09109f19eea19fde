"""Finding airings by when they were on air, and by their column or set."""

from datetime import date, datetime, time, timedelta

from django.db.models import Max, Q, QuerySet
from django.utils import timezone

from archive.broadcast.models import Airing
from archive.programs.models import Details, Program
from archive.programs.sets.marks import set_key_for
from archive.web.pages import whole_number

# The day on which summer time ends.
_LONGEST_DAY = timedelta(hours=25)


def listed_airings(*, with_cancelled: bool = False) -> QuerySet[Airing]:
    """Return the airings that lists and the grid show.

    Of a withdrawn program, those are only its plans, which somebody must still deal with.
    """
    airings = Airing.objects.filter(Q(program__withdrawn_at=None) | Q(status=Airing.Status.PLANNED))
    return airings if with_cancelled else airings.exclude(status=Airing.Status.CANCELLED)


def calendar_span(first: date, last: date) -> tuple[datetime, datetime]:
    """Return the midnights before the first day and after the last, on the station's clock."""
    zone = timezone.get_default_timezone()
    after = last + timedelta(days=1)
    return datetime.combine(first, time(), zone), datetime.combine(after, time(), zone)


def on_air(airings: QuerySet[Airing], instant: datetime) -> QuerySet[Airing]:
    """Narrow the airings to those on air at an instant.

    An airing includes its start, but not its end. One of unknown length is found only at its start.
    """
    return airings.filter(
        Q(end__gt=instant) | Q(start=instant, end=None),
        period_start__range=(instant - _longest_airing(), instant),
    )


def within(
    airings: QuerySet[Airing], since: datetime | None, until: datetime | None
) -> QuerySet[Airing]:
    """Narrow the airings to those that overlap a span, which may be open and excludes ``until``.

    An airing known only by its day overlaps every span of that day. One known only by month or
    year could overlap hundreds of days, and is found when the span holds its whole period.
    """
    precise = Q(time_precision__in=["time", "day"])
    vague = Q(time_precision__in=["month", "year"])
    if since:
        airings = airings.filter(period_start__gte=since - max(_longest_airing(), _LONGEST_DAY))
        precise &= Q(period_end__gt=since) | Q(period_start__gte=since)
        vague &= Q(period_start__gte=since)
    if until:
        airings = airings.filter(period_start__lt=until)
        vague &= Q(period_end__lte=until)
    return airings.filter(precise | vague)


def _longest_airing() -> timedelta:
    """Return how long before an instant an airing can have started, and still be on air.

    A lower bound on the start lets the index answer. Without it, the whole past is scanned.
    """
    seconds = Airing.objects.aggregate(most=Max("length_seconds"))["most"]
    return timedelta(seconds=seconds or 0)


def of_column(airings: QuerySet[Airing], name: str) -> QuerySet[Airing]:
    """Narrow the airings to a column's. One that names no column goes by its program's."""
    belongs = Q(column=name) | Q(column_2=name) | Q(column_3=name)
    members = Details.objects.filter(belongs).values("program")
    return airings.filter(Q(column=name) | Q(column="", program__in=members))


def of_set(airings: QuerySet[Airing], title: str) -> QuerySet[Airing]:
    """Narrow the airings to those of the sets with this title, or else of the set with this id."""
    key = set_key_for(title)
    if whole_number(title) and not Program.objects.filter(set_key=key).exists():
        return airings.filter(program__set=whole_number(title))
    return airings.filter(program__set_key=key, program__set_key__gt="")


def with_programs(airings: QuerySet[Airing]) -> QuerySet[Airing]:
    """Load each airing's program and channel with it, for a list, but not the program's record."""
    airings = airings.select_related("program", "channel")
    return airings.defer("program__marc", "program__original", "program__warnings")
