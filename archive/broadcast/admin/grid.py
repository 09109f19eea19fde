"""The schedule's page, which has three views.

========  ===================================================
``day``   One day of several channels, drawn by ``lanes``
``week``  Seven days of one channel, drawn by ``lanes``
``list``  One day of one channel, listed by ``rundown``
========  ===================================================
"""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext

from archive.broadcast.admin.fields import asked_channel, asked_date
from archive.broadcast.admin.lanes import draw_days
from archive.broadcast.admin.links import LONG_GAP_SECONDS
from archive.broadcast.admin.rundown import rundown_of
from archive.broadcast.airings import mark_aired
from archive.broadcast.days import day_of
from archive.broadcast.models import Channel
from archive.notation.messages import ArchiveError
from archive.web.pages import render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of

_CHANNELS_SHOWN = 7
# Pixels for an hour.
_ZOOMS = (45, 90, 180, 360)
_USUAL_ZOOM = 90
_EXPORT_FORMS = [("xlsx", "Excel"), ("csv", "CSV"), ("xmltv", "XMLTV"), ("ics", "iCalendar")]


def grid_view(request: HttpRequest) -> HttpResponse:
    """Show the schedule. A POST marks the day's plan as aired."""
    require(request, "broadcast.view_airing")
    chosen = asked_channel(request)
    channel = chosen or Channel.objects.first()
    # While there are no channels, an unsaved one says when the day usually starts.
    today = (channel or Channel()).day_of(timezone.now())
    day = asked_date(request, "date", today)

    view = request.GET.get("view", "")
    page = None
    if channel and view in ("week", "list"):
        shown_channels = [channel]
    else:
        view = "day"
        page = _page_of_channels(request, chosen)
        shown_channels = list(page)
        if channel and channel not in shown_channels:
            channel = shown_channels[0]

    if request.method == "POST":
        # The day view marks every channel, and not only those on its page.
        channels = Channel.objects.all() if view == "day" else shown_channels
        return _mark_aired(request, channels, day)

    dates = _week_of(day) if view == "week" else [day]
    days = []
    for shown_channel in shown_channels:
        for shown_date in dates:
            days.append(day_of(shown_channel, shown_date))

    zoom = whole_number(request.GET.get("zoom", ""))
    context: dict[str, Any] = {
        "view": view,
        "channel": channel,
        "channels": Channel.objects.all(),
        "page": page,
        "date": day,
        "first": dates[0],
        "last": dates[-1],
        "onto": dates[-1] + timedelta(days=1),
        "earlier": day - timedelta(days=len(dates)),
        "later": day + timedelta(days=len(dates)),
        "forms": _EXPORT_FORMS,
        "zooms": _ZOOMS,
        "zoom": zoom if zoom in _ZOOMS else _USUAL_ZOOM,
        "long_gap": LONG_GAP_SECONDS,
    }
    back = request.get_full_path()
    if view == "list":
        context["entries"] = rundown_of(days[0], back)
    elif days:
        context["drawing"] = draw_days(days, back)
    return render_page(request, "broadcast/grid.html", f"{gettext('Schedule')} {day}", **context)


def _page_of_channels(request: HttpRequest, chosen: Channel | None) -> Page:
    """Return the page that was asked for, or else the one on which the chosen channel stands."""
    channels_before = Channel.objects.filter(pk__lt=chosen.pk).count() if chosen else 0
    number = request.GET.get("page") or channels_before // _CHANNELS_SHOWN + 1
    return Paginator(Channel.objects.all(), _CHANNELS_SHOWN).get_page(number)


def _week_of(day: date) -> list[date]:
    monday = day - timedelta(days=day.weekday())
    return [monday + timedelta(days=offset) for offset in range(7)]


def _mark_aired(request: HttpRequest, channels: Iterable[Channel], day: date) -> HttpResponse:
    require(request, "broadcast.change_airing")
    count = 0
    for channel in channels:
        try:
            count += mark_aired(channel, day, author=user_of(request))
        except ArchiveError as error:
            show_refusal(request, error)
    text = gettext("Marked as aired: %(count)s. What has not begun stays planned.")
    messages.success(request, text % {"count": count})
    return redirect(request.get_full_path())
