"""The grid's Export menu: the schedule as a file, and the addresses of its feeds."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from archive.broadcast.admin.fields import asked_channel, asked_date
from archive.broadcast.api.feeds import feed_token_of
from archive.broadcast.models import Channel
from archive.broadcast.schedules.writing import FORMS, write_schedule
from archive.notation.messages import ArchiveError
from archive.web.pages import download, render_page, show_refusal
from archive.web.permissions import require, user_of


def schedule_download(request: HttpRequest) -> HttpResponse:
    """Give the schedule of some days as a file. By default it is today's, as a workbook."""
    require(request, "broadcast.view_airing")
    first = asked_date(request, "from", timezone.localdate())
    last = asked_date(request, "to", first)
    form = request.GET.get("format", "")
    if form not in FORMS:
        form = "xlsx"
    try:
        data, _count = write_schedule(form, first, last, asked_channel(request))
    except ArchiveError as error:
        show_refusal(request, error)
        return redirect("admin:broadcast_airing_grid")
    suffix, media_type = FORMS[form]
    return download(data, f"schedule-{first}-{last}.{suffix}", media_type)


def feeds_view(request: HttpRequest) -> HttpResponse:
    """Show the addresses, with this person's feed token, from which the schedule can be fetched."""
    require(request, "broadcast.view_airing")
    token = feed_token_of(user_of(request))
    feeds = []
    for name in ["", *Channel.objects.values_list("name", flat=True)]:
        query = urlencode({"channel": name, "token": token} if name else {"token": token})
        paths = [f"{reverse(route)}?{query}" for route in ("feed-xmltv", "feed-ics")]
        feeds.append((name, *map(request.build_absolute_uri, paths)))
    return render_page(request, "broadcast/feeds.html", gettext("Feeds"), feeds=feeds)
