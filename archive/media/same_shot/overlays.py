"""Which of two copies of a frame has more laid over it: a logo, subtitles or a strap.

It looks for sharp detail that only one of the two has, above and below the band that matched.
"""

from enum import StrEnum

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from archive.media.models import MediaFile
from archive.media.same_shot.finding import Find
from archive.media.same_shot.framing import (
    CORES,
    Frames,
    Framing,
    Numbers,
    decoding,
    framings_of,
    part_of,
)
from archive.notation.messages import ArchiveError

# Each comparison runs ffmpeg, so only the first finds get one.
_MOST_COMPARED = 10
_WIDTH = 320
_HEIGHT = 180
_SIZE = (128, 192)
_CELL = 8
# The rows of cells that the signatures have shown to be the same in both.
_MATCHED_ROWS = slice(3, 10)
# The very edge differs between copies through blanking and cropping.
_MARGIN = 0.03
# An overlay has this many times the detail of the picture under it, and some grey levels more.
_TIMES_THE_DETAIL = 1.8
_MORE_DETAIL = 4
_TIMES_THE_SCENE = 1.3
_FEWEST_CELLS = 2
# In pixels, and in standard deviations of grey levels.
_SHORTEST_STRAP = 40
_FEWEST_ROWS_OF_A_STRAP = 3
_MOST_SPREAD_OF_A_STRAP = 2
_LEAST_SPREAD_UNDER_IT = 15


class Cleaner(StrEnum):
    """Which copy has less laid over it at the frame."""

    FOUND = "found"
    ASKED = "asked"
    # Each has something that the other lacks.
    NEITHER = "neither"
    NO_DIFFERENCE = "no_difference"
    NOT_COMPARED = "not_compared"


def cleaner_copies(finds: list[Find]) -> list[Cleaner]:
    """Return a verdict for each find of one search."""
    verdicts = [Cleaner.NOT_COMPARED] * len(finds)
    ours = _canvas(finds[0].ours, finds[0].our_frame) if finds else None
    for position, find in enumerate(finds[:_MOST_COMPARED]):
        theirs = _canvas(find.media, find.alignment.frame)
        if ours is not None and theirs is not None:
            verdicts[position] = _compare(ours, find.view, theirs)
    return verdicts


def _canvas(media: MediaFile, frame: int) -> Frames | None:
    run = decoding(media, frame, _WIDTH, _HEIGHT, vframes=1)
    try:
        pixels = b"".join(run.pieces(_WIDTH * _HEIGHT, in_background=False))
    except ArchiveError:
        return None
    return np.frombuffer(pixels, np.uint8).reshape(1, _HEIGHT, _WIDTH) if pixels else None


def _compare(ours: Frames, view: int, theirs: Frames) -> Cleaner:
    our_framing, their_framing = (Framing(framings_of(each)[0]) for each in (ours, theirs))
    our_core, their_core = CORES[our_framing][view], CORES[their_framing][0]
    # How many cores wide the part is that both pictures show.
    width = min(
        _width_of(our_framing) / our_core.width, _width_of(their_framing) / their_core.width
    )
    half = width * (0.5 - _MARGIN)
    rows, columns = (_MARGIN, 1 - _MARGIN), (0.5 - half, 0.5 + half)
    our_part = part_of(ours, our_core, rows, columns, _SIZE)[0]
    their_part = part_of(theirs, their_core, rows, columns, _SIZE)[0]
    our_detail, their_detail = _detail(our_part), _detail(their_part)

    # One copy may be sharper, or have more contrast, all over.
    ratio = (our_detail[_MATCHED_ROWS].mean() + 0.1) / (their_detail[_MATCHED_ROWS].mean() + 0.1)
    our_detail, their_detail = our_detail / np.sqrt(ratio), their_detail * np.sqrt(ratio)
    our_strap, their_strap = _strap_rows(our_part, their_part), _strap_rows(their_part, our_part)
    # What a strap hides is detail that the clean copy has alone, and must not count against it.
    ours_has_more = bool(our_strap) or _has_overlay(our_detail, their_detail, their_strap)
    theirs_has_more = bool(their_strap) or _has_overlay(their_detail, our_detail, our_strap)
    if ours_has_more:
        return Cleaner.NEITHER if theirs_has_more else Cleaner.FOUND
    return Cleaner.ASKED if theirs_has_more else Cleaner.NO_DIFFERENCE


def _width_of(framing: Framing) -> float:
    return 1 if framing == Framing.WIDE else 3 / 4


def _detail(picture: Numbers) -> Numbers:
    """Return how much neighbouring pixels differ in each cell."""
    down = np.abs(np.diff(picture, axis=0, append=picture[-1:]))
    across = np.abs(np.diff(picture, axis=1, append=picture[:, -1:]))
    cells = (down + across).reshape(_SIZE[0] // _CELL, _CELL, _SIZE[1] // _CELL, _CELL)
    return np.asarray(cells.mean(axis=(1, 3)), np.float32)


def _strap_rows(picture: Numbers, other: Numbers) -> range:
    """Return the rows of cells in which a long plain stretch covers the other's picture."""
    spread, other_spread = (
        sliding_window_view(each, _SHORTEST_STRAP, axis=1).std(axis=2) for each in (picture, other)
    )
    is_covered = (spread < _MOST_SPREAD_OF_A_STRAP) & (other_spread > _LEAST_SPREAD_UNDER_IT)
    rows = np.flatnonzero(is_covered.any(axis=1))
    rows = rows[rows >= _MATCHED_ROWS.stop * _CELL]
    if len(rows) < _FEWEST_ROWS_OF_A_STRAP:
        return range(0)
    return range(rows[0] // _CELL - 1, min(rows[-1] // _CELL + 2, _SIZE[0] // _CELL))


def _has_overlay(detail: Numbers, other: Numbers, hidden_rows: range) -> bool:
    is_extra = detail > _TIMES_THE_DETAIL * other + _MORE_DETAIL
    # A strap that is not plain hides detail too. But that is like the rest of it.
    is_extra &= detail > _TIMES_THE_SCENE * np.percentile(detail[_MATCHED_ROWS], 95)
    is_extra[_MATCHED_ROWS] = False
    is_extra[list(hidden_rows)] = False
    return int(is_extra.sum()) >= _FEWEST_CELLS
