"""Following lines of text through samples of the picture, with as few calls of a model as can be.

Lines are looked for only where new strokes have come to rest. A line is then followed by its
pattern alone, back to where it began and on to where it ends. It is read once, from the mean of
its samples, in which noise and a moving background have faded.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from archive.media.recognition.screen import strokes
from archive.media.recognition.screen.models import Models
from archive.media.recognition.screen.sightings import LONGEST_SIGHTING_SECONDS, Box, Sighting
from archive.media.recognition.screen.strokes import SHRINK, Area, Detail, Grey, Pattern

# All of these count samples, of which there are about five in a second.
_SAMPLES_AT_REST = 3
_SAMPLES_REMEMBERED = 20
_SAMPLES_AVERAGED = 12
_FEWEST_BETWEEN_SEARCHES = 3

_LEAST_LIKENESS = 0.6
_LEAST_SHARE_AT_REST = 0.35
# In steps of 0 to 255.
_LEAST_STEP_AT_AN_EDGE = 10
_DARKEST_STRAP = 20
# A search takes in so many rows above and below the new strokes.
_ROWS_AROUND = 48
# Channels' logos and clocks stand in the upper corners, which are so wide and high.
_CORNER_WIDTH = 0.3
_CORNER_HEIGHT = 0.2


class _Sample(NamedTuple):
    seconds: float
    picture: Grey
    detail: Detail


class _Line:
    """A line that is on the screen."""

    def __init__(self, area: Area, pattern: Pattern, start: float) -> None:
        self.area = area
        self.pattern = pattern
        self.start = start
        self.views: list[Grey] = []
        self.reading: tuple[str, float] | None = None
        self.is_on_strap = False

    def is_in(self, sample: _Sample) -> bool:
        return self.pattern.likeness(sample.detail) >= _LEAST_LIKENESS

    def keep_view(self, sample: _Sample) -> None:
        if self.reading is None and len(self.views) < _SAMPLES_AVERAGED:
            self.views.append(sample.picture[self.area.pixels].copy())


class Watcher:
    """Takes the samples of a picture in order, ``interval`` seconds apart."""

    def __init__(self, models: Models, interval: float) -> None:
        self._models = models
        self._interval = interval
        self._samples: deque[_Sample] = deque(maxlen=_SAMPLES_REMEMBERED)
        self._lines: list[_Line] = []
        # Where and when the latest lines ended.
        self._endings: deque[tuple[Area, float]] = deque(maxlen=_SAMPLES_REMEMBERED)
        # The detail that was at rest when each row was last searched, and has stayed since.
        self._known: Detail | None = None
        self._samples_since_search = _FEWEST_BETWEEN_SEARCHES

    def watch(self, seconds: float, picture: Grey) -> Iterator[Sighting]:
        """Take the next sample, and yield the lines that have ended or have lasted long."""
        sample = _Sample(seconds, picture, strokes.detail_of(picture))
        self._samples.append(sample)
        for line in list(self._lines):
            if not line.is_in(sample):
                yield self._end(line, seconds)
                continue
            line.keep_view(sample)
            if seconds - line.start >= LONGEST_SIGHTING_SECONDS:
                yield self._sighting_of(line, seconds)
                line.start = seconds
        self._samples_since_search += 1
        if len(self._samples) >= _SAMPLES_AT_REST:
            yield from self._look_for_new_lines()

    def finish(self) -> Iterator[Sighting]:
        """Yield the lines that last to the end."""
        if len(self._samples) >= _SAMPLES_AT_REST:
            self._samples_since_search = _FEWEST_BETWEEN_SEARCHES
            yield from self._look_for_new_lines()
        for line in list(self._lines):
            yield self._end(line, self._samples[-1].seconds + self._interval)

    # Finding lines.

    def _look_for_new_lines(self) -> Iterator[Sighting]:
        latest = list(self._samples)[-_SAMPLES_AT_REST:]
        resting = strokes.at_rest([sample.detail for sample in latest])
        if self._known is None:
            self._known = np.zeros_like(resting[0])
        if self._samples_since_search < _FEWEST_BETWEEN_SEARCHES:
            return
        rows = strokes.dense_rows(self._unexplained(strokes.new_strokes(resting[0], self._known)))
        if not rows.size:
            return

        self._samples_since_search = 0
        middle = latest[len(latest) // 2]
        top = max(0, int(rows[0]) * SHRINK - _ROWS_AROUND)
        bottom = int(rows[-1]) * SHRINK + _ROWS_AROUND
        self._known[rows[0] : rows[-1] + 1] = resting[0, rows[0] : rows[-1] + 1]
        # Where a line has ended among these samples, they may show two lines. That is left for
        # the next search.
        changing = [area for area, end in self._endings if end > latest[0].seconds]
        for area in changing:
            self._known[area.shrunk().pixels] = 0
        for area in self._models.find_lines(middle.picture, top, bottom):
            is_cut_off = (top > 0 and area.top <= top + 1) or area.bottom >= bottom - 2
            is_still = strokes.share_at_rest(area, resting, middle.detail) >= _LEAST_SHARE_AT_REST
            if any(area.share_within(other) > 0.3 for other in changing):
                self._known[area.shrunk().pixels] = 0
            elif is_still and not is_cut_off and not self._is_in_a_corner(area):
                yield from self._begin(area, Pattern(area, resting))

    def _unexplained(self, new_strokes: strokes.Mask) -> strokes.Mask:
        """Return the strokes without those in the corners and in the lines that are followed."""
        for area in [*self._corners(), *(line.area for line in self._lines)]:
            new_strokes[area.shrunk().pixels] = False
        return new_strokes

    def _corners(self) -> list[Area]:
        height, width = self._samples[-1].picture.shape
        across, down = round(width * _CORNER_WIDTH), round(height * _CORNER_HEIGHT)
        return [Area(0, 0, across, down), Area(width - across, 0, width, down)]

    def _is_in_a_corner(self, area: Area) -> bool:
        return any(area.share_within(corner) > 0.6 for corner in self._corners())

    def _begin(self, area: Area, pattern: Pattern) -> Iterator[Sighting]:
        """Follow a line, unless it is followed already. A part of it that is followed ends."""
        if any(
            area.share_within(line.area) > 0.5 and _is_no_longer(area, line.area)
            for line in self._lines
        ):
            return
        line = _Line(area, pattern, start=0)
        showing: list[_Sample] = []
        for sample in reversed(self._samples):
            if not line.is_in(sample):
                break
            showing.append(sample)
        if len(showing) < _SAMPLES_AT_REST:
            return
        line.start = showing[-1].seconds
        line.is_on_strap = _is_on_strap(area, showing[0].picture)
        for sample in showing:
            line.keep_view(sample)
        for part in [other for other in self._lines if other.area.share_within(area) > 0.5]:
            yield self._end(part, line.start)
        self._lines.append(line)

    # Reading them.

    def _end(self, line: _Line, seconds: float) -> Sighting:
        self._lines.remove(line)
        self._endings.append((line.area, seconds))
        if self._known is not None:
            # So the same words are found again if they come back.
            self._known[line.area.shrunk().pixels] = 0
        return self._sighting_of(line, seconds)

    def _sighting_of(self, line: _Line, end: float) -> Sighting:
        if line.reading is None:
            mean = np.mean(line.views, axis=0).round().astype(np.uint8)
            line.reading = self._models.read_line(mean, is_upright=line.area.is_upright)
        height, width = self._samples[-1].picture.shape
        left, top, right, bottom = line.area
        box = Box(left / width, top / height, right / width, bottom / height)
        return Sighting(line.start, end, *line.reading, box, line.is_on_strap)


def _is_no_longer(area: Area, other: Area) -> bool:
    """Return whether an area has no room for a character more than the other has."""
    return max(area.width, area.height) < max(other.width, other.height) + 0.6 * other.thickness


def _is_on_strap(area: Area, picture: Grey) -> bool:
    """Return whether the line lies on a plain ground, with a straight edge above it."""
    columns = cv2.blur(picture[:, area.left : area.right], (9, 1)).astype(np.int16)
    margins = columns[[area.top + 1, area.bottom - 2]]
    ground = np.median(margins)
    is_plain = np.percentile(np.abs(margins - ground), 70) < _LEAST_STEP_AT_AN_EDGE
    above = columns[max(0, area.top - area.height) : area.top + 4]
    steps = np.abs(above[3:] - above[:-3]) > _LEAST_STEP_AT_AN_EDGE
    has_edge = (steps.mean(axis=1) > 0.5).any()
    # The black of a letterbox is plain too, and subtitles often stand in it.
    return bool(is_plain and has_edge and ground >= _DARKEST_STRAP)
