"""A frame as 64 numbers that survive re-encoding, and the key under which the index has it.

The numbers are the lowest frequencies of a band across the picture, below any logo and above the
lower third. Only their proportions are kept, so brightness and contrast do not count. A frame with
nothing to recognise has only zeros.
"""

import numpy as np
from numpy.typing import NDArray

from archive.media.same_shot.framing import CORES, VIEWS, Frames, Numbers, framings_of, part_of

Signatures = NDArray[np.int8]

# The size of the canvas that signatures are taken from.
WIDTH = 128
HEIGHT = 72
LENGTH = 64
KEY_BITS = 32

_BAND_ROWS = (0.17, 0.66)
_BAND_COLUMNS = (0.07, 0.93)
_CELLS = (16, 36)
# In grey levels. A picture with less detail than this is flat.
_LEAST_DETAIL = 0.8
# A plain gradient lies in this many of the lowest frequencies, so they are not counted as detail.
_FREQUENCIES_OF_A_GRADIENT = 6
# Every kind of colour bars runs straight down through this many rows of cells.
_ROWS_OF_BARS = 12
_MOST_CHANGE_DOWN_BARS = 0.04


def _lowest_waves() -> tuple[Numbers, Numbers]:
    """Return the cosine waves of the band, lowest first, and the frequency of each."""
    rows, columns = _CELLS
    by_frequency = sorted(
        (np.hypot(down / rows, across / columns), down, across)
        for down in range(rows)
        for across in range(columns)
    )
    # The very first is the mean brightness.
    chosen = by_frequency[1 : LENGTH + 1]
    waves = []
    for _frequency, down, across in chosen:
        vertical = np.cos(np.pi * down * (np.arange(rows) + 0.5) / rows)
        horizontal = np.cos(np.pi * across * (np.arange(columns) + 0.5) / columns)
        wave = np.outer(vertical, horizontal).ravel()
        waves.append(wave / np.linalg.norm(wave) / np.sqrt(wave.size))
    return np.array(waves, np.float32), np.array([each[0] for each in chosen], np.float32)


_WAVES, _FREQUENCIES = _lowest_waves()
_BIT_VALUES = 1 << np.arange(KEY_BITS, dtype=np.int64)


def signatures_of(frames: Frames) -> Signatures:
    """Return a signature for each view of each canvas, as an array of frames × views × numbers."""
    signatures = np.zeros((len(frames), VIEWS, LENGTH), np.int8)
    framings = framings_of(frames)
    for framing, cores in CORES.items():
        chosen = framings == framing
        if not chosen.any():
            continue
        for view, core in enumerate(cores):
            bands = part_of(frames[chosen], core, _BAND_ROWS, _BAND_COLUMNS, _CELLS)
            signatures[chosen, view] = _describe(bands)
    return signatures


def _describe(bands: Numbers) -> Signatures:
    strengths = bands.reshape(len(bands), -1) @ _WAVES.T
    is_flat = np.linalg.norm(strengths[:, _FREQUENCIES_OF_A_GRADIENT:], axis=1) < _LEAST_DETAIL
    # In a photograph, strength falls as frequency rises. Evened out, every number says as much.
    evened = strengths * _FREQUENCIES
    evened[is_flat | _are_bars(bands)] = 0
    largest = np.abs(evened).max(axis=1, keepdims=True).clip(1e-9)
    return np.asarray(np.rint(evened / largest * 127), np.int8)


def _are_bars(bands: Numbers) -> NDArray[np.bool_]:
    upper = bands[:, :_ROWS_OF_BARS]
    change_downwards = upper.std(axis=1).mean(axis=1)
    return np.asarray(change_downwards < _MOST_CHANGE_DOWN_BARS * upper.std(axis=(1, 2)))


def as_directions(signatures: Signatures) -> Numbers:
    """Return the signatures at length 1. The product of two is then their likeness, up to 1."""
    numbers = signatures.astype(np.float32)
    return np.asarray(numbers / np.linalg.norm(numbers, axis=-1, keepdims=True).clip(1))


def keys_of(signatures: Signatures) -> NDArray[np.int64]:
    """Return the key of each signature: a bit for the sign of each of its first numbers."""
    return np.asarray((signatures[..., :KEY_BITS] > 0) @ _BIT_VALUES)


def keys_near(signature: Signatures, doubtful_bits: int) -> list[int]:
    """Return the keys that a copy of this frame is likely to have.

    A copy differs in the signs of numbers that are close to zero, so those are tried both ways.
    """
    keys = [int(keys_of(signature))]
    weakest_first = np.argsort(np.abs(signature[:KEY_BITS]), kind="stable")
    for bit in weakest_first[:doubtful_bits].tolist():
        keys += [key ^ (1 << bit) for key in keys]
    return keys
