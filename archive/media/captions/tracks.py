"""A media file's captions, and their words in the search index."""

import math
import re

from django.db import transaction
from django.db.models import Count, Q

from archive.jobs.batch_sql import insert_rows
from archive.marc.received import clean_text
from archive.media.captions.formats import Recording, read_subtitles
from archive.media.captions.reading import Line
from archive.media.models import CaptionTrack, Cue, MediaFile
from archive.notation.messages import Message
from archive.notation.search_words import searchable
from archive.programs.editing import refuse_withdrawn
from archive.programs.locks import lock_program
from archive.programs.search.index import replace_entry

# Chinese breaks its lines in the middle of words.
_BREAK_IN_CHINESE = re.compile(r"(?<=[\u3000-\U0003ffff])\n(?=[\u3000-\U0003ffff])")


def on_one_line(text: str) -> str:
    """Return the text with a space for each line break, but none between Chinese characters."""
    return _BREAK_IN_CHINESE.sub("", text).replace("\n", " ")


def attach_captions(
    media: MediaFile, name: str, data: bytes, encoding: str = ""
) -> tuple[CaptionTrack, list[Message]]:
    """Store a caption file, and make its words findable. Return the track, and any doubts.

    A file with the name of an earlier one replaces it. Raise ``ArchiveError`` if the file cannot
    be read, or the program is withdrawn.
    """
    recording = (
        Recording(media.timebase, media.duration_seconds) if media.duration_seconds else None
    )
    lines, doubts = read_subtitles(data, encoding, recording)
    name = clean_text(name)
    with transaction.atomic():
        refuse_withdrawn(lock_program(media.program_id))
        media.tracks.filter(name=name, source=CaptionTrack.Source.FILE).delete()
        track = media.tracks.create(name=name, original=data)
        store_cues(track, lines)
        index_captions(media.program_id)
    return track, doubts + _doubts_about_times(track, lines)


def _doubts_about_times(track: CaptionTrack, lines: list[Line]) -> list[Message]:
    doubts = []
    file_start = offset_of(track)
    early_count = sum(is_over_before(file_start, line) for line in lines)
    if early_count:
        doubts.append(
            Message(
                "Captions that end before the file begins, and are not shown: %(count)s.",
                count=early_count,
            )
        )
    # A file that has not been measured yet may be of any length.
    file_end = file_start + (track.media.duration_seconds or math.inf)
    late_count = sum(line.start >= file_end for line in lines)
    if late_count:
        doubts.append(
            Message(
                "Captions that begin after the file ends: %(count)s. Is it the right file?",
                count=late_count,
            )
        )
    return doubts


def is_over_before(file_start: float, caption: Line | Cue) -> bool:
    """Return whether the caption lies wholly before the file, as a tape's label does."""
    return caption.start < file_start and caption.end <= file_start


def store_cues(track: CaptionTrack, lines: list[Line]) -> None:
    """Add the lines to the track. ``index_captions`` then makes them findable."""
    rows = [
        {
            "track_id": track.pk,
            "start": line.start,
            "end": line.end,
            "text": line.text,
            "folded": searchable(on_one_line(line.text)),
        }
        for line in lines
    ]
    insert_rows(Cue, rows)


@transaction.atomic
def remove_captions(track: CaptionTrack) -> None:
    """Delete the track, and take its words out of the search index."""
    lock_program(track.media.program_id)
    track.delete()
    index_captions(track.media.program_id)


def index_captions(program_id: int) -> None:
    """Bring the program's spoken words in the search index into line with all of its tracks."""
    texts = Cue.objects.filter(track__media__program=program_id).values_list("folded", flat=True)
    distinct_texts = dict.fromkeys(texts)
    replace_entry(program_id, {"spoken": "\n".join(distinct_texts)})


def offset_of(track: CaptionTrack) -> float:
    """Return the seconds to take off the track's times, so that they count from the file's top.

    Captions for a tape often count from its first timecode, such as 10:00:00:00. A track is taken
    to do so if at least half of its captions begin no earlier than that, and would otherwise lie
    after the file's end. So a label at 00:00:00:00 does not decide it.
    """
    media = track.media
    tape_start = media.timebase.start.total_seconds
    if not tape_start or track.is_machine_text:
        return 0.0
    is_as_on_tape = Q(start__gte=max(tape_start, media.duration_seconds or 0))
    counts = track.cues.aggregate(all=Count("pk"), as_on_tape=Count("pk", filter=is_as_on_tape))
    return tape_start if 2 * counts["as_on_tape"] >= counts["all"] else 0.0


def lines_of(track: CaptionTrack) -> list[Line]:
    """Return the track's captions from the top of the file on, timed in seconds from there."""
    offset = offset_of(track)
    cues = track.cues.exclude(text="").values_list("start", "end", "text")
    stated = (Line(*cue) for cue in cues)
    return [
        Line(max(0, line.start - offset), line.end - offset, line.text)
        for line in stated
        if not is_over_before(offset, line)
    ]
