"""The jobs that read a file's screen and transcribe its speech."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_noop

from archive.jobs.kinds import JobKind, Progress
from archive.media.captions.reading import Line
from archive.media.ffmpeg.header import Picture, read_header
from archive.media.ffmpeg.streams import grey_samples
from archive.media.ffmpeg.tools import Ffmpeg
from archive.media.files.sound_tracks import sound_tracks_of
from archive.media.models import CaptionTrack, MediaFile
from archive.media.recognition.extras import OCR, SPEECH
from archive.media.recognition.screen.headlines import stories_in
from archive.media.recognition.screen.sightings import (
    LONGEST_SIGHTING_SECONDS,
    Sighting,
    Sorted,
    sort_sightings,
)
from archive.media.recognition.sounds import sound_named, write_samples
from archive.media.recognition.stories import propose_stories
from archive.media.recognition.transcripts import store_transcript
from archive.media.recognition.working import Journal
from archive.media.shots.detection import wait_for_proxy
from archive.notation.messages import ArchiveError, Message
from archive.programs.locks import lock_program

READ_SCREEN = "read_screen"
TRANSCRIBE = "transcribe"

_SAMPLES_PER_SECOND = 5
# Every picture is brought to the lines of PAL, for which the measures of strokes are made.
_LINES = 576
_WIDEST = 1152
_RUN_UP_SECONDS = LONGEST_SIGHTING_SECONDS + 2
_MOST_LOGOS_NAMED = 10


def model_store() -> Path:
    """Return the folder in which fetched and converted speech models are kept."""
    return Path(settings.ARCHIVE_DATA_DIR, "models")


def _playable_file(media_id: int) -> MediaFile | None:
    """Return the file once it has its proxy, or ``None`` if it has been removed."""
    wait_for_proxy(media_id)
    media = MediaFile.objects.filter(pk=media_id).first()
    if media and not media.is_playable:
        raise ArchiveError(Message("Recognising text needs a proxy, and the file has none."))
    return media


def _lock_file(media: MediaFile) -> MediaFile | None:
    """Lock the program that the file now belongs to, and return the file unless it is gone."""
    row = MediaFile.objects.filter(pk=media.pk)
    for program_id in row.values_list("program", flat=True):
        lock_program(program_id)
    return row.first()


def _unclear_remarks(count: int) -> list[Message]:
    return [Message("Lines left out as unclear: %(count)s.", count=count)] if count else []


# The screen.


def read_screen(media_id: int, progress: Progress) -> None:
    """Store the text in the file's picture as a track, and propose a story for each headline."""
    OCR.require()
    media = _playable_file(media_id)
    if media is None or not media.video_codec:
        return
    seconds = media.proxy_seconds or 0
    journal = Journal(media.derived / "screen.journal", {"sha256": media.sha256})
    journal.work("read_screen", _screen_task(media, journal.done), seconds, progress)

    found = sort_sightings(map(Sighting.from_json, journal.found), seconds)
    lines = [Line(line.start, min(line.end, seconds), line.text) for line in found.lines]
    with transaction.atomic():
        if current := _lock_file(media):
            store_transcript(current, CaptionTrack.Source.SCREEN, lines, _screen_remarks(found))
            propose_stories(current, stories_in(found.lines, seconds))
    journal.discard()


def _screen_task(media: MediaFile, done: float) -> dict[str, object]:
    """Return the worker's arguments. It begins early enough to see the lines that were open."""
    header = read_header(media.existing_location())
    if header.picture is None:
        raise ArchiveError(Message("ffmpeg could decode nothing from the file."))
    timebase = media.timebase
    step = max(1, round(timebase.rate / _SAMPLES_PER_SECOND))
    first = timebase.count_of(max(0, done - _RUN_UP_SECONDS)) // step * step
    width, height = _sample_size(header.picture, media)
    return {
        "command": Ffmpeg(grey_samples(media, header, first, step, (width, height))).command,
        "width": width,
        "height": height,
        "start": float(first / timebase.rate),
        "interval": float(step / timebase.rate),
    }


def _sample_size(picture: Picture, media: MediaFile) -> tuple[int, int]:
    """Return an even width and height that give square pixels."""
    across, _colon, down = picture.aspect_ratio.partition(":")
    if across.isdigit() and down.isdigit() and int(across) and int(down):
        shape = Fraction(int(across), int(down))
    else:
        shape = Fraction(media.width or _LINES, picture.lines)
    height = min(Fraction(_LINES), _WIDEST / shape)
    return 2 * round(height * shape / 2), 2 * round(height / 2)


def _screen_remarks(found: Sorted) -> list[Message]:
    remarks = _unclear_remarks(found.unclear_count)
    if found.logos:
        texts = " | ".join(found.logos[:_MOST_LOGOS_NAMED])
        remarks.append(Message("Left out as logos: %(texts)s", texts=texts))
    return remarks


# Speech.


def transcribe(media_id: int, progress: Progress) -> None:
    """Store what is said on the file's chosen sound as a track."""
    SPEECH.require()
    media = _playable_file(media_id)
    if media is None or not media.audio_codec:
        return
    sound = sound_named(media, media.speech_sound)
    model = settings.ARCHIVE_SPEECH_MODEL
    seconds = media.duration_seconds or 1
    journal = Journal(
        media.derived / "speech.journal",
        {"sha256": media.sha256, "sound": sound.name, "model": model},
    )
    # A proxy from before tracks were measured has none listed, but may have sound.
    tracks = sound_tracks_of(media)
    if not tracks or any(track.has_sound for track in tracks):
        samples = media.derived / "speech.samples"
        task = {"samples": str(samples), "model": model, "store": str(model_store())}
        try:
            write_samples(sound, samples, seconds, lambda _part: progress(journal.done / seconds))
            journal.work("transcribe", task | {"start": journal.done}, seconds, progress)
        finally:
            samples.unlink(missing_ok=True)

    lines = [Line(*caption) for caption in journal.found]
    remarks = [
        Message("Model: %(name)s.", name=Path(model).name),
        *_unclear_remarks(journal.unclear_count),
    ]
    with transaction.atomic():
        if current := _lock_file(media):
            store_transcript(current, CaptionTrack.Source.SPEECH, lines, remarks, sound.name)
    journal.discard()


def _kind(name: str, label: str, run: Callable[[int, Progress], None]) -> JobKind:
    return JobKind(
        name, label, "media.add_mediafile", run, at_once=1, is_cancellable=True, gives_way=True
    )


READ_SCREEN_JOB = _kind(READ_SCREEN, gettext_noop("Read the screen"), read_screen)
TRANSCRIBE_JOB = _kind(TRANSCRIBE, gettext_noop("Transcribe speech"), transcribe)
