"""Stills and waveforms, drawn from the proxy."""

from pathlib import Path

import numpy as np

from archive.media.ffmpeg.tools import Ffmpeg, open_input
from archive.media.files.storage import CHUNK, producing
from archive.media.models import MediaFile
from archive.media.quality.results import frame_to_show, program_frames
from archive.notation.messages import ArchiveError, Message

_KEYFRAME_LINES = 144
_POSTER_LINES = 360
# As a width, this tells ffmpeg to keep the picture's shape, with an even number of pixels.
_WIDTH_TO_MATCH = -2

_WAVEFORM_BARS = 800
_SAMPLE_RATE = 8000
_BYTES_PER_SAMPLE = 2
# The drawing reaches 100 above and below its middle.
_TALLEST_BAR = 95
# Quiet recordings are drawn larger, but not so far that silence looks like sound.
_QUIETEST_FULL_PEAK = 3000


def keyframe(media: MediaFile, frame: int) -> Path:
    """Return the path of a small picture of that frame, which is made when it is first asked for.

    Raise ``ArchiveError`` if the proxy has no such frame.
    """
    path = media.keyframes / f"{frame}.jpg"
    if not path.exists():
        _draw_still(media, frame, path, _KEYFRAME_LINES)
    return path


def draw_poster(media: MediaFile) -> None:
    """Write ``media.poster`` for a video: a frame a third of the way into its program."""
    # Sound may run on after the last picture.
    pictures = media.timebase.count_of(media.proxy_seconds or 0)
    program = program_frames(media)
    shown = range(program.start, min(program.stop, pictures)) or range(pictures)
    frame = frame_to_show(media, shown.start + len(shown) // 3, shown)
    _draw_still(media, frame, media.poster, _POSTER_LINES)


def _draw_still(media: MediaFile, frame: int, path: Path, most_lines: int) -> None:
    # ffmpeg gives the first frame at or after the time, so ask for a moment just before it.
    just_before = media.timebase.seconds(max(0, frame - 0.25))
    proxy = open_input(media.proxy, ss=just_before)
    # JPEG has the matrix of BT.601, whatever the video has. Rough rounding would darken it.
    colours = {"out_color_matrix": "bt601", "flags": "bicubic+accurate_rnd"}
    picture = proxy["v:0"].filter("scale", _WIDTH_TO_MATCH, f"min({most_lines},ih)", **colours)
    jpeg = picture.output("pipe:", f="mjpeg", vframes=1, pix_fmt="yuvj420p", **{"q:v": 4})
    data = b"".join(Ffmpeg(jpeg).pieces(CHUNK, in_background=False))
    if not data:
        raise ArchiveError(Message("The file has no picture at that time."))
    with producing(path) as unfinished:
        unfinished.write_bytes(data)


def draw_waveform(media: MediaFile) -> None:
    """Write ``media.poster`` for a sound file: an SVG with a bar for each stretch of it."""
    peaks = _peaks(media)
    scale = _TALLEST_BAR / max([_QUIETEST_FULL_PEAK, *peaks])
    bars = []
    for position, peak in enumerate(peaks):
        top = -peak * scale
        # One more, so that silence still draws a line.
        height = 2 * peak * scale + 1
        bars.append(f"M{position}.5 {top:.1f}v{height:.1f}")
    outline = "".join(bars)
    with producing(media.poster) as unfinished:
        unfinished.write_text(
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 -100 {len(peaks)} 200"'
            f' preserveAspectRatio="none"><path stroke="#6aa7ee" d="{outline}"/></svg>',
            encoding="ascii",
        )


def _peaks(media: MediaFile) -> list[int]:
    """Return the loudest sample of each bar's stretch.

    The sound is streamed: ffmpeg's own filter for this holds the whole recording in memory.
    """
    samples_per_bar = max(1, round((media.duration_seconds or 0) * _SAMPLE_RATE / _WAVEFORM_BARS))
    sound = open_input(media.proxy)["a:0"].output("pipe:", f="s16le", ac=1, ar=_SAMPLE_RATE)
    peaks = []
    for piece in Ffmpeg(sound).pieces(samples_per_bar * _BYTES_PER_SAMPLE):
        # Widened first, because 16 bits cannot hold the absolute value of -32768.
        samples = np.frombuffer(piece, "<i2").astype(int)
        peaks.append(int(np.abs(samples).max()))
    return peaks
