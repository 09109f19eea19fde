"""Finding hard cuts in a stream of small RGB frames.

Two distances are taken between neighbours. ``layout`` is what differs once a pan has been taken
out, and ``palette`` is how far the colours differ wherever they lie. A cut is a frame at which one
of them stands well above its level in the frames around, which is what fast motion does not do.
A flash does, but the picture then returns.
"""

from collections import deque
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from archive.media.ffmpeg.thumbnails import HEIGHT, WIDTH

# In steps of 0 to 255, averaged over the picture.
_LEAST_LAYOUT = 8.0
_LEAST_PALETTE = 5.0
_LONGEST_FLASH_SECONDS = 0.13
_SHORTEST_SHOT_SECONDS = 0.16
_AROUND_SECONDS = 0.28


class _Frame:
    def __init__(self, data: bytes) -> None:
        pixels = np.frombuffer(data, np.uint8).reshape(3, HEIGHT, WIDTH)
        # Signed, so that two frames can be subtracted.
        self.pixels = pixels.astype(np.int16)
        # Each colour's values in order, which leaves out where they lie.
        self.palette = np.sort(pixels.reshape(3, -1), kind="stable").astype(np.int16)

    @cached_property
    def spectrum(self) -> NDArray[np.complexfloating]:
        return np.fft.rfft2(self.pixels.sum(axis=0, dtype=np.float32))


class _Step(NamedTuple):
    """How far a frame differs from the one before it."""

    layout: float
    palette: float

    @property
    def size(self) -> float:
        return self.layout + self.palette


def find_cuts(frames: Iterable[bytes], rate: float) -> list[int]:
    """Return the numbers of the frames that begin a new shot, apart from frame 0.

    A frame is three planes of ``WIDTH`` × ``HEIGHT`` bytes. ``rate`` is in frames a second.
    """
    # The longest flash, and a frame on either side of it.
    recent: deque[_Frame] = deque(maxlen=round(rate * _LONGEST_FLASH_SECONDS) + 2)
    # ``steps[n]`` leads to frame n. The first frame is compared with itself.
    steps: list[_Step] = []
    for data in frames:
        frame = _Frame(data)
        previous = recent[-1] if recent else frame
        recent.append(frame)
        steps.append(_Step(_layout(previous, frame), _palette(previous, frame)))
        _smooth_over_flash(list(recent), steps)
    return _cuts_among(steps, rate)


# The two distances.


def _palette(one: _Frame, other: _Frame) -> float:
    return float(np.abs(one.palette - other.palette).mean())


def _layout(one: _Frame, other: _Frame) -> float:
    unshifted = float(np.abs(one.pixels - other.pixels).mean())
    if unshifted < _LEAST_LAYOUT / 2:
        # They are so alike that looking for a pan is not worth its time.
        return unshifted
    down, right = _shift_between(one, other)
    if abs(down) > HEIGHT // 3 or abs(right) > WIDTH // 3:
        # Too far for a pan.
        return unshifted
    difference = np.abs(one.pixels - np.roll(other.pixels, (down, right), axis=(1, 2)))
    # What has rolled round the edge is not in both frames.
    shared = difference[:, _overlap(down, HEIGHT), _overlap(right, WIDTH)]
    return min(unshifted, float(shared.mean()))


def _shift_between(one: _Frame, other: _Frame) -> tuple[int, int]:
    """Return how far down and right the picture as a whole has moved, by phase correlation."""
    product = one.spectrum * other.spectrum.conj()
    peak = np.fft.irfft2(product / (np.abs(product) + 1e-6)).argmax()
    row, column = divmod(int(peak), WIDTH)
    # The result wraps around, so a peak past the middle is a shift the other way.
    down = row if row < HEIGHT // 2 else row - HEIGHT
    right = column if column < WIDTH // 2 else column - WIDTH
    return down, right


def _overlap(shift: int, size: int) -> slice:
    return slice(shift, size) if shift >= 0 else slice(0, size + shift)


# Flashes.


def _smooth_over_flash(recent: list[_Frame], steps: list[_Step]) -> None:
    """If the newest frame is the first after a flash, replace the steps into and out of that."""
    for flash_length in range(1, len(recent) - 1):
        step_count = flash_length + 1
        step_in = steps[-step_count]
        if step_in.layout <= _LEAST_LAYOUT:
            continue
        before, *flash, after = recent[-(flash_length + 2) :]
        if _is_flash(before, flash, after, step_in):
            # The step across the flash stands for all the steps inside it.
            across = _Step(_layout(before, after) / step_count, _palette(before, after))
            steps[-step_count:] = [across] * step_count
            return


def _is_flash(before: _Frame, between: list[_Frame], after: _Frame, step_in: _Step) -> bool:
    """Return whether ``after`` takes up where ``before`` left off, across the frames between."""
    palette_across = _palette(before, after)
    if step_in.palette > 2 * _LEAST_PALETTE:
        colours_return = all(palette_across < _palette(before, frame) / 3 for frame in between)
        if colours_return:
            return True
    layout_returns = _layout(before, after) < step_in.layout / 2.5
    return layout_returns and palette_across <= step_in.palette


# Telling cuts from motion.


def _cuts_among(steps: list[_Step], rate: float) -> list[int]:
    reach = round(rate * _AROUND_SECONDS)
    shortest_shot = round(rate * _SHORTEST_SHOT_SECONDS)
    cuts: list[int] = []
    for number, step in enumerate(steps):
        is_near_an_end = number < shortest_shot or number > len(steps) - shortest_shot
        if step.layout < _LEAST_LAYOUT or is_near_an_end:
            continue
        steps_before = steps[max(1, number - reach) : number]
        steps_after = steps[number + 1 : number + 1 + reach]
        if not _stands_out(step, steps_before + steps_after):
            continue
        if not cuts or number - cuts[-1] >= shortest_shot:
            cuts.append(number)
        elif step.size > 1.5 * steps[cuts[-1]].size:
            # The two are too close to both be cuts, and this one is much the stronger.
            cuts[-1] = number
    return cuts


def _stands_out(step: _Step, around: list[_Step]) -> bool:
    # The second highest, so that one other cut nearby does not hide this one, while
    # animation that moves only every third frame still counts as motion.
    usual_layout = sorted(other.layout for other in around)[-2]
    usual_palette = sorted(other.palette for other in around)[-2]
    layout_stands_out = step.layout > 1.6 * usual_layout + 4
    palette_stands_out = step.palette > 2.5 * usual_palette + _LEAST_PALETTE
    return layout_stands_out or palette_stands_out
