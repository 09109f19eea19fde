"""Where a 968 lies in a program's media.

The record alone says where: 968 $d holds the tape's timecodes, and ``[label]`` before them names
the file when the program has several. So shots survive export, revert and a better copy::

    968 ##$d[母带] 10:00:01:12-10:00:03:00$e00:00:01:13$f白鹭起飞
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from archive.media.models import MediaFile
from archive.notation.lengths import Length, Span, parse_length, parse_span
from archive.notation.messages import attempt
from archive.notation.timecodes import Timebase
from archive.programs.blocks.registry import BLOCKS
from archive.programs.models import Program, Shot

# Names a file by its ``MediaFile.label``.
LABEL = re.compile(r"\[(\w+)\]")
_SECONDS_PER_DAY = 24 * 60 * 60


@dataclass(frozen=True)
class Placed:
    """A shot in frames of a file. ``end`` is the first one after the shot, if the record says."""

    media: MediaFile
    start: int
    end: int | None = None


def measured_files(program: Program) -> list[MediaFile]:
    """Return the program's files whose duration is known, in the order in which they were added."""
    # Not done in SQL, because a list of search hits has fetched the files already.
    files = [media for media in program.media_files.all() if media.duration_seconds]
    return sorted(files, key=lambda media: media.pk)


def place(span: Span | None, files: Sequence[MediaFile]) -> Placed | None:
    """Return where the span lies in these files, or ``None`` if none of them holds its start.

    A span with a label is looked for only in that file. An end beyond the file is cut short.
    """
    if span is None:
        return None
    label = LABEL.search(span.place)
    if label:
        files = [media for media in files if media.label == label.group(1)]

    # The first file that has this timecode.
    for media in files:
        placed = _place_in(media, span, media.timebase.frame)
        if placed:
            return placed
    # Otherwise the times count from the top of the file, as they do in old logs.
    for media in files:
        placed = _place_in(media, span, media.timebase.count)
        if placed:
            return placed
    return None


def with_label(span: Span, label: str) -> Span:
    """Return the span so that it names this file, in place of any that it named."""
    words = LABEL.sub("", span.place).strip()
    return replace(span, place=f"{words} [{label}]".strip())


def _place_in(media: MediaFile, span: Span, frame_at: Callable[[Length], int]) -> Placed | None:
    start = frame_at(span.start)
    if not 0 <= start < media.frame_count:
        return None
    if not span.end:
        return Placed(media, start)
    return _placed_up_to(media, start, frame_at(span.end))


def _placed_up_to(media: MediaFile, start: int, end: int) -> Placed:
    """Return a shot that has at least one frame, and does not run past the file."""
    end = max(end, start + 1)
    return Placed(media, start, min(end, media.frame_count))


def placed_shots(program: Program) -> list[tuple[Shot, Placed | None]]:
    """Return each of the program's shots with where it lies, or with ``None`` if in no file.

    A shot whose $d has no end takes one from its length in $e.
    """
    files = measured_files(program)
    shots = []
    for shot in BLOCKS["shots"].rows(program):
        placed = place(attempt(parse_span, shot.span), files)
        if placed and placed.end is None:
            length = attempt(parse_length, shot.length)
            if length:
                end = placed.start + placed.media.timebase.count(length)
                placed = _placed_up_to(placed.media, placed.start, end)
        shots.append((shot, placed))
    return shots


def timebase_for(span: Span, placed: Placed | None) -> Timebase:
    """Return the timebase of the file in which the span lies.

    Without a file this is PAL, unless the timecodes themselves prove another rate.
    """
    if placed:
        return placed.media.timebase
    return Timebase.fitting(time for time in (span.start, span.end) if time)


def within_a_day(timecode: Length) -> Length:
    """Return the timecode as other systems need it: 24:00:05:00 becomes 00:00:05:00.

    Ours go on past midnight, so that they sort.
    """
    return replace(timecode, seconds=timecode.seconds % _SECONDS_PER_DAY)
