"""Attaching a caption file to the media files of the same name that lie beside it."""

import re
from collections.abc import Sequence

from archive.media.captions.formats import LARGEST_MEGABYTES
from archive.media.captions.tracks import attach_captions
from archive.media.files.roots import locate
from archive.media.models import Arrival, MediaFile
from archive.notation.messages import ArchiveError, Message

_MEGABYTE = 1024 * 1024
_LANGUAGE = re.compile(r"\.(?:[a-z]{2,3}(?:[-_][a-z]{2,4})?|简体|繁体|中文|英文|中英)$")


def stem_of(path: str) -> str:
    """Return the path without its suffix, in small letters, as Windows compares names."""
    return path.rpartition(".")[0].lower()


def stems_meant_by(caption_path: str) -> list[str]:
    """Return the stems of the media that a caption file may be for: a.zh.srt is for a.zh or a."""
    stem = stem_of(caption_path)
    return [stem, _LANGUAGE.sub("", stem)]


def attach_beside(arrival: Arrival, media_paths: Sequence[str]) -> None:
    """Attach the captions to these registered files, and store what came of it.

    They wait until the files are measured, because a timecode decides how their times are read.
    """
    files = list(MediaFile.objects.filter(root=arrival.root, path__in=media_paths).order_by("pk"))
    measured = [media for media in files if media.status == MediaFile.Status.READY]
    failed = [media for media in files if media.status == MediaFile.Status.FAILED]
    if not measured or len(measured) + len(failed) < len(files):
        waiting = Message("It waits for its media file to be measured.")
        arrival.move_to(Arrival.State.SETTLING, waiting)
        return
    with locate(arrival.root, arrival.path).open("rb") as file:
        # One byte beyond the limit is enough for a file to be refused as too large.
        data = file.read(LARGEST_MEGABYTES * _MEGABYTE + 1)
    arrival.media = measured[0]
    notes = []
    try:
        for media in measured:
            notes += _attach(media, arrival.name, data)
    except ArchiveError as error:
        arrival.move_to(Arrival.State.PASSED_OVER, error.message)
    else:
        arrival.move_to(Arrival.State.TAKEN, *notes)


def _attach(media: MediaFile, name: str, data: bytes) -> list[Message]:
    """Captions that somebody has added by hand are never replaced."""
    if media.tracks.filter(name=name).exists():
        return [Message("%(name)s has captions of this name already, which stay.", name=media.name)]
    _track, doubts = attach_captions(media, name, data)
    return [Message("Captions for %(name)s, which lies beside it.", name=media.name), *doubts]
