"""The player, and what its script reads and writes."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from archive.jobs.queueing import latest_job
from archive.marc.fields.levels import SEGMENT
from archive.media.admin.sound_choices import sound_choices
from archive.media.admin.transcript import recognition_offers
from archive.media.files.probing import PROBE, warnings_of
from archive.media.files.proxies import PROXY
from archive.media.models import MediaFile
from archive.media.shots import proposals
from archive.media.shots.clips import CLIP, request_clip
from archive.media.shots.detection import DETECT, request_detection
from archive.media.shots.marking import change_shot, log_shots, typed_frames, version_of
from archive.media.shots.placing import measured_files, place, placed_shots
from archive.notation.messages import ArchiveError, Message
from archive.programs.admin.program_page import program_for, program_page
from archive.programs.models import Program
from archive.programs.segments.hosts import hosts_of
from archive.web.pages import whole_number
from archive.web.permissions import may, require, user_of

_CLIPS_SHOWN = 10
# Every other action needs the permission to change the program.
_PERMISSIONS_BY_ACTION = {"clip": "media.add_clip", "detect": "media.add_mediafile"}


def player_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the player for one of a program's files.

    ``file`` names the file, ``frame`` where to open it, and ``track`` the captions to show, with
    their transcript. A program that was made from a segment plays from its host's file.
    """
    program = program_for(request, pk)
    require(request, "media.view_mediafile")
    files = list(program.media_files.order_by("pk"))
    context: dict[str, Any] = {
        "files": files,
        "media": None,
        "may_log": may(request, "programs.change_program") and not program.withdrawn_at,
    }
    if files:
        media = _choose_file(files, whole_number(request.GET.get("file", "")))
        context.update(_file_context(request, media))
    elif host := hosts_of([program]).get(program.pk):
        placed = place(host.span, measured_files(host.program))
        if placed:
            context.update(_file_context(request, placed.media), host=host, may_log=False)
            context["timing"] |= {"openAt": placed.start, "stopAt": placed.end}
    return program_page(request, program, "player", "media/player.html", **context)


def table_player(request: HttpRequest, program: Program) -> dict[str, Any] | None:
    """Return what the player beside the table of segments needs, if a file can be played."""
    playable = [media for media in measured_files(program) if media.is_playable]
    return _file_context(request, playable[0]) if playable else None


def _choose_file(files: list[MediaFile], asked_id: int) -> MediaFile:
    """Return the file that was asked for, or else the first that can be played, or the first."""
    for media in files:
        if media.pk == asked_id:
            return media
    for media in files:
        if media.is_playable:
            return media
    return files[0]


def _file_context(request: HttpRequest, media: MediaFile) -> dict[str, Any]:
    jobs = {kind: latest_job(kind, media.pk) for kind in (PROBE, PROXY, DETECT)}
    latest_clips = media.clips.order_by("-pk")[:_CLIPS_SHOWN]
    clip_jobs = {clip: latest_job(CLIP, clip.pk) for clip in latest_clips}
    offers = recognition_offers(media)
    all_jobs = [*jobs.values(), *clip_jobs.values(), *(offer["job"] for offer in offers)]
    # Read again after the jobs: if they have ended by now, the file is as they left it.
    media = get_object_or_404(MediaFile, pk=media.pk)

    # The page shows the first track, so the one that was asked for goes to the front.
    asked_track = whole_number(request.GET.get("track", ""))
    tracks = sorted(media.tracks.defer("original"), key=lambda track: track.pk != asked_track)

    timebase = media.timebase
    return {
        "media": media,
        "warnings": warnings_of(media),
        "jobs": jobs,
        "clips": list(clip_jobs.items()),
        "live": any(job and job.is_pending for job in all_jobs),
        "tracks": tracks,
        "offers": offers,
        "sound_choices": sound_choices(media),
        # For the page's scripts.
        "timing": {
            "rate": float(timebase.rate),
            "nominal": timebase.nominal,
            "dropFrame": timebase.drop_frame,
            "first": timebase.first,
            "frames": media.frame_count,
            "openAt": whole_number(request.GET.get("frame", "")),
        },
    }


def shots_view(request: HttpRequest, pk: int) -> JsonResponse:
    """Do what was posted, then answer with the file's shots and proposals as they now are.

    A refusal is answered in the same way, with its reason in ``error``.
    """
    require(request, "media.view_mediafile")
    media = get_object_or_404(MediaFile, pk=pk)
    error = ""
    if request.method == "POST":
        action = request.POST.get("action", "")
        require(request, _PERMISSIONS_BY_ACTION.get(action, "programs.change_program"))
        try:
            _act(request, media, action)
        except ArchiveError as refusal:
            error = refusal.message.render(gettext)
    answer = {"error": error, **_shots_and_proposals(media)}
    return JsonResponse(answer, json_dumps_params={"ensure_ascii": False})


def _act(request: HttpRequest, media: MediaFile, action: str) -> None:
    posted = request.POST
    author = user_of(request)
    # The shot or the proposal that is in the form, and which version of a shot that was.
    chosen_id = whole_number(posted.get("id", ""))
    seen = posted.get("seen", "")
    listed_ids = [whole_number(text) for text in posted.get("ids", "").split()]

    match action:
        case "log":
            log_shots(media, [_typed_shot(media, posted)], author=author)
        case "change":
            change_shot(media, chosen_id, seen, _typed_shot(media, posted), author=author)
        case "remove":
            change_shot(media, chosen_id, seen, None, author=author)
        case "describe":
            proposals.describe(media, chosen_id, _typed_shot(media, posted))
        case "accept":
            proposals.describe(media, chosen_id, _typed_shot(media, posted))
            proposals.accept(media, [chosen_id], author=author)
        case "accept_all":
            proposals.accept(media, listed_ids, author=author)
        case "accept_stories":
            stories = media.proposals.filter(pk__in=listed_ids, level=SEGMENT)
            proposals.accept(media, list(stories.values_list("pk", flat=True)), author=author)
        case "merge":
            proposals.merge_with_next(media, chosen_id)
        case "split":
            proposals.split(media, chosen_id, whole_number(posted.get("frame", "")))
        case "discard":
            proposals.discard(media, listed_ids)
        case "detect":
            request_detection(media)
        case "clip":
            start, end = _marked_frames(media, posted)
            request_clip(media, start, end)
        case _:
            raise ArchiveError(Message("Reload the page and try again."))


def _marked_frames(media: MediaFile, posted: QueryDict) -> tuple[int, int]:
    return typed_frames(media, posted.get("start", ""), posted.get("end", ""))


def _typed_shot(media: MediaFile, posted: QueryDict) -> tuple[int, int, str, str]:
    start, end = _marked_frames(media, posted)
    return start, end, posted.get("entry", ""), posted.get("description", "")


def _shots_and_proposals(media: MediaFile) -> dict[str, Any]:
    """Return the file's ``items`` in order, and how many of the program's shots lie in no file."""
    items: list[dict[str, Any]] = []
    unplaced = 0
    for shot, placed in placed_shots(media.program):
        if placed is None:
            unplaced += 1
        elif placed.media == media:
            items.append(
                {
                    "kind": "shot",
                    "id": shot.pk,
                    "start": placed.start,
                    "end": placed.end,
                    "entry": shot.entry,
                    "description": shot.descriptions[0] if shot.descriptions else "",
                    "span": shot.span,
                    "level": shot.level,
                    "seen": version_of(shot),
                }
            )
    proposed = media.proposals.order_by("start", "-end")
    for proposal in proposed.values("id", "start", "end", "entry", "description", "level"):
        items.append({"kind": "proposal", **proposal})
    items.sort(key=lambda item: item["start"])
    return {"items": items, "unplaced": unplaced}
