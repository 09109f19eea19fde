"""Whether a picture is interlaced, and which of its fields comes first."""

import json
from pathlib import Path
from typing import Literal

from archive.media.ffmpeg.header import Picture
from archive.media.ffmpeg.tools import Ffprobe

# As ffmpeg's ``setfield`` names them: top field first, bottom field first, or progressive.
Scan = Literal["tff", "bff", "prog"]

# A recording may begin between two key frames, and the packets before the first give no picture.
_PACKETS_READ = 30
_BY_FIELD_ORDER: dict[str, Scan] = {"tt": "tff", "tb": "tff", "bb": "bff", "bt": "bff"}


def scan_of(path: Path, picture: Picture) -> Scan:
    """Return the scan that the first frames are marked with, or else the one in the header.

    The header alone is not enough, since that of DV says nothing.
    """
    arguments = ["-select_streams", str(picture.stream), "-read_intervals", f"%+#{_PACKETS_READ}"]
    arguments += ["-show_entries", "frame=interlaced_frame,top_field_first", "-of", "json"]
    for frame in json.loads("".join(Ffprobe(path, arguments).lines())).get("frames", []):
        if frame.get("interlaced_frame"):
            return "tff" if frame.get("top_field_first") else "bff"
    return _BY_FIELD_ORDER.get(picture.field_order, "prog")
