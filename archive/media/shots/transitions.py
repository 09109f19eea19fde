"""Finding where one shot passes gradually into the next, in a stream of small RGB frames."""

from collections.abc import Sequence

import numpy as np

from archive.media.ffmpeg.thumbnails import HEIGHT, WIDTH
from archive.media.shots.dissolves import LONGEST_SECONDS, Dissolve, find_dissolves
from archive.media.shots.fades import find_fades

# The middle of the picture, without the letterbox, pillars and logo that stay through a dissolve.
_MIDDLE = np.s_[:, 5:31, 9:55]
# Frames are examined this many at a time, so that a long tape needs little memory.
_FRAMES_AT_ONCE = 1000
_SHORTEST_SHOT_SECONDS = 0.16


class TransitionFinder:
    """Takes a file's frames in turn, and gathers its dissolves and fades."""

    def __init__(self, rate: float) -> None:
        self._rate = rate
        # Each batch repeats the end of the last, so that every dissolve lies whole in one.
        self._overlap = round(2 * LONGEST_SECONDS * rate)
        self._batch: list[np.ndarray] = []
        self._contrasts: list[float] = []
        self._dissolves: list[Dissolve] = []

    def add(self, data: bytes) -> None:
        """Take the next frame, which is three planes of ``WIDTH`` × ``HEIGHT`` bytes."""
        frame = np.frombuffer(data, np.uint8).reshape(3, HEIGHT, WIDTH)[_MIDDLE]
        self._batch.append(frame)
        self._contrasts.append(float(frame.std(axis=(1, 2)).mean()))
        if len(self._batch) == _FRAMES_AT_ONCE + self._overlap:
            self._examine_batch()
            del self._batch[:_FRAMES_AT_ONCE]

    def between(self, cuts: Sequence[int]) -> list[int]:
        """Return the frames that begin a shot in the middle of a transition, once all are added.

        A transition that holds one of the hard ``cuts`` is left to that.
        """
        self._examine_batch()
        count = len(self._contrasts)
        margin = round(self._rate * _SHORTEST_SHOT_SECONDS)
        is_cut = np.zeros(count, bool)
        is_cut[list(cuts)] = True
        is_taken = is_cut.copy()

        starts = []
        fades = find_fades(np.array(self._contrasts), self._rate)
        for fade in fades:
            is_taken[fade.frames.start : fade.frames.stop] = True
            nearby = is_cut[max(0, fade.frames.start - 1) : fade.frames.stop + 1]
            if fade.boundary is not None and not nearby.any():
                starts.append(fade.boundary)
        # Windows of several lengths see the same dissolve, and the one that fits best stands.
        for _misfit, middle, reach in sorted(self._dissolves):
            if not is_taken[middle - reach + 1 : middle + reach].any():
                is_taken[middle - reach : middle + reach + 1] = True
                starts.append(middle)
        return sorted(start for start in starts if margin <= start <= count - margin)

    def _examine_batch(self) -> None:
        if not self._batch:
            return
        first = len(self._contrasts) - len(self._batch)
        for dissolve in find_dissolves(np.array(self._batch, np.float32), self._rate):
            self._dissolves.append(dissolve._replace(middle=first + dissolve.middle))
