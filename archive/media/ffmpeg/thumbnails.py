"""Reading every frame of a proxy, so small that noise is averaged away and numpy is quick."""

from collections.abc import Iterator
from pathlib import Path

from archive.media.ffmpeg.tools import Ffmpeg, open_input

WIDTH = 64
HEIGHT = 36
FRAME_BYTES = 3 * WIDTH * HEIGHT


def read_thumbnails(proxy: Path, at_once: int) -> Iterator[bytes]:
    """Yield so many frames at a time. Each is a green, a blue and a red plane, in that order."""
    # One thread takes the least of the processor's time in all.
    picture = open_input(proxy, threads=1)["v:0"]
    small = picture.filter("scale", WIDTH, HEIGHT, flags="area")
    output = small.output("pipe:", f="rawvideo", pix_fmt="gbrp")
    return Ffmpeg(output, "-filter_complex_threads", "1").pieces(at_once * FRAME_BYTES)
