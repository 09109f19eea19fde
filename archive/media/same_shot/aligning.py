"""Settling whether a place in another file shows our footage, at which frame, and for how long."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from archive.media.same_shot.fingerprint_files import FingerprintFile
from archive.media.same_shot.fingerprinting import REPEAT_SECONDS
from archive.media.same_shot.framing import Numbers

# Two frames that are at least this alike show the same picture.
SAME_PICTURE = 0.88
# How far the true place may lie from where the index points.
_SLACK_SECONDS = REPEAT_SECONDS + 1
# So much footage before or after the frame is laid against the other file.
_FITTED_SECONDS = 0.6
_SHORTEST_SECONDS = 0.4
# A flash or a full-screen caption does not end a stretch, unless it lasts longer than this.
_LONGEST_GAP_SECONDS = 1
_FIRST_REACH_SECONDS = 8

_MOTION_SECONDS = 3
_SAME_MOTION = 0.8
# Signatures that stray less than this from their mean may do so through noise alone.
_MOST_NOISE = 0.08


@dataclass(frozen=True)
class Alignment:
    """Where another file shows our frame. ``start`` and ``end`` bound the shared stretch in ours.

    ``moves_alike`` is false if there is too little motion to tell it from another take.
    """

    frame: int
    start: int
    end: int
    likeness: float
    moves_alike: bool


def align(
    ours: FingerprintFile, frame: int, theirs: FingerprintFile, near: int
) -> Alignment | None:
    """Return how our footage at ``frame`` lies in their file about ``near``, if it does."""
    fit = _best_fit(ours, frame, theirs, near)
    if fit is None:
        return None
    their_frame, likeness = fit
    pair = _Pair(ours, frame, theirs, their_frame)
    start, end = pair.shared_stretch()
    if end - start < _SHORTEST_SECONDS * ours.rate:
        return None

    reach = round(_MOTION_SECONDS * ours.rate)
    agreement, motion = pair.compare_motion(max(start, frame - reach), min(end, frame + reach))
    moves_alike = agreement >= _SAME_MOTION
    if not moves_alike and motion > _MOST_NOISE:
        # The same set from the same camera, but something else happens in it.
        return None
    return Alignment(their_frame, start, end, likeness, moves_alike)


def _best_fit(
    ours: FingerprintFile, frame: int, theirs: FingerprintFile, near: int
) -> tuple[int, float] | None:
    """Return their frame that shows ours, and how alike the two are."""
    reach = round(_FITTED_SECONDS * ours.rate)
    steps = np.rint(np.arange(-reach, reach + 1) * theirs.rate / ours.rate).astype(int)
    slack = round(_SLACK_SECONDS * theirs.rate)
    first = near - slack + int(steps[0])
    their_part = theirs.directions(first, near + slack + int(steps[-1]) + 1)
    likeness = their_part @ ours.directions(frame - reach, frame + reach + 1).T

    # A row for each place that is tried, with the likeness of each of our frames at that place.
    places = np.arange(near - slack, near + slack + 1)
    tried = likeness[places[:, None] + steps - first, np.arange(len(steps))]
    # A cut may lie just before the frame or just after it, so one side is enough.
    sides = (tried[:, : reach + 1], tried[:, reach:], tried[:, reach // 2 : -reach // 2])
    scores = np.max([side.mean(axis=1) for side in sides], axis=0)
    scores[tried[:, reach] < SAME_PICTURE] = -1
    best = int(scores.argmax())
    if scores[best] < 0:
        return None
    return int(places[best]), float(tried[best, reach])


@dataclass(frozen=True)
class _Pair:
    """Two files, laid side by side so that ``frame`` of ours meets ``their_frame``."""

    ours: FingerprintFile
    frame: int
    theirs: FingerprintFile
    their_frame: int

    def shared_stretch(self) -> tuple[int, int]:
        """Return our first shared frame, and the first after the stretch."""
        gap = round(_LONGEST_GAP_SECONDS * self.ours.rate)
        reach = round(_FIRST_REACH_SECONDS * self.ours.rate)
        while True:
            first, last = max(0, self.frame - reach), min(self.ours.frames, self.frame + reach)
            start, end = self._stretch_within(first, last, gap)
            may_start_earlier = first > 0 and start <= first + gap
            may_end_later = last < self.ours.frames and end >= last - gap
            if not may_start_earlier and not may_end_later:
                return start, end
            reach *= 6

    def _stretch_within(self, first: int, last: int, gap: int) -> tuple[int, int]:
        our_part, their_part = self._side_by_side(first, last)
        is_same = np.einsum("ij,ij->i", our_part, their_part) >= SAME_PICTURE
        is_same[self.frame - first] = True
        shared = np.flatnonzero(is_same) + first
        # Black that both have is no difference between them, however long it lasts.
        differences = np.cumsum(~is_same & (our_part.any(axis=1) | their_part.any(axis=1)))
        breaks = np.flatnonzero(np.diff(differences[shared - first]) > gap)
        starts = np.append(shared[0], shared[breaks + 1])
        ends = np.append(shared[breaks], shared[-1]) + 1
        around_frame = np.searchsorted(ends, self.frame, side="right")
        return int(starts[around_frame]), int(ends[around_frame])

    def compare_motion(self, start: int, end: int) -> tuple[float, float]:
        """Return how far the two change in step, up to 1, and how much the livelier one changes."""
        our_part, their_part = self._side_by_side(start, end)
        is_same = np.einsum("ij,ij->i", our_part, their_part) >= SAME_PICTURE
        is_same[self.frame - start] = True
        ours, theirs = (
            part[is_same] - part[is_same].mean(axis=0) for part in (our_part, their_part)
        )
        sizes = [float(np.linalg.norm(changes)) for changes in (ours, theirs)]
        agreement = float((ours * theirs).sum()) / max(sizes[0] * sizes[1], 1e-3)
        return agreement, max(sizes) / len(ours) ** 0.5

    def _side_by_side(self, start: int, end: int) -> tuple[Numbers, Numbers]:
        """Return the signatures of these frames of ours, and of the frame that meets each."""
        steps = (np.arange(start, end) - self.frame) * self.theirs.rate / self.ours.rate
        meeting: NDArray[np.int_] = self.their_frame + np.rint(steps).astype(int)
        their_part = self.theirs.directions(int(meeting[0]), int(meeting[-1]) + 1)
        return self.ours.directions(start, end), their_part[meeting - meeting[0]]
