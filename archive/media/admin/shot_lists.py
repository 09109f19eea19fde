"""Lists of collected shots. Everybody may keep some, and read those of others."""

from dataclasses import dataclass

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from archive.jobs.models import Job
from archive.jobs.queueing import latest_job
from archive.marc.received import clean_text
from archive.media.models import Clip, MediaFile, ShotList
from archive.media.requests.access import may_download_freely
from archive.media.search_hits import keyframe_url, player_url
from archive.media.shots.clips import CLIP, request_clip
from archive.media.shots.edl import as_edl
from archive.media.shots.events import Event, as_table, events_of
from archive.media.shots.lists import collect, collect_stretch, move_pick
from archive.media.shots.marking import typed_frames
from archive.notation.lengths import parse_span
from archive.notation.messages import ArchiveError
from archive.programs.admin.program_page import program_for
from archive.tables.writing import as_csv
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import download, render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of

_OTHERS_SHOWN = 30
_LONGEST_NAME = 100


@admin.register(ShotList)
class ShotListAdmin(ListOnlyAdmin):
    """The routes to the shot lists, and to the button that collects a shot."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", list_view, "changelist"),
            ("<int:pk>/", list_view, "change"),
            ("collect/<int:pk>/", require_POST(collect_view), "collect"),
            ("stretch/<int:pk>/", require_POST(stretch_view), "stretch"),
        )


def collect_view(request: HttpRequest, pk: int) -> JsonResponse:
    """Add the program's shot at ``span`` to the person's current list.

    The answer holds the ``text`` that replaces the button, and on success the list's ``url``.
    """
    program = program_for(request, pk)
    try:
        shots = collect(user_of(request), program, parse_span(request.POST.get("span", "")))
    except ArchiveError as error:
        return JsonResponse({"text": error.message.render(gettext)})
    return _collected(shots)


def stretch_view(request: HttpRequest, pk: int) -> JsonResponse:
    """Add the stretch of a file at ``span`` to the person's list, and answer as for a shot."""
    require(request, "media.view_mediafile")
    media = get_object_or_404(MediaFile, pk=pk)
    in_point, _dash, out_point = request.POST.get("span", "").partition("-")
    try:
        start, end = typed_frames(media, in_point, out_point)
    except ArchiveError as error:
        return JsonResponse({"text": error.message.render(gettext)})
    entry = _posted_name(request, "entry")
    return _collected(collect_stretch(user_of(request), media, start, end, entry))


def _collected(shots: ShotList) -> JsonResponse:
    url = reverse("admin:media_shotlist_change", args=[shots.pk])
    return JsonResponse({"text": f"✓ {shots} ({shots.picks.count()})", "url": url})


def list_view(request: HttpRequest, pk: int = 0) -> HttpResponse:
    """Show a list, or without ``pk`` the person's current one. A POST changes it.

    With ``?format=edl`` or ``?format=csv``, the list is sent as a file instead.
    """
    require(request, "programs.view_program")
    lists = ShotList.objects.select_related("owner").order_by("-chosen_at", "-pk")
    own = list(lists.filter(owner=user_of(request)))
    shot_list = None
    if pk:
        shot_list = get_object_or_404(lists, pk=pk)
    elif own:
        shot_list = own[0]
    events = events_of(shot_list) if shot_list else []

    file_format = request.GET.get("format")
    try:
        if request.method == "POST":
            return _act(request, shot_list, events)
        if shot_list and file_format == "edl":
            edl = as_edl(shot_list.name, events)
            return download(edl, f"{shot_list}.edl", "text/plain; charset=utf-8")
        if shot_list and file_format == "csv":
            return download(as_csv(as_table(events)), f"{shot_list}.csv", "text/csv; charset=utf-8")
    except ArchiveError as error:
        show_refusal(request, error)
        return redirect(request.path)

    return render_page(
        request,
        "media/shot_list.html",
        gettext("Shot lists"),
        shot_list=shot_list,
        own=own,
        offers_clips=may_download_freely(request.user),
        others=lists.exclude(owner=user_of(request))[:_OTHERS_SHOWN],
        rows=[_row_of(event) for event in events],
        seconds=sum(event.timebase.seconds(event.end - event.start) for event in events),
    )


@dataclass(frozen=True)
class _Row:
    """A collected shot. One that is only on tape has nothing but its ``event``."""

    event: Event
    url: str = ""
    picture: str = ""
    clip: Clip | None = None
    # The job that cuts the clip.
    job: Job | None = None


def _row_of(event: Event) -> _Row:
    placed = event.at
    if not placed:
        return _Row(event)
    clip = Clip.objects.filter(media=placed.media, start=event.start, end=event.end).first()
    return _Row(
        event,
        url=player_url(placed.media, placed.start),
        picture=keyframe_url(placed.media, placed.start),
        clip=clip,
        job=latest_job(CLIP, clip.pk) if clip else None,
    )


def _act(request: HttpRequest, shot_list: ShotList | None, events: list[Event]) -> HttpResponse:
    """Do what the pressed button's value says: an action, and for a shot its id, as in ``up 7``."""
    action, _space, pick_id = request.POST.get("action", "new").partition(" ")
    events_by_pick = {event.pick.pk: event for event in events}
    event = events_by_pick.get(whole_number(pick_id))

    # Anybody may start a list, and a clip may be cut from a colleague's. The rest is the owner's.
    if action == "new" or shot_list is None:
        name = _posted_name(request) or gettext("My shots")
        shot_list = ShotList.objects.create(
            name=name, owner=user_of(request), chosen_at=timezone.now()
        )
    elif action == "clip":
        require(request, "media.add_clip")
        if event and event.at:
            request_clip(event.at.media, event.start, event.end)
    elif shot_list.owner != request.user:
        raise PermissionDenied
    elif action == "delete":
        shot_list.delete()
        return redirect("admin:media_shotlist_changelist")
    elif action in ("choose", "rename"):
        shot_list.name = _posted_name(request) or shot_list.name
        if action == "choose":
            shot_list.chosen_at = timezone.now()
        shot_list.save()
    elif event and action == "remove":
        event.pick.delete()
    elif event:
        move_pick(event.pick, -1 if action == "up" else 1)
    return redirect("admin:media_shotlist_change", shot_list.pk)


def _posted_name(request: HttpRequest, box: str = "name") -> str:
    words = clean_text(request.POST.get(box, "")).split()
    return " ".join(words)[:_LONGEST_NAME]
