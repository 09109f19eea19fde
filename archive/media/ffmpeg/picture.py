"""The filters that turn an original's picture into that of a proxy or a clip.

They are written as text, for a graph of their own. ffmpeg builds a graph anew when one of its
inputs changes format, and if the sound shared this one, that would restart the count of frames.
"""

from collections.abc import Sequence
from fractions import Fraction

from archive.media.ffmpeg.header import Picture
from archive.media.ffmpeg.overlaps import Overlap, picture_times
from archive.media.ffmpeg.scanning import Scan

# ffprobe's field orders, of top and bottom fields.
_INTERLACED = ("tt", "bb", "tb", "bt")
_MOST_LINES_OF_SD = 576
# The matrices that can be converted, by ffprobe's names, with the scaler's name for each.
_MATRICES = {
    "bt709": "bt709",
    "bt470bg": "bt601",
    "smpte170m": "bt601",
    "smpte240m": "smpte240m",
    "fcc": "fcc",
    "bt2020nc": "bt2020",
}
# The transfer curves of HDR, which are passed on for the screen to follow.
_HIGH_DYNAMIC_RANGE = ("arib-std-b67", "smpte2084")


def steady(
    picture: Picture,
    rate: Fraction,
    lead: float,
    overlaps: Sequence[Overlap],
    *,
    keeps_fields: bool = False,
) -> list[str]:
    """Return the filters that give the picture one size and rate, without blanking or fields.

    ``lead`` is the time of its first frame, which becomes 0. With ``keeps_fields`` it is not
    deinterlaced, which saves time and does no harm to what stands still.
    """
    # Unless the header says that the file is interlaced, go by the mark on each frame.
    which_frames = "all" if picture.field_order in _INTERLACED else "interlaced"
    return [
        *_without_blanking(picture),
        # The size is worked out once, so every frame gets that of the first.
        "scale=iw:ih:interl=-1",
        "null" if keeps_fields else f"yadif=deint={which_frames}",
        *_at_constant_rate(rate, lead, overlaps),
    ]


def steady_for_editing(
    picture: Picture, rate: Fraction, lead: float, overlaps: Sequence[Overlap], scan: Scan
) -> list[str]:
    """Return filters that number frames as ``steady`` does, but keep fields, in 10-bit 4:2:2."""
    # 4:2:2 needs an even width. The colour of each field is scaled by itself.
    size = f"scale=w='ceil(iw/2)*2':h=ih:interl={int(scan != 'prog')}"
    matrix = _MATRICES[_matrix_of(picture)]
    colours = f"in_color_matrix={matrix}:out_color_matrix={matrix}:out_range=tv"
    tags = ":".join(f"{name}={value}" for name, value in own_colour_tags(picture).items())
    return [
        *_without_blanking(picture),
        f"{size}:{colours}",
        "format=yuv422p10le",
        f"setparams=field_mode={scan}:range=tv:{tags}",
        *_at_constant_rate(rate, lead, overlaps),
    ]


def own_colour_tags(picture: Picture) -> dict[str, str]:
    """Return what the original says of its colours. Its matrix is never left open."""
    tags = {
        "colorspace": _matrix_of(picture),
        "color_primaries": picture.primaries,
        "color_trc": picture.transfer,
    }
    return {name: value for name, value in tags.items() if value}


def _without_blanking(picture: Picture) -> list[str]:
    if not picture.blanking:
        return []
    return [
        # Later versions of ffmpeg have cut it off already, if the container told them to.
        f"crop=h='min(ih,{picture.lines})':y=ih-oh",
        f"setdar={picture.aspect_ratio.replace(':', '/')}",
    ]


def _at_constant_rate(rate: Fraction, lead: float, overlaps: Sequence[Overlap]) -> list[str]:
    filters = [f"setpts=PTS-{lead:.6f}/TB"]
    if overlaps:
        filters.append(f"setpts='{picture_times(overlaps, rate)}'")
    return [*filters, f"fps=fps={rate}:start_time=0"]


def cut(start: int, end: int, frames_held: int) -> list[str]:
    """Return the filters that keep these frames. The last picture lasts ``frames_held`` longer."""
    return [
        f"tpad=stop_mode=clone:stop={frames_held}",
        f"trim=start_frame={start}:end_frame={end}",
        "setpts=PTS-STARTPTS",
    ]


def for_any_screen(picture: Picture, most_lines: int) -> list[str]:
    """Return the filters that give square pixels, at most so many lines, and BT.709's matrix.

    Browsers are not to be trusted with a pixel aspect. At 360 lines, 16:9 PAL becomes 640×360.
    """
    # H.264 needs both to be even. ``ih`` is the input's height, and ``dar`` its shape on screen.
    height = f"trunc(min({most_lines},ih)/2)*2"
    width = f"round({height}*dar/2)*2"
    matrix = _matrix_of(picture)
    # The scaler could change the matrix too, but would add half to the time of a proxy. So it
    # only converts a frame that differs from the header.
    read_as = "auto" if picture.matrix else _MATRICES[matrix]
    colours = f"in_color_matrix={read_as}:out_color_matrix={_MATRICES[matrix]}:out_range=tv"
    filters = [f"scale=w='{width}':h='{height}':{colours}", "format=yuv420p", "setsar=1"]
    if matrix != "bt709":
        filters.append(f"colorspace=iall=bt709:ispace={matrix}:irange=tv:all=bt709:range=tv:fast=1")
    tags = ":".join(f"{name}={value}" for name, value in colour_tags(picture).items())
    return [*filters, f"setparams=range=tv:{tags}"]


def colour_tags(picture: Picture) -> dict[str, str]:
    """Return what the result says of its colours, by ffmpeg's names for these options."""
    return {
        "colorspace": "bt709",
        "color_primaries": "bt2020" if picture.primaries == "bt2020" else "bt709",
        "color_trc": picture.transfer if picture.transfer in _HIGH_DYNAMIC_RANGE else "bt709",
    }


def _matrix_of(picture: Picture) -> str:
    """Return the matrix to read it by. One that states none goes by its size, as on a monitor."""
    if picture.matrix in _MATRICES:
        return picture.matrix
    return "bt709" if picture.lines > _MOST_LINES_OF_SD else "smpte170m"
