"""Cutting one shot, with its handles, as a clip that is fit for editing."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import ffmpeg

from archive.jobs.kinds import Progress
from archive.media.ffmpeg.copying import copy_picture
from archive.media.ffmpeg.header import Header, read_header
from archive.media.ffmpeg.scanning import Scan, scan_of
from archive.media.ffmpeg.streams import SAMPLE_RATE, Source, decodable_tracks, source_between
from archive.media.ffmpeg.tools import Ffmpeg, Ffprobe, Stream, as_argument, open_input
from archive.media.ffmpeg.tracks import Track
from archive.media.models import MediaFile
from archive.media.shots.events import Event
from archive.media.shots.placing import within_a_day
from archive.notation.messages import ArchiveError, Message
from archive.notation.timecodes import Timebase

_COMMON = {"acodec": "pcm_s24le", "map_metadata": -1, "map_chapters": -1}
# ProRes 422 HQ. Every build of ffmpeg has this encoder, and it takes any size and rate.
_MEZZANINE = {"vcodec": "prores_aw", "profile:v": 3, "vendor": "apl0"}


@dataclass(frozen=True)
class Cut:
    """A delivered clip, and where its shot lies in it."""

    event: Event
    name: str
    # The frames of the original that it holds: the shot, and its handles.
    frames: range
    # What the clip itself says of its picture and sound.
    header: Header
    scan: Scan
    # How it was made, and what it lacks.
    notes: list[Message]

    @property
    def timebase(self) -> Timebase:
        """Return the clip's own timebase, in which its first frame is 0."""
        original = self.event.timebase
        return replace(original, start=within_a_day(original.timecode(self.frames.start)))

    @property
    def shot(self) -> range:
        """Return the frames of the clip that are the shot itself."""
        return range(self.event.start - self.frames.start, self.event.end - self.frames.start)


def cut_shot(event: Event, handle_seconds: int, stem: Path, progress: Progress) -> Cut:
    """Write the clip at ``stem``, with ``.mov`` behind it, or ``.wav`` if it is only sound.

    The event must lie in a file. Raise ``ArchiveError`` if that is missing, or ffmpeg fails.
    """
    assert event.at
    media = event.at.media
    handle = handle_seconds * media.timebase.nominal
    frames = range(max(0, event.start - handle), min(media.frame_count, event.end + handle))
    original = media.existing_location()
    header = read_header(original)
    tracks = decodable_tracks(header)
    scan = scan_of(original, header.picture) if header.picture else "prog"
    source = source_between(media, header, frames, tracks, scan)

    path = stem.with_name(stem.name + (".mov" if header.picture else ".wav"))
    if header.picture:
        method = _write_movie(media, header, source, frames, scan, path, progress)
    else:
        method = _write_sound(media, source, tracks, frames, path, progress)

    notes = [method, *_shortcomings(event, frames, handle)]
    for track in header.tracks:
        if track not in tracks:
            notes.append(_left_out(track))
    return Cut(event, path.name, frames, read_header(path), scan, notes)


def _write_movie(
    media: MediaFile,
    header: Header,
    source: Source,
    frames: range,
    scan: Scan,
    path: Path,
    progress: Progress,
) -> Message:
    """Write the picture as a copy if that is exact, or else as ProRes. Return which it was."""
    timebase = media.timebase
    options: dict[str, Any] = {
        "f": "mov",
        "timecode": within_a_day(timebase.timecode(frames.start)),
        "r": str(timebase.rate),
        "max_muxing_queue_size": 9999,
    }
    picture_alone = path.with_name(f"picture-{path.name}")
    copying = copy_picture(media, header, frames, picture_alone, lambda done: progress(done / 10))
    if copying:
        pictures = [open_input(picture_alone)["v:0"]]
        options |= copying
        method = Message("%(codec)s, copied from the original", codec=media.video_codec)
    else:
        pictures = source.pictures
        options |= source.picture_options | _MEZZANINE
        if scan != "prog":
            options["flags:v"] = "+ildct"
        method = Message("Converted to ProRes 422 HQ")

    streams = [*pictures, *source.sounds.values()]
    seconds = timebase.seconds(len(frames))
    _write(streams, path, options, seconds, lambda done: progress(0.1 + 0.9 * done))
    picture_alone.unlink(missing_ok=True)
    _require_frames(path, len(frames))
    return method


def _write_sound(
    media: MediaFile,
    source: Source,
    tracks: list[Track],
    frames: range,
    path: Path,
    progress: Progress,
) -> Message:
    """Write a Broadcast Wave file, with the tracks' channels side by side and a time stamp."""
    timebase = media.timebase
    since_midnight = timebase.count(within_a_day(timebase.timecode(frames.start)))
    stamp = round(since_midnight / timebase.rate * SAMPLE_RATE)
    options = {"f": "wav", "rf64": "auto", "write_bext": 1, "metadata": f"time_reference={stamp}"}
    sound = _side_by_side(source, tracks) if len(tracks) > 1 else source.sounds[tracks[0].number]
    _write([sound], path, options, timebase.seconds(len(frames)), progress)
    return Message("Broadcast Wave, 24 bits")


def _side_by_side(source: Source, tracks: list[Track]) -> Stream:
    # ``amerge`` sorts channels by their names, unless these clash. So each is made mono first.
    channels = []
    for track in tracks:
        copies = source.sounds[track.number].filter_multi_output("asplit", track.channels)
        for channel in range(track.channels):
            channels.append(copies[channel].filter("pan", args=f"mono|c0=c{channel}"))
    return ffmpeg.filter(channels, "amerge", inputs=len(channels))


def _write(
    streams: list[Stream], path: Path, options: dict[str, Any], seconds: float, progress: Progress
) -> None:
    output = ffmpeg.output(*streams, as_argument(path), **_COMMON, **options)
    Ffmpeg(output, "-progress", "pipe:1").follow(seconds, progress)


def _require_frames(path: Path, expected: int) -> None:
    """Raise ``ArchiveError`` unless the clip has so many frames, which its timelines will claim."""
    arguments = ["-select_streams", "v:0", "-show_entries", "stream=nb_frames"]
    stated = "".join(Ffprobe(path, [*arguments, "-of", "default=nw=1:nk=1"]).lines()).split()
    count = int(stated[0]) if stated and stated[0].isdigit() else 0
    if count != expected:
        raise ArchiveError(
            Message(
                "The original gave %(count)s of the clip's %(expected)s frames.",
                count=count,
                expected=expected,
            )
        )


def _shortcomings(event: Event, frames: range, handle: int) -> list[Message]:
    notes = []
    before, after = event.start - frames.start, frames.stop - event.end
    if min(before, after) < handle:
        notes.append(
            Message(
                "The file allows handles of only %(before)s frames before and %(after)s after.",
                before=before,
                after=after,
            )
        )
    if event.at and event.at.media.damaged:
        notes.append(Message("The original is damaged. Check the clip."))
    return notes


def _left_out(track: Track) -> Message:
    return Message(
        "Track %(number)s is left out, because ffmpeg cannot decode %(codec)s.",
        number=track.number,
        codec=track.codec,
    )
