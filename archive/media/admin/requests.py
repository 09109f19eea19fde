"""The pages of footage requests: sending one, deciding on it, and fetching its package."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.jobs.models import Job
from archive.jobs.queueing import latest_job
from archive.marc.received import clean_text
from archive.media.admin.byte_ranges import send_file
from archive.media.models import FootageRequest, Loan, RequestedShot, ShotList
from archive.media.requests import deciding
from archive.media.requests.access import DECIDE, SEND, may_open
from archive.media.requests.names import safe_stem
from archive.media.requests.packages import KEPT_FOR, PACKAGE, shots_with_events
from archive.media.requests.rights import Rights, rights_of
from archive.media.search_hits import keyframe_url, player_url
from archive.media.shots.events import Event, events_of
from archive.notation.messages import ArchiveError, Message
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import asked_page, posted_data, render_page, show_refusal, whole_number
from archive.web.permissions import may, require, user_of

_PAGE_SIZE = 50
_LONGEST_TEXT = 500
Decision = RequestedShot.Decision


@admin.register(FootageRequest)
class FootageRequestAdmin(ListOnlyAdmin):
    """The routes to the requests and their packages."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", list_view, "changelist"),
            ("new/<int:list_id>/", send_view, "send"),
            ("<int:pk>/", request_view, "change"),
            ("<int:pk>/package/", package_view, "package"),
        )


class RequestForm(forms.Form):
    """What a requester says about the shots."""

    purpose = forms.CharField(
        label=_("purpose of the footage"),
        max_length=_LONGEST_TEXT,
        help_text=_("The program or item that it is for. It is shown on each source's page."),
        widget=forms.TextInput(attrs={"autofocus": True}),
    )
    needed_on = forms.DateField(
        label=_("needed by"),
        initial=timezone.localdate,
        widget=forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d"),
    )
    handle_seconds = forms.IntegerField(
        label=_("handles in seconds"),
        initial=2,
        min_value=0,
        max_value=30,
        help_text=_("Each clip has so much more before and after its shot."),
    )

    def clean_purpose(self) -> str:
        """Return the purpose on one line."""
        if purpose := _one_line(self.cleaned_data["purpose"]):
            return purpose
        raise ValidationError(self.fields["purpose"].error_messages["required"])

    def clean_needed_on(self) -> date:
        """Refuse a day that has passed, which is most likely a slip."""
        day: date = self.cleaned_data["needed_on"]
        if day < timezone.localdate():
            raise ValidationError(gettext("That day has passed."))
        return day


def _one_line(text: str) -> str:
    return " ".join(clean_text(text).split())[:_LONGEST_TEXT]


def send_view(request: HttpRequest, list_id: int) -> HttpResponse:
    """Ask for the shots of a list, which may be a colleague's."""
    require(request, SEND)
    shot_list = get_object_or_404(ShotList, pk=list_id)
    form = RequestForm(posted_data(request))
    if form.is_valid():
        try:
            footage = deciding.send_request(user_of(request), shot_list, **form.cleaned_data)
        except ArchiveError as error:
            show_refusal(request, error)
        else:
            messages.success(request, gettext("Sent. Your home page will show the answer."))
            return redirect("admin:media_footagerequest_change", footage.pk)
    title = gettext("Request this footage")
    context = {"form": form, "shot_list": shot_list, "events": events_of(shot_list)}
    return render_page(request, "media/requests/send.html", title, **context)


def list_view(request: HttpRequest) -> HttpResponse:
    """List the person's own requests, or everybody's for one who decides. ``show`` narrows it."""
    if not may(request, DECIDE):
        require(request, SEND)
    own = FootageRequest.objects.filter(requester=user_of(request))
    choices: dict[str, tuple[str, QuerySet[FootageRequest]]] = {}
    if may(request, DECIDE):
        urgent_first = ("needed_on", "pk")
        undecided = deciding.undecided_requests().order_by(*urgent_first)
        undelivered = deciding.undelivered_requests().order_by(*urgent_first)
        choices["all"] = gettext("All requests"), FootageRequest.objects.order_by("-pk")
        choices["undecided"] = gettext("Awaiting approval"), undecided
        choices["undelivered"] = gettext("Approved, not yet delivered"), undelivered
    choices["own"] = gettext("My requests"), own.order_by("-pk")
    asked = request.GET.get("show", "")
    shown = asked if asked in choices else next(iter(choices))

    approved = Q(shots__decision=Decision.APPROVED)
    counted = choices[shown][1].annotate(
        undecided=Count("shots", filter=Q(shots__decision=Decision.UNDECIDED)),
        refused=Count("shots", filter=Q(shots__decision=Decision.REFUSED)),
        undelivered=Count("shots", filter=approved & Q(shots__delivered_at=None)),
        delivered=Count("shots", filter=approved & Q(shots__delivered_at__isnull=False)),
    )
    return render_page(
        request,
        "media/requests/list.html",
        gettext("Footage requests"),
        page=asked_page(request, counted.select_related("requester"), _PAGE_SIZE),
        labels={name: label for name, (label, _requests) in choices.items()},
        shown=shown,
    )


def _request_for(request: HttpRequest, pk: int) -> FootageRequest:
    footage = get_object_or_404(FootageRequest.objects.select_related("requester"), pk=pk)
    if not may_open(request.user, footage):
        raise PermissionDenied
    return footage


def _mark_as_seen(request: HttpRequest, footage: FootageRequest, news: str) -> None:
    if footage.news == news and footage.requester_id == request.user.pk:
        FootageRequest.objects.filter(pk=footage.pk, news=news).update(news="")


def request_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a request's shots and its package. A POST decides, delivers or withdraws."""
    # The request is read after its job. If that has ended, the request is as the job left it.
    job = latest_job(PACKAGE, pk)
    footage = _request_for(request, pk)
    if request.method == "POST":
        try:
            _act(request, footage)
        except ArchiveError as error:
            show_refusal(request, error)
        return redirect(request.path)

    # A package stays on the home page until it is fetched, or has been cleared.
    if not footage.package:
        _mark_as_seen(request, footage, FootageRequest.News.DELIVERED)
    _mark_as_seen(request, footage, FootageRequest.News.ANSWERED)
    rows = _rows(request, footage)
    return render_page(
        request,
        "media/requests/request.html",
        gettext("Footage request: %(name)s") % {"name": footage.name},
        footage=footage,
        rows=rows,
        decides=may(request, DECIDE),
        has_undecided=any(row.shot.decision == Decision.UNDECIDED for row in rows),
        **_delivery(footage, rows, job),
    )


def _act(request: HttpRequest, footage: FootageRequest) -> None:
    action = request.POST.get("action", "")
    user = user_of(request)
    if action == "deliver":
        deciding.deliver(footage)
        return
    if action == "withdraw":
        deciding.withdraw_request(footage)
        return
    require(request, DECIDE)
    shot = footage.shots.filter(pk=whole_number(request.POST.get("shot", ""))).first()
    if action == "approve_rest":
        deciding.approve_rest(footage, user)
    elif shot and action == "approve":
        deciding.approve(shot, user)
    elif shot and action == "refuse":
        deciding.refuse(shot, _one_line(request.POST.get("reason", "")), user)
    else:
        raise ArchiveError(Message("Reload the page and try again."))


@dataclass(frozen=True)
class _Row:
    """A requested shot. Only one who decides gets its ``rights``, and the ``loan`` of its tape."""

    shot: RequestedShot
    event: Event
    url: str
    picture: str
    rights: list[Rights]
    loan: Loan | None


def _rows(request: HttpRequest, footage: FootageRequest) -> list[_Row]:
    shots = shots_with_events(footage)
    rights, loans = {}, {}
    if may(request, DECIDE):
        rights = rights_of([shot.pick for shot, _event in shots], footage.needed_on, request.user)
        barcodes = {event.barcode for _shot, event in shots}
        lent = Loan.objects.filter(copy__barcode__in=barcodes, returned_at=None)
        loans = {loan.copy.barcode: loan for loan in lent.select_related("copy")}
    return [
        _Row(
            shot,
            event,
            url=player_url(event.at.media, event.start) if event.at else "",
            picture=keyframe_url(event.at.media, event.start) if event.at else "",
            rights=rights.get(shot.pick_id, []),
            loan=loans.get(event.barcode),
        )
        for shot, event in shots
    ]


def _delivery(footage: FootageRequest, rows: list[_Row], job: Job | None) -> dict[str, Any]:
    """Return what the page says of the package, and whether it offers to make one."""
    ready = [row.shot for row in rows if row.shot.decision == Decision.APPROVED and row.event.at]
    package = footage.package
    is_complete = package is not None and all(shot.clip_name for shot in ready)
    is_under_way = job is not None and job.is_pending
    is_due = bool(ready) and not is_complete and not footage.withdrawn_at
    context = {"job": job if is_due or is_under_way else None}
    status = package.stat() if package else None
    return context | {
        "offers_delivery": is_due and not is_under_way,
        "size": status.st_size if status else None,
        "kept_until": datetime.fromtimestamp(status.st_mtime, UTC) + KEPT_FOR if status else None,
    }


def package_view(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Send the package, or any range of it, so that a broken download can be resumed."""
    footage = _request_for(request, pk)
    if package := footage.package:
        try:
            response = send_file(
                request, package, "application/zip", f"{safe_stem(footage.name)}.zip"
            )
        except OSError as error:
            cause = error.strerror
        else:
            _mark_as_seen(request, footage, FootageRequest.News.DELIVERED)
            return response
    else:
        cause = gettext("This request has no package now. Open the request to make one.")
    # A redirect would be saved as the zip by a program that resumes downloads.
    page = render_page(request, "media/missing.html", gettext("Missing or unreadable"), cause=cause)
    page.status_code = 404
    return page
