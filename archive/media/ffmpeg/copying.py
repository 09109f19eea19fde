"""Cutting a picture without encoding it again, where that can be shown to be exact."""

import json
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import ffmpeg

from archive.jobs.kinds import Progress
from archive.media.ffmpeg.header import Header, Picture
from archive.media.ffmpeg.tools import Ffmpeg, Ffprobe, as_argument, open_input
from archive.media.models import MediaFile
from archive.notation.messages import ArchiveError

# Each frame of these stands alone, and editing systems read them from a QuickTime file.
_INTRA_FRAME = ("dvvideo", "prores", "dnxhd", "mjpeg", "v210")
# These time each frame exactly. Matroska, for one, rounds to a thousandth of a second.
_EXACTLY_TIMED = ("mov", "mxf", "avi", "dv")
# The part of a frame by which a packet's time may differ from that of its frame.
_TOLERANCE = 0.05
_MARGIN_SECONDS = 1
# IMX comes at so many tens of megabits a second.
_IMX_RATES = (3, 4, 5)
_LINES_OF_PAL = 576


class _Packet(NamedTuple):
    seconds: float
    size: int
    is_key: bool
    digest: str


def copy_picture(
    media: MediaFile, header: Header, frames: range, target: Path, progress: Progress
) -> dict[str, Any] | None:
    """Write exactly these frames of the picture to a QuickTime file, each as it is stored.

    Return the options that an output needs to take that picture over. Return ``None`` if the copy
    would not be exact, or proves not to be: its packets are compared with those of the original.
    """
    picture = header.picture
    if picture is None or not _is_copyable(media, header, picture):
        return None
    rate = media.timebase.rate
    original = media.existing_location()
    try:
        wanted = _packets_of_frames(original, picture, rate, frames)
        options = _options(header, picture, rate, wanted[0]) if wanted else None
        if options is None:
            return None
        # The times are rounded to microseconds, and a seek must not fall short of the frame.
        source = open_input(original, ss=f"{wanted[0].seconds - header.start + 1e-6:.6f}")
        copying = {"f": "mov", "vcodec": "copy", "copypriorss": 0, "frames:v": len(frames)}
        # Raw DV claims 60,000 frames a second, which QuickTime would refuse.
        copying["r"] = str(rate)
        output = ffmpeg.output(source[str(picture.stream)], as_argument(target), **copying)
        Ffmpeg(output, "-progress", "pipe:1").follow(float(len(frames) / rate), progress)
        written = _packets(target, 0)
    except ArchiveError:
        # Encoding may yet succeed. If it cannot, it says why.
        return None
    is_same = [packet.digest for packet in written] == [packet.digest for packet in wanted]
    return options if is_same and _are_frames(written, 0, rate, range(len(frames))) else None


def _is_copyable(media: MediaFile, header: Header, picture: Picture) -> bool:
    is_imx = bool(picture.blanking)
    return (
        (media.video_codec in _INTRA_FRAME or is_imx)
        and header.container in _EXACTLY_TIMED
        and not (media.damaged or media.overlaps)
        and Fraction(media.frame_rate or 0) == media.timebase.rate
    )


def _packets_of_frames(
    path: Path, picture: Picture, rate: Fraction, frames: range
) -> list[_Packet]:
    """Return the packet of each frame, or none at all unless each frame has exactly one."""
    origin = picture.start or 0
    start, end = (origin + float(frame / rate) for frame in (frames.start, frames.stop))
    seek = f"{start - _MARGIN_SECONDS:.6f}" if start - origin > _MARGIN_SECONDS else ""
    around = _packets(path, picture.stream, "-read_intervals", f"{seek}%{end + _MARGIN_SECONDS}")
    packets = [packet for packet in around if round((packet.seconds - origin) * rate) in frames]
    return packets if _are_frames(packets, origin, rate, frames) else []


def _are_frames(packets: list[_Packet], origin: float, rate: Fraction, frames: range) -> bool:
    """Return whether the packets are these frames in order, each on time and whole by itself."""
    return len(packets) == len(frames) and all(
        packet.is_key and packet.size and abs((packet.seconds - origin) * rate - frame) < _TOLERANCE
        for packet, frame in zip(packets, frames, strict=True)
    )


def _packets(path: Path, stream: int, *arguments: str) -> list[_Packet]:
    entries = ["-show_entries", "packet=pts_time,size,flags,data_hash", "-show_data_hash", "crc32"]
    run = Ffprobe(path, ["-select_streams", str(stream), *entries, *arguments, "-of", "json"])
    return [
        _Packet(float(each["pts_time"]), int(each["size"]), "K" in each["flags"], each["data_hash"])
        for each in json.loads("".join(run.lines())).get("packets", [])
        if "pts_time" in each
    ]


def _options(
    header: Header, picture: Picture, rate: Fraction, packet: _Packet
) -> dict[str, Any] | None:
    """Return how QuickTime holds the picture, or ``None`` for IMX at an unknown rate."""
    if not picture.blanking:
        return {"vcodec": "copy"}
    tens_of_megabits = round(packet.size * 8 * rate / 10_000_000)
    if tens_of_megabits not in _IMX_RATES:
        return None
    # The tag tells an editing system to hide the blanking.
    standard = "p" if picture.lines == _LINES_OF_PAL else "n"
    options = {"vcodec": "copy", "tag:v": f"mx{tens_of_megabits}{standard}"}
    # In QuickTime, each frame of IMX keeps the wrapping that it has in MXF.
    return options if header.container == "mov" else options | {"bsf:v": "imxdump"}
