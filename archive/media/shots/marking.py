"""Writing shots into the record: logging, changing and removing a 968 from the player.

The player works in frames of one file. The record gets timecodes, as ``placing.py`` reads them.
"""

import hashlib
from collections.abc import Sequence
from itertools import repeat
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from archive.marc.fields.levels import SHOT
from archive.media.models import MediaFile, Pick
from archive.media.shots.placing import (
    LABEL,
    Placed,
    measured_files,
    place,
    placed_shots,
    with_label,
)
from archive.notation.lengths import Span, parse_length, parse_span
from archive.notation.messages import ArchiveError, ConflictError, Message, attempt
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import Changes, RowChange
from archive.programs.editing import edit_program
from archive.programs.locks import lock_program
from archive.programs.models import Program, Shot

# A shot as somebody marked it: its first frame, the frame after it, its entry and its description.
Marked = tuple[int, int, str, str]

CHANGED_MEANWHILE = Message("Somebody has changed this shot meanwhile. Look at it and try again.")


def typed_frames(media: MediaFile, start: str, end: str) -> tuple[int, int]:
    """Return the frames that the timecodes of an in point and an out point name in this file.

    Raise ``ArchiveError`` if either is empty or names no frame of it, or they are out of order.
    """
    if not start.strip() or not end.strip():
        raise ArchiveError(Message("Mark the in point with I and the out point with O first."))
    start_frame = _typed_frame(media, start)
    end_frame = _typed_frame(media, end)
    if end_frame <= start_frame:
        raise ArchiveError(Message("The out point must come after the in point."))
    return start_frame, end_frame


def _typed_frame(media: MediaFile, text: str) -> int:
    timebase = media.timebase
    time = parse_length(text)
    timebase.check(time)
    frame = timebase.frame(time)
    # An out point may lie just after the last frame.
    if not 0 <= frame <= media.frame_count:
        raise ArchiveError(
            Message(
                "%(time)s is not in this file, which runs from %(first)s to %(last)s.",
                time=str(time),
                first=str(timebase.timecode(0)),
                last=str(timebase.timecode(media.frame_count)),
            )
        )
    return frame


@transaction.atomic
def log_shots(
    media: MediaFile,
    shots: Sequence[Marked],
    *,
    levels: Sequence[str] = (),
    author: User | None = None,
) -> None:
    """Add a 968 for each of the shots, all in one revision. ``levels`` gives each another level.

    This is never refused as stale, because adding can undo nobody's work.
    """
    program = lock_program(media.program_id)
    words = label_if_needed(program, media)
    changes = []
    for (start, end, entry, description), level in zip(shots, levels or repeat(SHOT), strict=False):
        values = {"entry": entry, "descriptions": [description], "level": level}
        changes.append(RowChange("shots", None, _times(media, start, end, words) | values))
    _edit(program, changes, author)


def version_of(shot: Shot) -> str:
    """Return a short digest of the shot's times and words, for ``change_shot`` to check."""
    text = "\x1f".join([shot.span, shot.entry, *shot.descriptions])
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@transaction.atomic
def change_shot(
    media: MediaFile, shot_id: int, seen: str, new: Marked | None, *, author: User | None = None
) -> None:
    """Change the shot to ``new``, or remove it if that is ``None``.

    ``seen`` is the ``version_of`` the shot that the person saw. Raise ``ConflictError`` if it has
    changed or gone since. Its times are rewritten only if it has moved, and only its first
    description is replaced.
    """
    program = lock_program(media.program_id)
    shot, placed = _shot_as_seen(program, shot_id, seen)
    if new is None:
        _edit(program, [RowChange("shots", shot.pk, None)], author)
        return

    start, end, entry, description = new
    values: dict[str, Any] = {"entry": entry, "descriptions": [description, *shot.descriptions[1:]]}
    if placed != Placed(media, start, end):
        words = f"{_words_beside_times(shot)} {label_if_needed(program, media)}".strip()
        values |= _times(media, start, end, words)
    _edit(program, [RowChange("shots", shot.pk, values)], author)


def _shot_as_seen(program: Program, shot_id: int, seen: str) -> tuple[Shot, Placed | None]:
    for shot, placed in placed_shots(program):
        if shot.pk == shot_id and version_of(shot) == seen:
            return shot, placed
    raise ConflictError(CHANGED_MEANWHILE)


def _words_beside_times(shot: Shot) -> str:
    """Return what its $d holds apart from the times and a file's label, such as A面."""
    span = attempt(parse_span, shot.span)
    return LABEL.sub("", span.place).strip() if span else ""


def label_if_needed(program: Program, media: MediaFile) -> str:
    """Return the label by which a span must name this file, or "" if the program has no other."""
    has_several_files = len(measured_files(program)) > 1
    return f"[{media.label}]" if has_several_files else ""


def _times(media: MediaFile, start: int, end: int, words: str) -> dict[str, Any]:
    """Return the values of 968 $d and $e. ``words`` go before the timecodes."""
    timebase = media.timebase
    if not end:
        # Without an out point, it is one frame long.
        end = start + 1
    span = Span(timebase.timecode(start), timebase.timecode(end), words)
    return {"span": str(span), "length": str(timebase.length(end - start))}


def release_shots(media: MediaFile, *, author: User | None = None) -> None:
    """Before a file goes, pass its shots to another copy of it, and never to other footage.

    Each of its shots, in the record and in shot lists, is given the label of that copy. If no
    other file is a copy, they are given its own label, which then names no file. Nothing changes
    if the program has no other file, or is withdrawn.
    """
    program = lock_program(media.program_id)
    files = measured_files(program)
    others = [other for other in files if other != media]
    if not others or program.withdrawn_at:
        return
    copies = [other for other in others if is_copy_of(media, other)]
    label = copies[0].label if copies else media.label

    def relabelled(span_text: str) -> str:
        span = attempt(parse_span, span_text)
        placed = place(span, files)
        if span is None or placed is None or placed.media != media:
            return span_text
        return str(with_label(span, label))

    for pick in Pick.objects.filter(program=program):
        Pick.objects.filter(pk=pick.pk).update(span=relabelled(pick.span))
    changes = [
        RowChange("shots", shot.pk, {"span": relabelled(shot.span)})
        for shot in BLOCKS["shots"].rows(program)
    ]
    _edit(program, changes, author)


def is_copy_of(media: MediaFile, other: MediaFile) -> bool:
    """Return whether they have the same timecodes, and the same length to within a second."""
    frames_apart = abs(other.frame_count - media.frame_count)
    return other.timebase == media.timebase and frames_apart <= media.timebase.nominal


def _edit(program: Program, changes: list[RowChange], author: User | None) -> None:
    edit_program(program, Changes(changes), revision=program.revision, author=author)
