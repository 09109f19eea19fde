"""Telling colour bars from any other picture, by the order of their colours."""

import numpy as np
from numpy.typing import NDArray

from archive.media.ffmpeg.thumbnails import HEIGHT, WIDTH
from archive.media.quality.results import Flags

# Where the white bar begins and how wide each bar is, as parts of the picture's width.
_LAYOUTS = (
    (0, 1 / 7),  # SMPTE
    (0, 0.149),  # SMPTE whose last bar is cut short
    (0, 1 / 8),  # EBU, which adds a black bar
    (1 / 8, 3 / 28),  # SMPTE HD, and SMPTE between the pillars of a wide picture
    (1 / 8, 3 / 32),  # EBU between pillars
)
# Which of green, blue and red are lit in yellow, cyan, green, magenta, red and blue.
_LIT = np.array([[1, 1, 1, 0, 0, 0], [0, 1, 0, 1, 0, 1], [1, 0, 0, 1, 1, 0]], bool)
# Below these rows, each kind of bars has patterns of its own.
_ROWS = slice(1, HEIGHT * 7 // 12, 2)

# In steps of 0 to 255. Bars of 75% have 191 for both, and a worn tape has far less.
_LEAST_SATURATION = 40
_DARKEST_WHITE = 110
_MOST_TINT_OF_WHITE = 60
# An ident or a clock may hide the rest.
_LEAST_SHARE_OF_EACH_BAR = 0.2
_LEAST_SHARE_OF_ALL = 0.5


def are_bars(frames: NDArray[np.uint8]) -> Flags:
    """Return for each of these thumbnails whether it shows bars."""
    found = np.zeros(len(frames), bool)
    for left, bar_width in _LAYOUTS:
        middles = ((left + (np.arange(7) + 0.5) * bar_width) * WIDTH).astype(int)
        # Most pictures fail at the bars' middles, which spares them the look to either side.
        likely = np.flatnonzero(_show_bars(frames[:, :, _ROWS], middles))
        rows = frames[likely][:, :, _ROWS]
        found[likely] |= _show_bars(rows, middles - 1) & _show_bars(rows, middles + 1)
    return found


def _show_bars(rows: NDArray[np.uint8], columns: NDArray[np.int_]) -> Flags:
    """Return for each frame whether these seven columns have the colours of the seven bars."""
    # By colour plane, bar, frame and row.
    samples = rows[..., columns].transpose(1, 3, 0, 2).astype(np.int16, order="C")
    white = samples[:, 0]
    is_white = white.min(axis=0) > _DARKEST_WHITE
    matches = [is_white & (np.ptp(white, axis=0) < _MOST_TINT_OF_WHITE)]
    for bar, lit in enumerate(_LIT.T, start=1):
        colour = samples[:, bar]
        saturation = colour[lit].min(axis=0) - colour[~lit].max(axis=0)
        # The lit planes must be more like each other than like the unlit, or the hue is another.
        matches.append((saturation > _LEAST_SATURATION) & (2 * saturation > np.ptp(colour, axis=0)))
    shares = np.mean(matches, axis=2)
    shows_each = shares.min(axis=0) >= _LEAST_SHARE_OF_EACH_BAR
    return shows_each & (shares.mean(axis=0) >= _LEAST_SHARE_OF_ALL)
