"""A program's Media tab: its files, their captions, and the files of its attachments."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext

from archive.jobs.models import Job
from archive.jobs.queueing import ensure_job, latest_job
from archive.marc.encodings.names import INPUT_ENCODINGS
from archive.media.captions.formats import LARGEST_MEGABYTES
from archive.media.captions.tracks import attach_captions, remove_captions
from archive.media.files.attaching import (
    accept_as_it_is,
    attach_media,
    detach_media,
    register_media,
)
from archive.media.files.documents import attach_document, remove_document
from archive.media.files.probing import PROBE, warnings_of
from archive.media.files.proxies import PROXY
from archive.media.files.roots import typed_path
from archive.media.files.sound_tracks import SoundTrack, sound_tracks_of
from archive.media.files.stated_lengths import mark_extract
from archive.media.models import CaptionTrack, MediaFile
from archive.media.quality.earlier import CHECK, request_check
from archive.notation.messages import ArchiveError, Message
from archive.programs.admin.program_page import program_for, program_page
from archive.programs.blocks.registry import BLOCKS
from archive.programs.models import Program
from archive.web.pages import show_refusal, whole_number
from archive.web.permissions import require, user_of

_MOST_IN_PANEL = 10
_MEGABYTE = 1024 * 1024


def media_panel(request: HttpRequest, program: Program) -> dict[str, Any]:
    """Return the context of ``media/panel.html``: the first files, and the first documents."""
    files = program.media_files.order_by("pk")[:_MOST_IN_PANEL]
    return {
        "files": [(media, warnings_of(media)) for media in files],
        "documents": program.documents.order_by("pk")[:_MOST_IN_PANEL],
    }


class _ListedFile(NamedTuple):
    """A media file, with the latest jobs that measured it, made its proxy and checked it."""

    media: MediaFile
    probe: Job | None
    proxy: Job | None
    check: Job | None
    warnings: list[str]

    @property
    def is_pending(self) -> bool:
        """Whether one of its jobs has yet to end."""
        jobs = (self.probe, self.proxy, self.check)
        return any(job and job.is_pending for job in jobs)

    @property
    def sound_tracks(self) -> list[SoundTrack]:
        """Its tracks of sound, once its proxy is made."""
        return sound_tracks_of(self.media)

    @property
    def lacks_proxy(self) -> bool:
        """Whether it is measured but cannot be played, with no job to wait for or to retry."""
        if self.media.is_playable or self.media.status != MediaFile.Status.READY:
            return False
        return self.proxy is None or self.proxy.status == Job.Status.DONE


def program_media(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a program's files and documents. A POST does one of the ``_ACTIONS``."""
    program = program_for(request, pk)
    require(request, "media.view_mediafile")
    if request.method == "POST":
        return _act(request, program)
    files = _listed_files(program)
    return program_page(
        request,
        program,
        "media",
        "media/program.html",
        files=files,
        live=any(file.is_pending for file in files),
        roots=list(settings.ARCHIVE_MEDIA_ROOTS),
        encodings=INPUT_ENCODINGS,
        documents=program.documents.select_related("attachment").order_by("pk"),
        attachments=BLOCKS["attachments"].rows(program),
    )


def _listed_files(program: Program) -> list[_ListedFile]:
    ids = list(program.media_files.order_by("pk").values_list("pk", flat=True))
    probes = {pk: latest_job(PROBE, pk) for pk in ids}
    proxies = {pk: latest_job(PROXY, pk) for pk in ids}
    checks = {pk: latest_job(CHECK, pk) for pk in ids}
    # Read after the jobs, so that the page never shows an ended job beside an old file.
    files = program.media_files.filter(pk__in=ids).order_by("pk")
    return [
        _ListedFile(
            media, probes[media.pk], proxies[media.pk], checks[media.pk], warnings_of(media)
        )
        for media in files
    ]


def _act(request: HttpRequest, program: Program) -> HttpResponse:
    name = _asked_action(request)
    action = _ACTIONS[name]
    require(request, action.permission)
    with _showing_failure(request):
        action.run(request, program, request.POST.get(name, ""))
    if "X-Upload" in request.headers:
        # The script that shows an upload's progress loads the page, and its messages, itself.
        return HttpResponse(status=204)
    return redirect(request.path)


def _asked_action(request: HttpRequest) -> str:
    for name in _ACTIONS:
        if name in request.POST:
            return name
    # The form for media files sends nothing but the files.
    return "upload"


@contextmanager
def _showing_failure(request: HttpRequest) -> Iterator[None]:
    """Turn a refusal, or a file that cannot be used, into a message on the next page.

    Each upload gets one of its own, so that one bad file costs no other.
    """
    try:
        yield
    except ArchiveError as error:
        show_refusal(request, error)
    except OSError as error:
        messages.error(request, gettext("A file could not be used: %(cause)s") % {"cause": error})


def _uploads(request: HttpRequest) -> list[UploadedFile]:
    uploads = request.FILES.getlist("file")
    if not uploads:
        raise ArchiveError(Message("Choose a file first."))
    return uploads


def _media_file(program: Program, media_id: str) -> MediaFile:
    return get_object_or_404(program.media_files, pk=whole_number(media_id))


# The actions. Each is given the value of the form field that asked for it.


def _upload(request: HttpRequest, program: Program, _value: str) -> None:
    for upload in _uploads(request):
        with _showing_failure(request):
            attach_media(program, upload.name or "", upload.chunks())


def _register(request: HttpRequest, program: Program, path: str) -> None:
    register_media(program, typed_path(path))


def _remove(request: HttpRequest, program: Program, media_id: str) -> None:
    detach_media(_media_file(program, media_id), author=user_of(request))
    messages.success(request, gettext("Removed."))


def _accept(request: HttpRequest, program: Program, media_id: str) -> None:
    accept_as_it_is(_media_file(program, media_id))


def _switch_extract(request: HttpRequest, program: Program, media_id: str) -> None:
    media = _media_file(program, media_id)
    mark_extract(media, not media.is_extract)


def _make_proxy(request: HttpRequest, program: Program, media_id: str) -> None:
    media = _media_file(program, media_id)
    ensure_job(PROXY, media.pk, media.subject)


def _check(request: HttpRequest, program: Program, media_id: str) -> None:
    request_check(_media_file(program, media_id))


def _add_captions(request: HttpRequest, program: Program, media_id: str) -> None:
    media = _media_file(program, media_id)
    for upload in _uploads(request):
        with _showing_failure(request):
            _add_caption_file(request, media, upload)


def _add_caption_file(request: HttpRequest, media: MediaFile, upload: UploadedFile) -> None:
    # One byte beyond the limit is enough for a file to be refused as too large.
    data = upload.read(LARGEST_MEGABYTES * _MEGABYTE + 1)
    encoding = request.POST.get("encoding", "")
    track, doubts = attach_captions(media, upload.name or "", data, encoding)
    for doubt in doubts:
        messages.warning(request, doubt.render(gettext))
    text = gettext("Captions read: %(count)s. The first is “%(text)s”.")
    messages.success(request, text % {"count": track.cues.count(), "text": track.cues.first()})


def _remove_captions(request: HttpRequest, program: Program, track_id: str) -> None:
    tracks = CaptionTrack.objects.filter(media__program=program)
    remove_captions(get_object_or_404(tracks, pk=whole_number(track_id)))


def _add_document(request: HttpRequest, program: Program, attachment_id: str) -> None:
    row_id = whole_number(attachment_id)
    author = user_of(request)
    for upload in _uploads(request):
        with _showing_failure(request):
            attach_document(program, row_id, upload.name or "", upload.chunks(), author=author)


def _remove_document(request: HttpRequest, program: Program, document_id: str) -> None:
    remove_document(get_object_or_404(program.documents, pk=whole_number(document_id)))


class _Action(NamedTuple):
    permission: str
    run: Callable[[HttpRequest, Program, str], None]


# By the name of the form field that asks for it.
_ACTIONS = {
    "upload": _Action("media.add_mediafile", _upload),
    "path": _Action("media.add_mediafile", _register),
    "remove": _Action("media.delete_mediafile", _remove),
    "accept": _Action("media.delete_mediafile", _accept),
    "extract": _Action("media.add_mediafile", _switch_extract),
    "proxy": _Action("media.add_mediafile", _make_proxy),
    "check": _Action("media.add_mediafile", _check),
    "captions": _Action("media.add_mediafile", _add_captions),
    "remove_captions": _Action("media.delete_mediafile", _remove_captions),
    "attachment": _Action("media.add_mediafile", _add_document),
    "remove_document": _Action("media.delete_mediafile", _remove_document),
}
