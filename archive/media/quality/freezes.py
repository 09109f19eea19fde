"""Finding where the picture stands still, under the noise of a tape.

Each frame is compared with the first of its stretch, so that a slow drift adds up. Noise changes
all of the picture a little, while a speaker's lips change a small part much more than the rest.
"""

from collections import deque

import numpy as np
from numpy.typing import NDArray

_Grey = NDArray[np.int16]

_SHORTEST_SECONDS = 2
# A dropout may spoil this many frames in a row without ending a freeze.
_LONGEST_DROPOUT = 2

# In steps of 0 to 255: what noise may change on average, and what any one spot may beyond that.
_MOST_NOISE = 3.0
_MOST_CHANGE_OF_A_SPOT = 4
_PEAK_OF_NOISE = 6.5
# Noise is not related to the picture's edges, and the change that a drift makes is.
_LEAST_DRIFT = 0.8
_MOST_CHANGE_AT_EDGES = 1.6

# A graphic is mostly areas of one colour, and is not what was on the screen just before.
_LEAST_FLAT_SHARE = 0.7
_FLAT = 2
_FRAMES_BEFORE = 10
_ANOTHER_PICTURE = 20


class FreezeFinder:
    """Takes a file's frames in turn, and gathers its freezes."""

    def __init__(self, rate: float) -> None:
        self._shortest = round(rate * _SHORTEST_SECONDS)
        self._freezes: list[range] = []
        self._recent: deque[_Grey] = deque(maxlen=_FRAMES_BEFORE + _LONGEST_DROPOUT + 1)
        self._count = 0
        # The frame that may be frozen, one from shortly before it, and how long it has lasted.
        self._held: _Grey | None = None
        self._before: _Grey | None = None
        self._start = self._end = 0

    def add(self, frame: _Grey, *, is_blank: bool) -> None:
        """Take the next frame. Bars and black are blank, and are never part of a freeze."""
        self._count += 1
        if is_blank:
            self._close()
        elif self._held is not None and _is_same(self._held, frame):
            self._end = self._count
        elif not self._may_be_dropout():
            self._close()
            self._held = frame
            self._before = self._recent[0] if self._recent else None
            self._start, self._end = self._count - 1, self._count
        self._recent.append(frame)

    def finish(self) -> list[range]:
        """Return the freezes, once every frame has been added."""
        self._close()
        return self._freezes

    def _may_be_dropout(self) -> bool:
        is_standing = self._held is not None and self._end - self._start > _FRAMES_BEFORE
        return is_standing and self._count - self._end <= _LONGEST_DROPOUT

    def _close(self) -> None:
        held, self._held = self._held, None
        if held is None or self._end - self._start < self._shortest:
            return
        if not _is_graphic(held, self._before):
            self._freezes.append(range(self._start, self._end))


def _is_same(held: _Grey, frame: _Grey) -> bool:
    change = np.abs(frame - held)
    noise = int(change.sum()) / change.size
    if noise > _MOST_NOISE or change.max() > _MOST_CHANGE_OF_A_SPOT + _PEAK_OF_NOISE * noise:
        return False
    if noise < _LEAST_DRIFT:
        return True
    edges = _edges(held + frame)
    change_at_edges = (change[1:-1, 1:-1] * edges.astype(np.int32)).sum() / max(1, edges.sum())
    return bool(change_at_edges < _MOST_CHANGE_AT_EDGES * noise)


def _edges(frame: _Grey) -> _Grey:
    across = np.abs(frame[1:-1, 2:] - frame[1:-1, :-2])
    down = np.abs(frame[2:, 1:-1] - frame[:-2, 1:-1])
    return across + down


def _is_graphic(held: _Grey, before: _Grey | None) -> bool:
    """Return whether this is a caption card or a chart, which is meant to stand still."""
    if before is not None and np.abs(held - before).mean() < _ANOTHER_PICTURE:
        # It was moving, and then it stopped.
        return False
    is_flat = np.abs(np.diff(held, axis=0))[:, 1:] + np.abs(np.diff(held, axis=1))[1:] <= _FLAT
    # A screen of one colour is what a deck shows when it has no signal.
    is_one_colour = held.std() <= _FLAT
    return bool(is_flat.mean() >= _LEAST_FLAT_SHARE and not is_one_colour)
