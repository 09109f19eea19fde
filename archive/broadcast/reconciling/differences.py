"""The report of how what aired differs from what was planned."""

from datetime import date

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from archive.broadcast.airtimes import calendar_span, listed_airings, with_programs
from archive.broadcast.models import Airing
from archive.broadcast.reconciling.as_run import start_of
from archive.tables.writing import Cell, Table

_SLIGHT_SECONDS = 60


def differences(first: date, last: date) -> Table:
    """List the past airings of these calendar days that did not go as planned, by channel.

    One that aired without a plan is listed only if its channel had a plan for that day. Those
    that were off by less than a minute come last.
    """
    start, end = calendar_span(first, last)
    timed = listed_airings(with_cancelled=True).filter(start__isnull=False, channel__isnull=False)
    past = timed.filter(period_start__gte=start, period_start__lt=min(end, timezone.now()))
    had_a_plan = past.filter(~Q(status=Airing.Status.AIRED) | ~Q(planned_time=""))
    planned_days = {_day_of(airing) for airing in had_a_plan.select_related("channel").iterator()}

    headings = [
        _("program"),
        _("channel"),
        _("difference"),
        _("planned time"),
        _("actual start time"),
        _("seconds late"),
    ]
    rows: list[list[Cell]] = []
    for airing in with_programs(past).order_by("channel", "period_start", "pk").iterator():
        if _day_of(airing) in planned_days and (row := _row_of(airing)):
            rows.append(row)
    rows.sort(key=lambda row: isinstance(row[-1], int) and abs(row[-1]) < _SLIGHT_SECONDS)
    return Table(headings, rows)


def _day_of(airing: Airing) -> tuple[int, date]:
    assert airing.channel is not None
    return airing.channel.pk, airing.channel.day_of(start_of(airing))


def _row_of(airing: Airing) -> list[Cell] | None:
    named: list[Cell] = [airing.title, str(airing.channel)]
    if airing.status == Airing.Status.CANCELLED:
        return [*named, _("Cancelled"), airing.when, None, None]
    if airing.status == Airing.Status.PLANNED:
        return [*named, _("Not yet confirmed"), airing.when, None, None]
    planned = airing.planned_start
    if planned is None:
        return [*named, _("Not planned"), None, airing.when, None]
    seconds = round((start_of(airing) - planned).total_seconds())
    if not seconds:
        return None
    planned_text = f"{timezone.localtime(planned):%Y-%m-%d %H:%M:%S}"
    return [*named, _("Late") if seconds > 0 else _("Early"), planned_text, airing.when, seconds]
