"""The transcript beside the player: reading it, correcting it, and asking for machine text."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext

from archive.jobs.queueing import latest_job
from archive.media.captions.tracks import is_over_before, offset_of
from archive.media.models import CaptionTrack, Cue, MediaFile
from archive.media.recognition.asking import RECOGNISERS, TRANSCRIBER, choose_sound
from archive.media.recognition.sounds import sounds_of
from archive.media.recognition.transcripts import add_line, correct_line
from archive.notation.messages import ArchiveError, Message
from archive.web.pages import show_refusal, whole_number
from archive.web.permissions import require


def recognition_offers(media: MediaFile) -> list[dict[str, Any]]:
    """Return what ``media/transcript.html`` shows for each kind of text that suits a file."""
    offers = []
    for recogniser in RECOGNISERS.values():
        if recogniser.suits(media):
            extra = recogniser.extra
            sounds = sounds_of(media) if recogniser is TRANSCRIBER else []
            offers.append(
                {
                    "name": recogniser.kind.name,
                    "label": gettext(recogniser.kind.label),
                    "job": latest_job(recogniser.kind.name, media.pk),
                    "advice": "" if extra.is_installed() else extra.advice.render(gettext),
                    # The mix and its only track are no choice.
                    "sounds": sounds if len(sounds) > 2 else [],
                }
            )
    return offers


def recognise_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Queue the posted ``kind`` of machine text for a file, and go back to its transcript."""
    require(request, "media.add_mediafile")
    media = get_object_or_404(MediaFile, pk=pk)
    recogniser = RECOGNISERS.get(request.POST.get("kind", ""))
    try:
        if recogniser is TRANSCRIBER:
            choose_sound(media, request.POST.get("sound", ""))
        if recogniser:
            recogniser.request(media)
    except ArchiveError as error:
        show_refusal(request, error)
    player = reverse("admin:media_mediafile_player", args=[media.program_id])
    frame = whole_number(request.POST.get("frame", ""))
    earlier = media.tracks.filter(source=recogniser.source).last() if recogniser else None
    return redirect(f"{player}?file={media.pk}&frame={frame}&track={earlier.pk if earlier else ''}")


def lines_view(request: HttpRequest, pk: int) -> JsonResponse:
    """Answer with a track's lines. A POST corrects or adds one, and answers with that alone.

    A refusal is answered with its reason in ``error``.
    """
    require(request, "media.view_mediafile")
    track = get_object_or_404(CaptionTrack.objects.defer("original"), pk=pk)
    offset = offset_of(track)
    if request.method == "POST":
        require(request, "programs.change_program")
        try:
            return JsonResponse({"line": _as_json(_save(request, track), offset)})
        except ArchiveError as refusal:
            return JsonResponse({"error": refusal.message.render(gettext)})
    answer = {
        "lines": [
            _as_json(cue, offset) for cue in track.cues.all() if not is_over_before(offset, cue)
        ],
        "isMachineText": track.is_machine_text,
        "remarks": " ".join(Message.from_json(each).render(gettext) for each in track.remarks),
    }
    return JsonResponse(answer, json_dumps_params={"ensure_ascii": False})


def _save(request: HttpRequest, track: CaptionTrack) -> Cue:
    posted = request.POST
    text = posted.get("text", "")
    if "id" in posted:
        return correct_line(track, whole_number(posted.get("id", "")), posted.get("seen", ""), text)
    timebase = track.media.timebase
    frame = min(whole_number(posted.get("frame", "")), track.media.frame_count - 1)
    return add_line(track, timebase.seconds(frame), text)


def _as_json(cue: Cue, offset: float) -> dict[str, Any]:
    return {
        "id": cue.pk,
        "start": max(0, cue.start - offset),
        "end": cue.end - offset,
        "text": cue.text,
        "isCorrected": cue.is_corrected,
        "machineText": cue.machine_text,
    }
