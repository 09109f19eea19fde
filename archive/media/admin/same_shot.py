"""The page that shows where else a shot is."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext

from archive.jobs.queueing import latest_job
from archive.media.models import MediaFile
from archive.media.same_shot.finding import Find, find_same_shot
from archive.media.same_shot.fingerprinting import FINGERPRINT, request_fingerprint
from archive.media.same_shot.overlays import Cleaner, cleaner_copies
from archive.notation.messages import ArchiveError, Message
from archive.programs.admin.program_page import program_for, program_page
from archive.web.pages import whole_number
from archive.web.permissions import require


def same_shot_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the other files that hold the footage at ``frame``. A POST queues the fingerprint."""
    require(request, "media.view_mediafile")
    media = get_object_or_404(MediaFile, pk=pk)
    program = program_for(request, media.program_id)
    if request.method == "POST":
        require(request, "media.add_mediafile")
        request_fingerprint(media)
        return redirect(request.get_full_path())

    context: dict[str, Any] = {"media": media}
    try:
        frame = _asked_frame(request)
        answer = find_same_shot(media, frame)
    except ArchiveError as error:
        context["refusal"] = error.message.render(gettext)
    else:
        verdicts = cleaner_copies(answer.finds)
        context |= {
            "answer": answer,
            "frame": frame,
            "timecode": media.timebase.timecode(frame),
            "rows": list(map(_row, answer.finds, verdicts)),
            "job": latest_job(FINGERPRINT, media.pk),
        }
    return program_page(request, program, "player", "media/same_shot.html", **context)


def _asked_frame(request: HttpRequest) -> int:
    text = request.GET.get("frame", "0")
    frame = whole_number(text)
    if frame == 0 and set(text) != {"0"}:
        raise ArchiveError(Message("The file has no picture at that time."))
    return frame


def _row(find: Find, cleaner: Cleaner) -> dict[str, Any]:
    ours, theirs = find.ours.timebase, find.media.timebase
    alignment = find.alignment
    return {
        "media": find.media,
        "frame": alignment.frame,
        "timecode": theirs.timecode(alignment.frame),
        "span": f"{theirs.timecode(find.start)} – {theirs.timecode(find.end)}",
        "our_span": f"{ours.timecode(alignment.start)} – {ours.timecode(alignment.end)}",
        "length": ours.length(alignment.end - alignment.start),
        "moves_alike": alignment.moves_alike,
        "cleaner": cleaner,
    }
