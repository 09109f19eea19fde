"""Which of a file's sounds is transcribed."""

from pathlib import Path
from typing import NamedTuple

from django.utils.translation import gettext

from archive.jobs.kinds import Progress
from archive.media.ffmpeg.tools import Ffmpeg, as_argument, open_input
from archive.media.files.sound_tracks import sound_tracks_of
from archive.media.models import MediaFile
from archive.media.recognition.speech import SAMPLE_RATE
from archive.notation.messages import ArchiveError, Message

_CHANNELS = {"L": "c0", "R": "c1"}


class Sound(NamedTuple):
    """Something to listen to. Its ``name`` is such as "2" or "1L", and empty for the mix."""

    name: str
    label: str
    path: Path


def sounds_of(media: MediaFile) -> list[Sound]:
    """Return the mix, each track with sound if there are several, and each side of a stereo one."""
    tracks = [track for track in sound_tracks_of(media) if track.has_sound]
    sounds = [Sound("", gettext("All program sound"), media.proxy)]
    for track in tracks:
        path = media.track_proxy(track.number) if len(tracks) > 1 else media.proxy
        sounds.append(Sound(str(track.number), track.name, path))
        if track.has_two_sides:
            for side, only in (("L", gettext("Left only")), ("R", gettext("Right only"))):
                sounds.append(Sound(f"{track.number}{side}", f"{track.name} · {only}", path))
    return sounds


def sound_named(media: MediaFile, name: str) -> Sound:
    """Return one of the file's sounds, or raise ``ArchiveError`` if it has none of this name."""
    sounds = {sound.name: sound for sound in sounds_of(media)}
    if name not in sounds:
        raise ArchiveError(
            Message(
                "The file has no sound on track “%(name)s”. These have sound: %(names)s.",
                name=name,
                names=", ".join(filter(None, sounds)) or "-",
            )
        )
    return sounds[name]


def write_samples(sound: Sound, path: Path, seconds: float, progress: Progress) -> None:
    """Write the sound as Whisper hears it: mono, with 16,000 samples of 16 bits in a second."""
    stream = open_input(sound.path)["a:0"]
    if channel := _CHANNELS.get(sound.name[-1:]):
        stream = stream.filter("pan", args=f"mono|c0={channel}")
    # Silence fills the time before a sound that begins after the picture.
    stream = stream.filter("aresample", SAMPLE_RATE, first_pts=0, **{"async": 1})
    output = stream.output(as_argument(path), f="s16le", ac=1)
    Ffmpeg(output, "-y", "-progress", "pipe:1").follow(seconds, progress)
