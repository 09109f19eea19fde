"""Finding fades through black, white or any one colour, by the contrast of each frame.

A fade takes the contrast down step by step until nothing is left. A change of light leaves some,
and a flash or a cut to black takes it all at once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from archive.media.quality.results import runs_of

# A frame is blank below this contrast, in steps of 0 to 255, or this share of the contrast nearby.
_MOST_BLANK_CONTRAST = 2.0
_MOST_BLANK_SHARE = 0.14
_NEARBY_SECONDS = 0.4
_LEAST_PICTURE_CONTRAST = 6.0
_FEWEST_STEPS = 3
_LARGEST_STEP_SHARE = 0.62
_LONGEST_RAMP_SECONDS = 3
# A blank that is held for longer than this is a shot of its own, as it is between two cuts.
_LONGEST_PAUSE_SECONDS = 1


class Fade(NamedTuple):
    """The frames of a fade, and the one that begins a shot unless the fade opens or ends a file."""

    frames: range
    boundary: int | None


def find_fades(contrasts: NDArray[np.float64], rate: float) -> list[Fade]:
    """Return the fades. One that goes out and in again without a pause counts once."""
    fades = []
    longest = round(rate * _LONGEST_RAMP_SECONDS)
    for blank in runs_of(_are_blank(contrasts, rate), longest_gap=1):
        way_out = _ramp_length(contrasts[blank.start :: -1][:longest])
        way_in = _ramp_length(contrasts[blank.stop - 1 :][:longest])
        start, end = blank.start - way_out, blank.stop + way_in
        if len(blank) > rate * _LONGEST_PAUSE_SECONDS:
            if way_out:
                fades.append(Fade(range(start, blank.start + 1), blank.start))
            if way_in:
                fades.append(Fade(range(blank.stop - 1, end), blank.stop))
        elif way_out or way_in:
            is_at_an_end = blank.start == 0 or blank.stop == len(contrasts)
            fades.append(Fade(range(start, end), None if is_at_an_end else blank[len(blank) // 2]))
    return fades


def _are_blank(contrasts: NDArray[np.float64], rate: float) -> NDArray[np.bool_]:
    if not len(contrasts):
        return np.zeros(0, bool)
    # A quick fade may turn round between two frames, so that none is quite blank.
    reach = round(rate * _NEARBY_SECONDS)
    padded = np.pad(contrasts, reach, mode="edge")
    lower_side = np.minimum(padded[: len(contrasts)], padded[-len(contrasts) :])
    return contrasts < np.maximum(_MOST_BLANK_CONTRAST, _MOST_BLANK_SHARE * lower_side)


def _ramp_length(contrasts: NDArray[np.float64]) -> int:
    """Return over how many frames the contrast grows from a blank, or 0 if it does not fade in."""
    length = 0
    # It may falter for a frame, where frames are repeated or compressed hard.
    while len(ahead := contrasts[length + 1 : length + 3]):
        growth = ahead - contrasts[length]
        is_enough = growth > 0.25 * contrasts[length] / (length + _FEWEST_STEPS)
        if not is_enough.any():
            break
        length += 1 + int(is_enough.argmax())
    ramp = contrasts[: length + 1]
    if length < _FEWEST_STEPS or ramp[-1] < _LEAST_PICTURE_CONTRAST:
        return 0
    return length if np.diff(ramp).max() < _LARGEST_STEP_SHARE * (ramp[-1] - ramp[0]) else 0
