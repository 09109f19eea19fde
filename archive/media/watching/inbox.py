"""Taking a watched file in, and what a person can do with one that no record matched."""

import re
from pathlib import PurePosixPath

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from archive.media.files.attaching import register_media
from archive.media.files.processing import process
from archive.media.files.roots import locate
from archive.media.models import Arrival, MediaFile, WatchedFolder
from archive.media.watching.folders import folder_of
from archive.media.watching.listing import suffix_of
from archive.media.watching.names import Description, describe
from archive.notation.messages import ArchiveError, Message
from archive.programs.changes import Changes, RowChange
from archive.programs.editing import create_program
from archive.programs.locks import lock_catalog, lock_program
from archive.programs.models import Program

State = Arrival.State
_SOUND_SUFFIX = re.compile(
    r"[.](?:aac|ac3|aiff?|amr|ape|bwf|flac|m4a|mp[23a]|og[ag]|opus|s48|w64|wav|wma)"
)
# Leader/6 of a sound recording that is not known to be music.
_SOUND_RECORDING = "i"


def waiting_files() -> QuerySet[Arrival]:
    """Return the files in the inbox."""
    return Arrival.objects.filter(state=State.WAITING)


@transaction.atomic
def take_in(arrival: Arrival, program: Program, how: Message) -> MediaFile:
    """Register the file for the program, and queue what its folder's choices ask for.

    Raise ``ArchiveError`` if the file has gone or been dealt with, or the program is withdrawn.
    """
    lock_program(program.pk)
    arrival = _locked(arrival, State.SETTLING, State.WAITING)
    media, _probe = register_media(program, locate(arrival.root, arrival.path))
    folder = folder_of(arrival, list(WatchedFolder.objects.all()))
    faults = process(media, folder.processing if folder else [])
    arrival.media = media
    arrival.move_to(State.TAKEN, how, *faults)
    return media


def attach_arrival(arrival: Arrival, program: Program, *, author: User) -> MediaFile:
    """Take the file in for the program that a person chose."""
    return take_in(arrival, program, Message("Attached by %(name)s.", name=author.username))


@transaction.atomic
def start_record(arrival: Arrival, *, author: User) -> Program:
    """Catalogue a draft from what the file's name says, take the file in, and return the draft."""
    lock_catalog()
    changes = _changes_for(describe(PurePosixPath(arrival.path)), arrival)
    program = create_program(changes, author=author, reason=str(arrival))
    take_in(arrival, program, Message("%(name)s started a record from it.", name=author.username))
    return program


@transaction.atomic
def dismiss(arrival: Arrival, *, author: User) -> None:
    """Take the file out of the inbox for good. It stays on the disk."""
    note = Message("Dismissed by %(name)s.", name=author.username)
    _locked(arrival, State.WAITING).move_to(State.DISMISSED, note)


@transaction.atomic
def put_back(arrival: Arrival) -> None:
    """Have a dismissed or removed file treated as new at the next look."""
    _locked(arrival, State.DISMISSED).delete()


def _locked(arrival: Arrival, *states: str) -> Arrival:
    current = Arrival.objects.select_for_update().filter(pk=arrival.pk, state__in=states).first()
    if current is None:
        raise ArchiveError(Message("%(name)s has been dealt with already.", name=arrival.name))
    return current


def _changes_for(described: Description, arrival: Arrival) -> Changes:
    is_sound = bool(_SOUND_SUFFIX.fullmatch(suffix_of(arrival.path)))
    parts = [f"第{described.season}季"] if described.season else []
    if described.episode:
        parts.append(f"第{described.episode}集")
    title = {
        "title": described.title,
        "designation": "录音制品" if is_sound else "录像制品",
        "part_numbers": parts,
    }
    details = {"episode": str(described.episode or ""), "shot": described.day.replace("-", "")}
    rows = [RowChange("titles", values=title), RowChange("details", values=details)]
    return Changes(rows, {"record_type": _SOUND_RECORDING} if is_sound else {})
