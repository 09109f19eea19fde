"""Finding dissolves among small RGB frames.

Halfway through a dissolve each picture is at half strength, so the energy of their detail is a
quarter of each. That dip has a known shape, whether or not the pictures move. A window with such a
dip is a dissolve if its ends show different pictures, and the camera has not swung between them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

_Floats = NDArray[np.float32]

LONGEST_SECONDS = 4
_SHORTEST_SECONDS = 0.16
_LENGTHS_TRIED = 15

# How far the energy may stray from a dissolve's curve, as a share of the energy at the ends.
_MOST_MISFIT = 0.1
# The same where the middle frame is seen to be a blend of the ends, which is far better evidence.
_MOST_MISFIT_OF_BLEND = 0.2
_MOST_UNBLENDED_SHARE = 0.3
# If one end has less of the other's detail than this, the curve only falls, as for a pan to sky.
_LEAST_BALANCE = 0.2
# In steps of 0 to 255, averaged over the picture.
_LEAST_DIFFERENCE = 10
# The correlation of the detail of two views of one scene, under any light.
_SAME_SCENE = 0.5
_LEAST_OVERLAP = 0.35


class Dissolve(NamedTuple):
    """A window that looks like a dissolve: how badly it fits, its middle, and half its length."""

    misfit: float
    middle: int
    reach: int


def find_dissolves(frames: _Floats, rate: float) -> Iterator[Dissolve]:
    """Yield each window that looks like a dissolve. Several may hold the same one."""
    down, across = (_energy(np.diff(frames, axis=axis)) for axis in (2, 3))
    energies = down + across
    # ``steps[n]`` leads from frame n to the next.
    steps = np.abs(np.diff(frames, axis=0)).mean(axis=(1, 2, 3))
    lengths = np.geomspace(_SHORTEST_SECONDS, LONGEST_SECONDS, _LENGTHS_TRIED) * rate
    for reach in sorted({max(2, round(length / 2)) for length in lengths}):
        if len(frames) <= 2 * reach:
            return
        misfits = _misfits(energies, reach)
        # The blur of a moving camera takes away the detail in its own direction only.
        worst = np.maximum(_misfits(down, reach), _misfits(across, reach))
        for start in _lowest_points(misfits, max(1, reach // 3)):
            window = slice(start, start + 2 * reach + 1)
            if _is_dissolve(frames, steps, energies, window, worst[start]):
                yield Dissolve(float(misfits[start]), start + reach, reach)


def _energy(detail: _Floats) -> _Floats:
    return np.square(detail).mean(axis=(1, 2, 3)) + 1e-3


def _misfits(energies: _Floats, reach: int) -> _Floats:
    """Return how far each window's energy strays from that of a dissolve between its ends."""
    windows = sliding_window_view(energies, 2 * reach + 1)
    first, last = windows[:, :1], windows[:, -1:]
    share = np.linspace(0, 1, 2 * reach + 1, dtype=np.float32)
    expected = first * (1 - share) ** 2 + last * share**2
    strays = (windows - expected)[:, 1:-1] / ((first + last) / 2)
    return np.sqrt(np.square(strays).mean(axis=1))


def _lowest_points(misfits: _Floats, reach: int) -> list[int]:
    nearby = sliding_window_view(np.pad(misfits, reach, mode="edge"), 2 * reach + 1)
    is_lowest = (misfits <= nearby.min(axis=1)) & (misfits < _MOST_MISFIT_OF_BLEND)
    return np.flatnonzero(is_lowest).tolist()


def _is_dissolve(
    frames: _Floats, steps: _Floats, energies: _Floats, window: slice, misfit: float
) -> bool:
    inside = frames[window]
    first, middle, last = inside[0], inside[len(inside) // 2], inside[-1]
    difference = float(np.abs(first - last).mean())
    if difference < _LEAST_DIFFERENCE or _moves_too_much(steps, window, difference):
        return False
    is_blend = np.abs(middle - (first + last) / 2).mean() < _MOST_UNBLENDED_SHARE * difference
    weaker, stronger = sorted(energies[window][[0, -1]])
    has_clear_dip = misfit < _MOST_MISFIT and weaker > _LEAST_BALANCE * stronger
    return bool(is_blend or has_clear_dip) and _likeness(first, last) < _SAME_SCENE


def _moves_too_much(steps: _Floats, window: slice, difference: float) -> bool:
    """Return whether more changes than the dissolve and the motion on either side account for.

    The blur of a swinging camera makes a dip too, and so does somebody who passes before the lens.
    """
    inside = steps[window.start : window.stop - 1]
    before = steps[max(0, window.start - 3) : window.start]
    after = steps[window.stop - 1 : window.stop + 2]
    motion = max((float(side.mean()) for side in (before, after) if len(side)), default=0)
    return bool(np.median(inside) > 1.1 * motion + 1.3 * difference / len(inside) + 0.3)


def _likeness(one: _Floats, other: _Floats) -> float:
    """Return how well the detail of two frames correlates, at the shift that suits them best."""
    first, second = _detail(one), _detail(other)
    shape = (2 * first.shape[1], 2 * first.shape[2])

    def sums_at_each_shift(left: _Floats, right: _Floats) -> _Floats:
        product = np.fft.rfft2(left, shape) * np.fft.rfft2(right, shape).conj()
        return np.fft.irfft2(product.sum(axis=0), shape).astype(np.float32)

    ones = np.ones_like(first[:1])
    first_energy = sums_at_each_shift(np.square(first).sum(axis=0, keepdims=True), ones)
    second_energy = sums_at_each_shift(ones, np.square(second).sum(axis=0, keepdims=True))
    overlaps = sums_at_each_shift(ones, ones) >= _LEAST_OVERLAP * ones.size
    scale = np.sqrt(np.abs(first_energy * second_energy)) + 0.01 * ones.size
    return float((sums_at_each_shift(first, second) / scale)[overlaps].max())


def _detail(frame: _Floats) -> _Floats:
    """Return the slopes of the brightness, down and across, without those of uneven light."""
    grey = frame.mean(axis=0)
    slopes = np.stack([grey[2:, 1:-1] - grey[:-2, 1:-1], grey[1:-1, 2:] - grey[1:-1, :-2]])
    slopes -= slopes.mean(axis=(1, 2), keepdims=True)
    # One strong edge must not count for more than all the rest.
    return np.sign(slopes) * np.sqrt(np.abs(slopes))
