"""Finding bars, black and freezes in the thumbnails of a proxy."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from archive.media.ffmpeg.thumbnails import HEIGHT, WIDTH
from archive.media.quality.bars import are_bars
from archive.media.quality.freezes import FreezeFinder
from archive.media.quality.results import Finding, Flags, Kind, flags_of, runs_of

_SHORTEST_SECONDS = 0.48
# Bars and black go on across a dropout as long as this.
_LONGEST_GAP_SECONDS = 0.12

# In steps of 0 to 255. The black of an NTSC tape may lie at 19.
_BRIGHTEST_BLACK = 32
# A night scene is as dark, but has shapes in it.
_MOST_UNEVENNESS = 2
# A small logo or a speck may be brighter.
_MOST_BRIGHT_SHARE = 0.01


def check_pictures(batches: Iterable[bytes], rate: float) -> list[Finding]:
    """Return the bars, the black and the freezes. Each batch holds some whole thumbnails."""
    bars, black = [np.zeros(0, bool)], [np.zeros(0, bool)]
    freezes = FreezeFinder(rate)
    for batch in batches:
        frames = np.frombuffer(batch, np.uint8).reshape(-1, 3, HEIGHT, WIDTH)
        # A tape's edges flicker with blanking and with the switching of its heads.
        inner = frames[:, :, 1:-2, 2:-2]
        bars.append(are_bars(frames))
        black.append(_are_black(inner))
        for grey, is_blank in zip(_grey(inner), bars[-1] | black[-1], strict=True):
            freezes.add(grey, is_blank=is_blank)

    limits = (rate * _SHORTEST_SECONDS, rate * _LONGEST_GAP_SECONDS)
    is_black = np.concatenate(black)
    bar_runs = runs_of(np.concatenate(bars), *limits)
    black_runs = runs_of(is_black & ~flags_of(bar_runs, len(is_black)), *limits)
    runs = {Kind.BARS: bar_runs, Kind.BLACK: black_runs, Kind.FREEZE: freezes.finish()}
    return [Finding(kind, run.start, run.stop) for kind in runs for run in runs[kind]]


def _grey(frames: NDArray[np.uint8]) -> NDArray[np.int16]:
    green, blue, red = frames.astype(np.int16).swapaxes(0, 1)
    return (5 * green + blue + 2 * red) >> 3


def _are_black(frames: NDArray[np.uint8]) -> Flags:
    is_dark = frames.max(axis=1) <= _BRIGHTEST_BLACK
    black = is_dark.mean(axis=(1, 2)) >= 1 - _MOST_BRIGHT_SHARE
    for number, grey in zip(np.flatnonzero(black), _grey(frames[black]), strict=True):
        dark = grey[is_dark[number]]
        black[number] = np.abs(dark - dark.mean()).mean() <= _MOST_UNEVENNESS
    return black
