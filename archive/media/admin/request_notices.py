"""What other pages say of footage requests: the home page, and a program's overview."""

from typing import NamedTuple

from django.db.models import Count, Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext

from archive.media.models import FootageRequest, RequestedShot
from archive.media.requests.access import may_open
from archive.programs.models import Program
from archive.web.permissions import user_of

_MOST_NEWS = 10


class Notice(NamedTuple):
    """A request that has been answered, with how many of its shots were approved."""

    label: str
    shown_count: str
    url: str


class Use(NamedTuple):
    """A request that has been given shots of a program. ``url`` is empty if it is another's."""

    footage: FootageRequest
    shots: list[RequestedShot]
    url: str


def _url_of(footage: FootageRequest) -> str:
    return reverse("admin:media_footagerequest_change", args=[footage.pk])


def request_news(request: HttpRequest) -> list[Notice]:
    """Return the person's own requests whose answer or package they have not yet seen to."""
    unseen = FootageRequest.objects.filter(requester=user_of(request)).exclude(news="")
    counted = unseen.annotate(
        asked=Count("shots"),
        approved=Count("shots", filter=Q(shots__decision=RequestedShot.Decision.APPROVED)),
    )
    return [
        Notice(_news_of(each), f"{each.approved}/{each.asked}", _url_of(each))
        for each in counted.order_by("-pk")[:_MOST_NEWS]
    ]


def _news_of(footage: FootageRequest) -> str:
    if footage.package:
        return gettext("Footage ready to download: %(name)s") % {"name": footage}
    return gettext("Footage request answered: %(name)s") % {"name": footage}


def uses_panel(request: HttpRequest, program: Program) -> list[Use]:
    """Return where the program's footage has gone, the latest first."""
    delivered = RequestedShot.objects.filter(pick__program=program, delivered_at__isnull=False)
    uses: dict[int, Use] = {}
    for shot in delivered.select_related("pick", "request__requester").order_by("-request", "pk"):
        footage = shot.request
        url = _url_of(footage) if may_open(request.user, footage) else ""
        uses.setdefault(footage.pk, Use(footage, [], url)).shots.append(shot)
    return list(uses.values())
