"""An original's picture and sound, as ffmpeg streams on the file's own frame count.

Proxies and clips are both made from these, which is why a frame has one number in all three.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from archive.media.ffmpeg import picture
from archive.media.ffmpeg.builds import can_decode, missing_decoder
from archive.media.ffmpeg.header import Header
from archive.media.ffmpeg.levels import samples_of
from archive.media.ffmpeg.overlaps import Overlap, sound_times
from archive.media.ffmpeg.scanning import Scan
from archive.media.ffmpeg.tools import Stream, open_input
from archive.media.ffmpeg.tracks import Track
from archive.media.models import MediaFile
from archive.notation.messages import ArchiveError

# Containers with an index. A seek in any other lands only roughly, so those are read from the top.
_SEEKABLE = ("mov", "mxf", "matroska", "dv", "wav", "w64", "aiff", "flac")
# A seek lands this long before the first frame that is wanted.
_RUN_UP_SECONDS = 3
SAMPLE_RATE = 48000


@dataclass(frozen=True)
class Source:
    """The streams to encode, all of which the run must use."""

    # The picture, unless the file has none, and the options that an output needs for it.
    pictures: list[Stream]
    picture_options: dict[str, Any]
    # The sound of each track, by the track's number.
    sounds: dict[int, Stream]


def decodable_tracks(header: Header) -> list[Track]:
    """Return the tracks that ffmpeg can decode.

    Raise ``ArchiveError`` if it cannot decode the picture, or any track of a file that has none.
    """
    tracks = [track for track in header.tracks if can_decode(track.codec)]
    if header.picture and not can_decode(header.facts["video_codec"]):
        raise ArchiveError(missing_decoder(header.facts["video_codec"] or "unknown"))
    if not header.picture and not tracks:
        raise ArchiveError(missing_decoder(header.facts["audio_codec"] or "unknown"))
    return tracks


def whole_source(
    media: MediaFile, header: Header, tracks: Sequence[Track], most_lines: int
) -> Source:
    """Return the whole picture, and the whole of these tracks, ready to be mixed.

    The picture is deinterlaced, and has a constant rate. Frame 0 is the first picture, even if
    the sound begins earlier. Raise ``ArchiveError`` if the file is missing.
    """
    file = _open(media)
    origin = header.origin(tracks)
    lead = header.lead(tracks)
    sounds = {}
    for track in tracks:
        sound = _steady_sound(file, track, _overlaps_of(media), lead)
        if len(tracks) > 1 and track.start is not None:
            # Tracks are mixed sample by sample, whatever their times, so all must begin together.
            sound = _begun_earlier(sound, track.start - origin - lead)
        sounds[track.number] = _cut_sound(sound, lead, None)
    return _source(file, header, sounds, media, lead, [], most_lines)


def source_between(
    media: MediaFile, header: Header, frames: range, tracks: Sequence[Track], look: int | Scan
) -> Source:
    """Return these frames of the picture and of the tracks, numbered as in ``whole_source``.

    ``look`` is the most lines of a picture for any screen. Or it is the picture's ``Scan``, and
    the picture then keeps its fields, size, shape and colours, for editing.
    """
    rate = media.timebase.rate
    # The sound may run on after this frame. Only the proxy tells where it is.
    picture_end = media.timebase.count_of(media.proxy_seconds or 0) or frames.start
    file, skipped = _open_before(media, header, min(frames.start, picture_end))

    # The filters count from where the seek landed.
    start = frames.start - skipped
    end = frames.stop - skipped
    lead = header.lead(tracks)
    sounds = {}
    for track in tracks:
        sound = _steady_sound(file, track, _overlaps_of(media), lead)
        sound = _cut_sound(sound, lead + float(start / rate), lead + float(end / rate))
        sounds[track.number] = _filled_up(sound, float(len(frames) / rate))
    cutting = picture.cut(start, end, frames_held=max(0, frames.stop - picture_end))
    return _source(file, header, sounds, media, lead, cutting, look)


def _open_before(media: MediaFile, header: Header, frame: int) -> tuple[Stream, int]:
    """Return the file, opened some way before the frame, and how many frames that skips."""
    rate = media.timebase.rate
    skipped = frame - math.ceil(_RUN_UP_SECONDS * rate)
    if skipped <= 0 or header.container not in _SEEKABLE or media.damaged:
        return _open(media), 0
    return _open(media, ss=f"{float(skipped / rate):.6f}"), skipped


def _open(media: MediaFile, **options: str) -> Stream:
    # The picture's filters count frames, so they must outlast a change of its size.
    return open_input(media.existing_location(), **{"reinit_filter:v": 0}, **options)


def _source(
    file: Stream,
    header: Header,
    sounds: dict[int, Stream],
    media: MediaFile,
    lead: float,
    cutting: list[str],
    look: int | Scan,
) -> Source:
    if header.picture is None:
        return Source([], {}, sounds)
    timing = (header.picture, media.timebase.rate, lead, _overlaps_of(media))
    if isinstance(look, int):
        filters = [
            *picture.steady(*timing),
            *cutting,
            *picture.for_any_screen(header.picture, look),
        ]
        tags = picture.colour_tags(header.picture)
    else:
        filters = [*picture.steady_for_editing(*timing, look), *cutting]
        tags = picture.own_colour_tags(header.picture)
    options = {"vf": ",".join(filters), **tags}
    return Source([file[str(header.picture.stream)]], options, sounds)


def _overlaps_of(media: MediaFile) -> list[Overlap]:
    return [Overlap(*stored) for stored in media.overlaps]


def _steady_sound(file: Stream, track: Track, overlaps: Sequence[Overlap], lead: float) -> Stream:
    sound = samples_of(file, track)
    if overlaps:
        sound = sound.filter("asetpts", sound_times(overlaps, lead))
    # ``async`` fills the gaps in the sound, so that it stays in step with the picture.
    return sound.filter("aresample", SAMPLE_RATE, **{"async": 1})


def _begun_earlier(sound: Stream, seconds: float) -> Stream:
    """Return the sound with so much silence before it. What it holds keeps its times."""
    samples = round(seconds * SAMPLE_RATE)
    if samples <= 0:
        return sound
    earlier = sound.filter("asetpts", f"PTS-{seconds:.6f}/TB")
    return earlier.filter("adelay", delays=f"{samples}S", all=1)


def _cut_sound(sound: Stream, start_seconds: float, end_seconds: float | None) -> Stream:
    start = f"{start_seconds:.6f}"
    limits = {"start": start}
    if end_seconds is not None:
        limits["end"] = f"{end_seconds:.6f}"
    return sound.filter("atrim", **limits).filter("asetpts", f"PTS-{start}/TB")


def _filled_up(sound: Stream, seconds: float) -> Stream:
    """Return the sound with silence up to this time. A track without samples would be left out."""
    padded = sound.filter("apad", whole_dur=f"{seconds:.6f}")
    return padded.filter("atrim", end=f"{seconds:.6f}")


def grey_samples(
    media: MediaFile, header: Header, first: int, step: int, size: tuple[int, int]
) -> Stream:
    """Return an output that pipes every ``step``-th frame from ``first`` on, in grey.

    Frames are numbered as in ``whole_source``. ``size`` is a sample's width and height.
    """
    assert header.picture
    rate = media.timebase.rate
    file, skipped = _open_before(media, header, first)
    filters = [
        *picture.steady(
            header.picture, rate, header.lead([]), _overlaps_of(media), keeps_fields=True
        ),
        f"trim=start_frame={first - skipped}",
        f"framestep={step}",
        f"scale={size[0]}:{size[1]}",
    ]
    options = {"vf": ",".join(filters), "fps_mode": "passthrough", "pix_fmt": "gray"}
    return file[str(header.picture.stream)].output("pipe:", f="rawvideo", **options)
