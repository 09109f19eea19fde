"""Writing streams as MP4 files, in H.264 and AAC, which every browser plays."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import ffmpeg

from archive.jobs.kinds import Progress
from archive.media.ffmpeg.builds import require_encoder
from archive.media.ffmpeg.loudness import Meter, MeteredRun
from archive.media.ffmpeg.tools import Ffmpeg, Stream, as_argument
from archive.media.files.storage import producing, remove_leftovers
from archive.notation.messages import ArchiveError, Message

_OPTIONS = {
    "f": "mp4",
    "vcodec": "libx264",
    "acodec": "aac",
    "movflags": "+faststart",
    "map_metadata": -1,
    "map_chapters": -1,
    "max_muxing_queue_size": 9999,
}


class Mp4(NamedTuple):
    """A file to write, with its streams and ffmpeg's options for it."""

    path: Path
    streams: Sequence[Stream]
    options: Mapping[str, Any]


def write_mp4s(
    files: Sequence[Mp4], seconds: float, progress: Progress, meter: Meter | None = None
) -> int:
    """Write the files in one pass over the original. Return how many frames the first has.

    All are written whole, or none. ``seconds`` is their expected length, for ``progress``.
    ``meter`` gets the readings of the streams that it has tapped.
    Raise ``ArchiveError`` if ffmpeg fails, or can decode nothing.
    """
    require_encoder()
    with ExitStack() as unfinished_files:
        outputs = []
        for file in files:
            remove_leftovers(file.path)
            unfinished = as_argument(unfinished_files.enter_context(producing(file.path)))
            outputs.append(ffmpeg.output(*file.streams, unfinished, **_OPTIONS, **file.options))
        merged = ffmpeg.merge_outputs(*outputs)
        run = MeteredRun(merged, meter) if meter else Ffmpeg(merged, "-progress", "pipe:1")
        written = run.follow(seconds, progress)
        if not any(written):
            raise ArchiveError(Message("ffmpeg could decode nothing from the file."))
        return written.frames
