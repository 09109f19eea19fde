"""Cheap measures of the fine detail that the strokes of characters make.

Burned-in text stands still while the picture behind it moves, and has more contrast than most
pictures. So new text is sharp detail that has come to rest, and text lasts as long as its
sharpest points stay where they are.
"""

from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

Grey = NDArray[np.uint8]
Detail = NDArray[np.int16]
Mask = NDArray[np.bool_]

# Detail is measured on a picture of half the size, which leaves out most noise.
SHRINK = 2
# In steps of 0 to 255.
_LEAST_CONTRAST = 12
# The width and height of two small characters, and the share of that which their strokes fill.
_PATCH = (24, 11)
_LEAST_DENSITY = 0.08
_FEWEST_POINTS_IN_A_CHARACTER = 10


class Area(NamedTuple):
    """A rectangle of pixels. ``right`` and ``bottom`` lie just outside it."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def is_upright(self) -> bool:
        """Whether its characters run downwards."""
        return self.height > 1.5 * self.width

    @property
    def thickness(self) -> int:
        """The size of its characters, with their margin."""
        return self.width if self.is_upright else self.height

    @property
    def pixels(self) -> tuple[slice, slice]:
        """The index that cuts it out of a picture."""
        return slice(self.top, self.bottom), slice(self.left, self.right)

    def shrunk(self) -> "Area":
        """Return where it lies in a picture's detail."""
        return Area(*(edge // SHRINK for edge in self))

    def share_within(self, other: "Area") -> float:
        """Return how much of it, from 0 to 1, lies in the other."""
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.bottom, other.bottom) - max(self.top, other.top)
        return max(0, width) * max(0, height) / (self.width * self.height)


def detail_of(picture: Grey) -> Detail:
    """Return two planes: how far each point differs from those beside it, and above and below it.

    The first shows upright strokes. New text is looked for in that alone, because the edges of a
    strap, and the level strokes of a crawl, would seem to be text that stands still.
    """
    small = cv2.resize(picture, None, fx=1 / SHRINK, fy=1 / SHRINK, interpolation=cv2.INTER_AREA)
    surroundings = [cv2.blur(small, (5, 1)), cv2.blur(small, (1, 5))]
    return np.subtract(small, surroundings, dtype=np.int16)


def at_rest(details: list[Detail]) -> Detail:
    """Return the detail that all of these samples have."""
    lighter = np.minimum.reduce(details).clip(min=0)
    darker = np.maximum.reduce(details).clip(max=0)
    return np.asarray(lighter + darker, dtype=np.int16)


def new_strokes(resting: Detail, known: Detail) -> Mask:
    """Return the sharp points that were not there, or much fainter, in the ``known`` detail."""
    is_lighter = (resting > _LEAST_CONTRAST) & (resting > 2 * known)
    is_darker = (resting < -_LEAST_CONTRAST) & (resting < 2 * known)
    return is_lighter | is_darker


def dense_rows(strokes: Mask) -> NDArray[np.intp]:
    """Return the rows in which the strokes lie as close together as they do in writing."""
    points = strokes.astype(np.float32)
    density = np.maximum(cv2.blur(points, _PATCH), cv2.blur(points, _PATCH[::-1]))
    return np.flatnonzero(density.max(axis=1) > _LEAST_DENSITY)


class Pattern:
    """The sharpest points of a line of text, by which it is known again."""

    def __init__(self, area: Area, resting: Detail) -> None:
        self._planes = [_PlanePattern(area.shrunk(), plane) for plane in resting]

    def likeness(self, detail: Detail) -> float:
        """Return the share of its points that a sample has, in the character that has the least.

        So a line in which one character has changed is another line.
        """
        shares = [each.shares_kept(plane) for each, plane in zip(self._planes, detail, strict=True)]
        everywhere = np.concatenate(shares)
        return float(everywhere.min()) if everywhere.size else 0.0


class _PlanePattern:
    def __init__(self, area: Area, resting: Detail) -> None:
        self._area = area
        detail = resting[area.pixels]
        # What runs along the whole line is the edge of its strap, which outlasts the words.
        detail = detail - np.median(detail, axis=0 if area.is_upright else 1, keepdims=True)
        least = max(_LEAST_CONTRAST / 2, 0.4 * float(np.percentile(np.abs(detail), 97)))
        is_sharp = np.abs(detail) > least
        self._lighter = is_sharp & (resting[area.pixels] > least)
        self._darker = is_sharp & (resting[area.pixels] < -least)
        self._least = least / 2
        points = self._in_each_character(self._lighter | self._darker)
        self._has_strokes = points >= max(_FEWEST_POINTS_IN_A_CHARACTER, 0.35 * points.max())
        self._points = points[self._has_strokes]

    def _in_each_character(self, points: Mask) -> NDArray[np.float64]:
        along_the_line = points.sum(axis=1 if self._area.is_upright else 0)
        character = np.ones(max(1, round(0.6 * self._area.thickness)))
        return np.convolve(along_the_line, character, "same")

    def shares_kept(self, detail: Detail) -> NDArray[np.float64]:
        now = detail[self._area.pixels]
        kept = (self._lighter & (now > self._least)) | (self._darker & (now < -self._least))
        return self._in_each_character(kept)[self._has_strokes] / self._points


def share_at_rest(area: Area, resting: Detail, detail: Detail) -> float:
    """Return how much of a sample's detail in the area is at rest. Of a crawl's, little is."""
    pixels = area.shrunk().pixels
    return float(np.abs(resting[0][pixels]).sum() / max(1, np.abs(detail[0][pixels]).sum()))
