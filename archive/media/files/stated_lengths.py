"""A measured duration against the lengths that the record states."""

import math
from typing import NamedTuple

from django.db import transaction

from archive.media.models import MediaFile
from archive.notation.lengths import FRAME_RATE, Length, parse_length
from archive.notation.messages import Message, attempt
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import Changes, RowChange, may_hold_extension
from archive.programs.editing import edit_program
from archive.programs.locks import lock_program
from archive.programs.models import Program, Revision

# Positions 1 to 3 of 115 $a hold the minutes.
_MINUTES_IN_115 = slice(1, 4)
# What may stand there when they are not given. "000" is not such: it means more than 999 minutes.
_BLANKS_IN_115 = " |#"
# Position 6 of the leader, for video and film.
_VIDEO_RECORD_TYPE = "g"


class _StatedLength(NamedTuple):
    text: str
    # ``None`` if the text is no length, such as 待定.
    length: Length | None

    def agrees_with(self, seconds: float) -> bool:
        """Return whether it is right to within its own smallest unit."""
        if self.length is None:
            return False
        return abs(self.length.total_seconds - seconds) <= self.length.resolution


def disagreements(media: MediaFile) -> list[Message]:
    """Return a warning for each of 960 $d, 115 and 195 that contradicts the file's duration.

    Where a field is repeated, one length that agrees is enough. An extract contradicts nothing.
    """
    seconds = media.duration_seconds
    if seconds is None or media.is_extract:
        return []
    warnings = []
    for place, lengths in _stated_lengths(media.program).items():
        if lengths and not any(stated.agrees_with(seconds) for stated in lengths):
            warning = Message(
                "The file runs %(measured)s, but %(place)s says %(stated)s. "
                "Nothing was overwritten.",
                measured=str(Length.of(seconds, with_frames=False)),
                place=place,
                stated=lengths[0].text,
            )
            warnings.append(warning)
    return warnings


def _stated_lengths(program: Program) -> dict[str, list[_StatedLength]]:
    """Return the record's lengths, by the place that states them."""
    details = BLOCKS["details"].rows(program).exclude(length="")
    by_place = {
        "960 $d": [_StatedLength(row.length, attempt(parse_length, row.length)) for row in details]
    }
    for block in (BLOCKS["video_carriers"], BLOCKS["disc_carriers"]):
        carriers = block.rows(program).exclude(minutes=None)
        lengths = [Length(carrier.minutes * 60, resolution=60) for carrier in carriers]
        by_place[block.tags[0]] = [_StatedLength(str(length), length) for length in lengths]
    return by_place


def flag_disagreements(program: Program) -> None:
    """Store in each of the program's files whether it disagrees with the record.

    This runs after each change of the record too, so that correcting it clears the flag.
    """
    for media in program.media_files.all():
        disagrees = bool(disagreements(media))
        if media.disagrees != disagrees:
            program.media_files.filter(pk=media.pk).update(disagrees=disagrees)


@transaction.atomic
def mark_extract(media: MediaFile, is_extract: bool) -> None:
    """Say that a file is only a part of its program, and so cannot be aired, or take that back."""
    program = lock_program(media.program_id)
    program.media_files.filter(pk=media.pk).update(is_extract=is_extract)
    flag_disagreements(program)


@transaction.atomic
def fill_lengths(media: MediaFile) -> None:
    """Put the file's duration into an empty 960 $d and 115, and flag any disagreement.

    A damaged file fills nothing. Nor does one that contradicts the record: it may be a trailer
    or the wrong file, and the record would end up contradicting itself.
    """
    program = lock_program(media.program_id)
    media.program = program
    flag_disagreements(program)
    seconds = media.duration_seconds
    is_whole = not (media.damaged or media.is_extract or disagreements(media))
    if not seconds or not is_whole or program.withdrawn_at:
        return
    rows = _fill_960(program, media, seconds) + _fill_115(program, media, seconds)
    edit_program(
        program,
        Changes(rows),
        revision=program.revision,
        reason=media.name,
        action=Revision.Action.MEASURED,
    )


def _fill_960(program: Program, media: MediaFile, seconds: float) -> list[RowChange]:
    details = list(BLOCKS["details"].rows(program))
    if not may_hold_extension(program) or any(row.length for row in details):
        return []
    # A record's frames are read at PAL's rate, so those of any other rate are left out.
    length = Length.of(seconds, with_frames=media.frames_per_second == FRAME_RATE)
    if not length.total_seconds:
        # Without its frames, so short a file would have no length at all.
        length = Length.of(seconds)
    row_id = details[0].pk if details else None
    return [RowChange("details", row_id, {"length": str(length)})]


def _fill_115(program: Program, media: MediaFile, seconds: float) -> list[RowChange]:
    minutes = max(1, math.ceil(round(seconds) / 60))
    carriers = list(BLOCKS["video_carriers"].rows(program))
    if not carriers and _wants_115(program, media):
        return [RowChange("video_carriers", None, {"minutes": minutes})]

    fields = program.record.get_fields("115")
    changes = []
    for carrier in carriers:
        coded_minutes = fields[carrier.occurrence].get("a", "")[_MINUTES_IN_115]
        if not coded_minutes.strip(_BLANKS_IN_115):
            changes.append(RowChange("video_carriers", carrier.pk, {"minutes": minutes}))
    return changes


def _wants_115(program: Program, media: MediaFile) -> bool:
    is_video = program.record_type == _VIDEO_RECORD_TYPE and bool(media.video_codec)
    return is_video and not BLOCKS["disc_carriers"].rows(program).exists()
