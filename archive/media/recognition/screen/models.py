"""RapidOCR's two models, which come in its wheel: one finds lines of text, and one reads a line."""

from typing import Any

import cv2
import numpy as np
from rapidocr import RapidOCR

from archive.media.recognition.screen.strokes import Area, Grey

# A higher band is searched at a smaller size, which saves time. Its foot, where small subtitles
# stand, is searched at full size too.
_MOST_ROWS_AT_FULL_SIZE = 220
_SCALE_OF_HIGH_BANDS = 0.6
_LEAST_THICKNESS = 12
# The first and last characters would otherwise be cut short now and then.
_MARGIN_AT_THE_ENDS = 0.15
_SETTINGS = {
    "Global.log_level": "error",
    "Global.use_vertical_padding": False,
    # Without this, a picture is enlarged until it is 736 pixels high.
    "Det.limit_type": "max",
    "Det.limit_side_len": 2000,
    "EngineConfig.onnxruntime.enable_cpu_mem_arena": True,
}


class Models:
    """The loaded models."""

    def __init__(self) -> None:
        self._engine = RapidOCR(params=_SETTINGS)

    def find_lines(self, picture: Grey, top: int, bottom: int) -> list[Area]:
        """Return where lines of text lie between two rows of the picture. One may come twice."""
        bottom = min(bottom, len(picture))
        if bottom - top <= _MOST_ROWS_AT_FULL_SIZE:
            return self._find_in_band(picture, top, bottom, scale=1)
        low = bottom - _MOST_ROWS_AT_FULL_SIZE
        at_the_foot = self._find_in_band(picture, low, bottom, scale=1)
        low_lines = [area for area in at_the_foot if area.top > low + 2 and not area.is_upright]
        all_lines = self._find_in_band(picture, top, bottom, _SCALE_OF_HIGH_BANDS)
        return low_lines + all_lines

    def _find_in_band(self, picture: Grey, top: int, bottom: int, scale: float) -> list[Area]:
        band = cv2.resize(
            picture[top:bottom], None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA
        )
        found: Any = self._engine(band, use_det=True, use_cls=False, use_rec=False)
        areas = []
        for corners in [] if found.boxes is None else found.boxes:
            points = corners / scale + (0, top)
            area = Area(*map(int, points.min(axis=0)), *map(int, points.max(axis=0)))
            if area.thickness >= _LEAST_THICKNESS:
                areas.append(_with_margins(area, picture))
        return areas

    def read_line(self, line: Grey, *, is_upright: bool) -> tuple[str, float]:
        """Return the text in a picture of one line, and how sure the model is, from 0 to 1."""
        lying = np.ascontiguousarray(np.rot90(line)) if is_upright else line
        read: Any = self._engine(lying, use_det=False, use_cls=False, use_rec=True)
        return (read.txts[0].strip(), float(read.scores[0])) if read.txts else ("", 0.0)


def _with_margins(area: Area, picture: Grey) -> Area:
    margin = round(area.thickness * _MARGIN_AT_THE_ENDS)
    across, down = (0, margin) if area.is_upright else (margin, 0)
    height, width = picture.shape
    return Area(
        max(0, area.left - across),
        max(0, area.top - down),
        min(width, area.right + across),
        min(height, area.bottom + down),
    )
