"""Machine text as a caption track, which people correct and which never enters the record."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from django.db import transaction
from django.db.models import Q

from archive.marc.received import clean_text
from archive.media.captions.reading import Line, Reading
from archive.media.captions.tracks import index_captions, store_cues
from archive.media.models import CaptionTrack, Cue, MediaFile
from archive.media.recognition.screen.sightings import likeness_of
from archive.notation.messages import ArchiveError, ConflictError, Message
from archive.notation.search_words import searchable
from archive.programs.editing import refuse_withdrawn
from archive.programs.locks import lock_program

LONGEST_LINE = 500
_SECONDS_OF_AN_ADDED_LINE = 3
_LEAST_LIKENESS = 0.5


@transaction.atomic
def store_transcript(
    media: MediaFile,
    source: str,
    lines: Sequence[Line],
    remarks: Sequence[Message],
    sound: str = "",
) -> None:
    """Replace what an earlier run wrote. Corrected lines stay, in place of their new readings."""
    tracks = media.tracks.filter(source=source, sound=sound)
    name = "-".join(filter(None, [PurePosixPath(media.name).stem, source, sound])) + ".srt"
    track = tracks.first() or media.tracks.create(
        source=source, sound=sound, name=name, original=b""
    )
    track.remarks = [remark.to_json() for remark in remarks]
    track.save(update_fields=["remarks"])

    # A merge of programs can bring a second track, whose corrections must not be lost.
    Cue.objects.filter(track__in=tracks, is_corrected=True).update(track=track)
    tracks.exclude(pk=track.pk).delete()
    track.cues.filter(is_corrected=False).delete()
    corrected = list(track.cues.all())
    reading = Reading()
    for line in lines:
        if not any(_stands_for(cue, line, source) for cue in corrected):
            reading.add(round(line.start, 3), round(line.end, 3), line.text)
    store_cues(track, reading.lines)
    index_captions(media.program_id)


def _stands_for(cue: Cue, line: Line, source: str) -> bool:
    """Return whether a corrected cue is that line already."""
    shared_seconds = min(cue.end, line.end) - max(cue.start, line.start)
    if shared_seconds <= 0:
        return False
    if source == CaptionTrack.Source.SPEECH and shared_seconds > (line.end - line.start) / 2:
        return True
    # The screen shows several lines at once, so the time alone does not tell which is meant.
    likeness = max(likeness_of(line.text, text) for text in (cue.machine_text, cue.text))
    return likeness >= _LEAST_LIKENESS


@transaction.atomic
def correct_line(track: CaptionTrack, cue_id: int, seen: str, text: str) -> Cue:
    """Give a line of machine text new words, or none to strike it out.

    ``seen`` is the text that the person saw. Raise ``ConflictError`` if it has changed since.
    """
    text = _checked_for(track, text)
    cue = track.cues.filter(Q(text=seen) | Q(text=text), pk=cue_id).first()
    if cue is None:
        raise ConflictError(
            Message("This line has changed meanwhile. Reload the page and try again.")
        )
    if not cue.is_corrected:
        cue.machine_text = cue.text
    cue.is_corrected = True
    cue.text = text
    cue.folded = searchable(text)
    cue.save()
    index_captions(track.media.program_id)
    return cue


@transaction.atomic
def add_line(track: CaptionTrack, start: float, text: str) -> Cue:
    """Add a line that the machine has missed. It counts as a correction."""
    text = _checked_for(track, text)
    if not text:
        raise ArchiveError(Message("Type the words of the line first."))
    end = min(start + _SECONDS_OF_AN_ADDED_LINE, track.media.duration_seconds or 0)
    cue = track.cues.create(
        start=start, end=end, text=text, folded=searchable(text), is_corrected=True
    )
    index_captions(track.media.program_id)
    return cue


def _checked_for(track: CaptionTrack, text: str) -> str:
    """Lock the track's program, and return the text as one line. Refuse what cannot be stored."""
    refuse_withdrawn(lock_program(track.media.program_id))
    if not track.is_machine_text:
        raise ArchiveError(Message("A caption file is kept as it came. Add a corrected file."))
    text = " ".join(clean_text(" ".join(text.split())).split())
    if len(text) > LONGEST_LINE:
        raise ArchiveError(
            Message("A line can have at most %(count)s characters.", count=LONGEST_LINE)
        )
    return text
