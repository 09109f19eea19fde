"""What a check found, as it is stored and as other code reads it. Times are frames of the file."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from archive.media.models import MediaFile

# One truth value for each frame, or for each block of sound.
Flags = NDArray[np.bool_]


class Kind(StrEnum):
    """What a stretch of a file may be found to hold."""

    BARS = "bars"
    BLACK = "black"
    SILENCE = "silence"
    FREEZE = "freeze"


# These show nothing of the program.
BLANK = (Kind.BARS, Kind.BLACK)


class Finding(NamedTuple):
    """A stretch of one kind. Its end is the first frame after it."""

    kind: Kind
    start: int
    end: int


@dataclass(frozen=True)
class TapeCheck:
    """The value of ``MediaFile.tape_check``."""

    findings: list[Finding]
    # Where the program is proposed to start and end, or ``None`` if the file seems to hold none.
    bounds: tuple[int, int] | None
    loudness_lufs: float | None
    # The numbers of the tracks that the loudness is of.
    loudness_tracks: list[int]

    def as_stored(self) -> dict[str, Any]:
        """Return it as the file's row holds it."""
        return asdict(self)


def check_of(media: MediaFile) -> TapeCheck | None:
    """Return what the file's check found, or ``None`` if it has not been checked."""
    stored = media.tape_check
    if stored is None:
        return None
    return TapeCheck(
        findings=[Finding(Kind(kind), start, end) for kind, start, end in stored["findings"]],
        bounds=tuple(stored["bounds"]) if stored["bounds"] else None,
        loudness_lufs=stored["loudness_lufs"],
        loudness_tracks=stored["loudness_tracks"],
    )


def blank_frames(media: MediaFile) -> list[range]:
    """Return the frames that are bars or black, in order. An unchecked file has none.

    For a tape that opens with ten seconds of bars, this is ``[range(0, 250)]``.
    """
    check = check_of(media)
    findings = check.findings if check else []
    return [range(start, end) for kind, start, end in findings if kind in BLANK]


def program_frames(media: MediaFile) -> range:
    """Return the frames of the proposed program, or all of the file's if none is proposed."""
    check = check_of(media)
    return range(*check.bounds) if check and check.bounds else range(media.frame_count)


def frame_to_show(media: MediaFile, wanted: int, within: range) -> int:
    """Return ``wanted``, unless it is bars or black and ``within`` has a frame that is not.

    The middle of the longest stretch of picture then stands in, which is clear of any fade.
    """
    blanks = blank_frames(media)
    if not any(wanted in blank for blank in blanks):
        return wanted
    pictures = runs_of(~flags_of(blanks, within.stop)[within.start :])
    if not pictures:
        return wanted
    longest = max(pictures, key=len)
    return within.start + longest[len(longest) // 2]


def flags_of(stretches: Iterable[range], count: int) -> Flags:
    """Return for each of so many frames whether it lies in one of the stretches."""
    flags = np.zeros(count, bool)
    for stretch in stretches:
        flags[stretch.start : stretch.stop] = True
    return flags


def runs_of(flags: Flags, shortest: float = 1, longest_gap: float = 0) -> list[range]:
    """Return the stretches in which the flags are set, bridging gaps and dropping short ones."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    runs: list[range] = []
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        if runs and start - runs[-1].stop <= longest_gap:
            start = runs.pop().start
        runs.append(range(start, end))
    return [run for run in runs if len(run) >= shortest]
