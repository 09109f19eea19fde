"""The addresses from which originals, proxies, pictures, clips and captions are fetched."""

import re
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from archive.media.admin.byte_ranges import send_file
from archive.media.captions.tracks import lines_of
from archive.media.captions.webvtt import as_srt, as_webvtt
from archive.media.files.pictures import keyframe
from archive.media.models import CaptionTrack, Clip, Document, MediaFile
from archive.media.requests.access import may_download_freely
from archive.notation.messages import ArchiveError
from archive.web.pages import download, render_page
from archive.web.permissions import require

# Whatever somebody uploaded is saved by the browser, never shown as a page of this site.
_DOWNLOAD = "application/octet-stream"


def _send(
    request: HttpRequest, locate: Callable[[], Path], content_type: str, save_as: str = ""
) -> HttpResponseBase:
    """Send a file to a person who may see media, or else a page that says why it cannot be read.

    ``locate`` is called only after the permission is checked, because it may fail or run ffmpeg.
    """
    require(request, "media.view_mediafile")
    try:
        return send_file(request, locate(), content_type, save_as)
    except ArchiveError as error:
        return _missing_page(request, error.message.render(gettext))
    except OSError as error:
        return _missing_page(request, error.strerror)


def _missing_page(request: HttpRequest, cause: str | None) -> HttpResponse:
    page = render_page(request, "media/missing.html", gettext("Missing or unreadable"), cause=cause)
    page.status_code = 404
    return page


def _require_free_downloading(request: HttpRequest) -> None:
    if not may_download_freely(request.user):
        raise PermissionDenied


def proxy(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Send the small copy of a media file that the player shows."""
    media = get_object_or_404(MediaFile, pk=pk)
    return _send(request, lambda: media.proxy, "video/mp4")


def track(request: HttpRequest, pk: int, number: int) -> HttpResponseBase:
    """Send one track of a media file's sound, which the player plays beside the proxy."""
    media = get_object_or_404(MediaFile, pk=pk)
    return _send(request, lambda: media.track_proxy(number), "audio/mp4")


def poster(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Send the picture that stands for a media file: a frame, or for sound its waveform."""
    media = get_object_or_404(MediaFile, pk=pk)
    content_type = "image/jpeg" if media.video_codec else "image/svg+xml"
    return _send(request, lambda: media.poster, content_type)


def frame(request: HttpRequest, pk: int, frame: int) -> HttpResponseBase:
    """Send the picture at a frame of a media file, counted from 0."""
    media = get_object_or_404(MediaFile, pk=pk)
    if frame >= media.frame_count:
        raise Http404
    # Sound may run on after the last picture.
    pictures = media.timebase.count_of(media.proxy_seconds or 0)
    last_picture = max(0, pictures - 1)
    return _send(request, lambda: keyframe(media, min(frame, last_picture)), "image/jpeg")


def original(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Send a media file as it was attached, to be saved."""
    require(request, "media.download_original")
    _require_free_downloading(request)
    media = get_object_or_404(MediaFile, pk=pk)
    return _send(request, media.existing_location, _DOWNLOAD, media.name)


def document(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Send the file of an attachment, to be saved."""
    found = get_object_or_404(Document, pk=pk)
    return _send(request, found.existing_location, _DOWNLOAD, found.name)


def clip(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Send a clip, to be saved under its file's name and its timecodes."""
    _require_free_downloading(request)
    found = get_object_or_404(Clip, pk=pk)
    stem = PurePosixPath(found.media.name).stem
    timecodes = re.sub("[:;]", "", str(found))
    return _send(request, lambda: found.location, "video/mp4", f"{stem}_{timecodes}.mp4")


def captions(request: HttpRequest, pk: int) -> HttpResponse:
    """Send a caption track as WebVTT for the player, with ``?srt`` as SRT, or with ``?original``
    as it came. Machine text came as no file, and has SRT in its place.
    """
    require(request, "media.view_mediafile")
    track = get_object_or_404(CaptionTrack, pk=pk)
    if "srt" in request.GET or ("original" in request.GET and track.is_machine_text):
        stem = PurePosixPath(track.name).stem
        return download(as_srt(lines_of(track)).encode("utf-8-sig"), f"{stem}.srt", _DOWNLOAD)
    if "original" in request.GET:
        return download(bytes(track.original), track.name, _DOWNLOAD)
    return HttpResponse(as_webvtt(lines_of(track)), "text/vtt; charset=utf-8")
