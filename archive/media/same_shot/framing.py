"""Where the picture lies within a frame that may have black bars, or the wrong shape.

Every frame is put on a 16:9 canvas. Its *core* is the middle 4:3 of its picture, which is all that
a pillarboxed, letterboxed or centre-cut copy is sure to share with its original.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from archive.media.ffmpeg.tools import Ffmpeg, open_input
from archive.media.models import MediaFile

Frames = NDArray[np.uint8]
Numbers = NDArray[np.float32]

# A bar is no brighter than this, and most of it lies within a few levels of its median.
_BRIGHTEST_BAR = 48
_NOISE_IN_A_BAR = 3
# The rest may be a logo.
_EVEN_SHARE_OF_A_BAR = 0.7


class Framing(IntEnum):
    """How a picture fills the canvas."""

    WIDE = 0
    NARROW = 1
    # A wide picture, letterboxed in a narrow one.
    BOXED = 2


class Core(NamedTuple):
    """The size of a core, in shares of the canvas. It is always centred."""

    width: float
    height: float


# Each framing has two views. The first takes the picture as it is. The second supposes that it was
# stretched to 16:9, that it was squeezed to 4:3, or that what looks like a bar is a night sky.
VIEWS = 2
CORES = {
    Framing.WIDE: (Core(3 / 4, 1), Core(1, 1)),
    Framing.NARROW: (Core(3 / 4, 1), Core(9 / 16, 1)),
    Framing.BOXED: (Core(9 / 16, 3 / 4), Core(3 / 4, 1)),
}


def decoding(media: MediaFile, first: int, width: int, height: int, **options: int) -> Ffmpeg:
    """Return the run that writes the proxy's frames from ``first`` on, in grey, on a canvas."""
    # ffmpeg gives the first frame at or after the time, so ask for a moment just before it.
    proxy = open_input(media.proxy, ss=media.timebase.seconds(max(0, first - 0.25)))
    # Files state 5:4, 15:11 or 20:11 for what are the two shapes of television.
    shape = "if(between(dar,1.2,1.4),4/3,if(between(dar,1.7,1.86),16/9,dar))"
    picture = (
        proxy["v:0"]
        .filter(
            "scale",
            w=f"max(2,min({width},round({height}*{shape})))",
            h=f"max(2,min({height},round({width}/{shape})))",
            flags="area",
        )
        .filter("format", "gray")
        .filter("pad", width, height, "(ow-iw)/2", "(oh-ih)/2")
    )
    output = picture.output("pipe:", f="rawvideo", pix_fmt="gray", vsync="passthrough", **options)
    return Ffmpeg(output)


def framings_of(frames: Frames) -> NDArray[np.int_]:
    """Return the ``Framing`` of each canvas."""
    _count, height, width = frames.shape
    middle_rows = frames[:, height // 5 : height * 3 // 5 : 2]
    pillar = width // 8 - 2
    has_pillars = _is_bar(middle_rows[:, :, :pillar]) & _is_bar(middle_rows[:, :, -pillar:])
    # The lower bar says nothing, since straps and subtitles may cover it.
    has_top_bar = _is_bar(frames[:, 1 : height // 8 - 1, width // 6 : width * 5 // 6 : 2])
    narrow_or_boxed = np.where(has_top_bar, Framing.BOXED, Framing.NARROW)
    return np.where(has_pillars, narrow_or_boxed, Framing.WIDE)


def _is_bar(parts: Frames) -> NDArray[np.bool_]:
    levels = parts.reshape(len(parts), -1).astype(np.int16)
    usual = np.median(levels, axis=1)
    even_share = (np.abs(levels - usual[:, None]) <= _NOISE_IN_A_BAR).mean(axis=1)
    return np.asarray((usual <= _BRIGHTEST_BAR) & (even_share >= _EVEN_SHARE_OF_A_BAR))


def part_of(
    frames: Frames,
    core: Core,
    rows: tuple[float, float],
    columns: tuple[float, float],
    size: tuple[int, int],
) -> Numbers:
    """Return a part of each canvas, resampled to ``size``, which is a height and a width.

    ``rows`` and ``columns`` say where it starts and ends. The core runs from 0 to 1.
    """
    _count, height, width = frames.shape
    down = _averaging(height, core.height, rows, size[0])
    across = _averaging(width, core.width, columns, size[1])
    return down @ frames.astype(np.float32) @ across.T


def _averaging(pixels: int, core: float, span: tuple[float, float], cells: int) -> Numbers:
    """Return how much each pixel of a line counts in each cell."""
    edges = pixels * (0.5 + core * (np.linspace(*span, cells + 1) - 0.5))
    starts = np.arange(pixels)
    shared = np.minimum(edges[1:, None], starts + 1) - np.maximum(edges[:-1, None], starts)
    weights = shared.clip(0)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True), np.float32)
