"""Writing a shot list as an edit decision list (EDL), in the CMX 3600 format.

An event has its number, its reel, its tracks and C for a cut. Then come its in and out points in
the source, and those in the finished edit, which the format calls the *record*::

    001  T0000001 AA/V  C        10:00:01:12 10:00:03:00 01:00:00:00 01:00:01:13
"""

import re
from dataclasses import replace

from archive.media.models import MediaFile
from archive.media.shots.events import Event
from archive.media.shots.placing import within_a_day
from archive.notation.lengths import Length
from archive.notation.messages import ArchiveError, Message
from archive.notation.timecodes import Timebase
from archive.programs.models import Program

MOST_EVENTS = 999
_LONGEST_TITLE = 70
_LONGEST_REEL = 8
# Editing systems take these for black and colour bars.
_RESERVED_REELS = ("BL", "BLACK", "BARS")
RECORD_START = Length(3600)
# Position 6 of the leader, for speech and music.
_SOUND_RECORD_TYPES = "ij"


def as_edl(title: str, events: list[Event]) -> bytes:
    """Return the EDL in UTF-8, with the shots end to end from 01:00:00:00.

    Raise ``ArchiveError`` if the events have different frame rates, or are more than 999.
    """
    _refuse_what_does_not_fit(events)
    first_timebase = events[0].timebase if events else Timebase()
    record = replace(first_timebase, start=RECORD_START)
    reels = _reel_names(events)

    lines = [f"TITLE: {_one_line(title)[:_LONGEST_TITLE]}", _counting_mode(record)]
    drop_frame = record.drop_frame
    record_in = 0
    for number, event in enumerate(events, 1):
        lines.append("")
        # A mode holds until the next is stated.
        if event.timebase.drop_frame != drop_frame:
            drop_frame = event.timebase.drop_frame
            lines.append(_counting_mode(event.timebase))
        source_in, source_out, _length = event.timecodes
        record_out = record_in + event.end - event.start
        times = [source_in, source_out, record.timecode(record_in), record.timecode(record_out)]
        timecodes = " ".join(str(within_a_day(time)) for time in times)
        reel = reels[_source_of(event)]
        lines.append(f"{number:03}  {reel:<8} {_tracks(event):<5} C        {timecodes}")
        lines += _notes(event)
        record_in = record_out
    return "".join(f"{line}\r\n" for line in lines).encode()


def _refuse_what_does_not_fit(events: list[Event]) -> None:
    rates = sorted({event.rate_text for event in events})
    if len(rates) > 1:
        raise ArchiveError(
            Message(
                "An EDL has one frame rate, but these shots have %(rates)s. "
                "Export CSV, or split the list.",
                rates=", ".join(rates),
            )
        )
    if len(events) > MOST_EVENTS:
        raise ArchiveError(
            Message("An EDL holds at most 999 shots. Export CSV, or split the list.")
        )


def _source_of(event: Event) -> str | MediaFile | Program:
    """Return what the event's reel stands for: a tape's barcode, else a file, else the program."""
    if event.barcode:
        return event.barcode
    return event.at.media if event.at else event.pick.program


def _reel_names(events: list[Event]) -> dict[str | MediaFile | Program, str]:
    """Give each source a name of its own, from the end of its barcode or its program's number."""
    names: dict[str | MediaFile | Program, str] = {}
    for event in events:
        source = _source_of(event)
        if source in names:
            continue
        identifier = event.barcode or event.pick.program.number
        name = re.sub("[^A-Z0-9]", "", identifier.upper())[-_LONGEST_REEL:]
        if not name or name in _RESERVED_REELS or name in names.values():
            name = f"REEL_{len(names) + 1:03}"
        names[source] = name
    return names


def _tracks(event: Event) -> str:
    """Return "V" for picture, "AA" for two channels of sound, or "AA/V" for both."""
    if event.at is None:
        is_sound_only = event.pick.program.record_type in _SOUND_RECORD_TYPES
        return "AA" if is_sound_only else "AA/V"
    if not event.at.media.audio_codec:
        return "V"
    return "AA/V" if event.at.media.video_codec else "AA"


def _notes(event: Event) -> list[str]:
    pick = event.pick
    clip_name = event.clip_name or (event.at.media.name if event.at else str(pick.program))
    comment = f"{pick.program.number} {event.barcode} {pick.entry} {pick.description}"
    return [f"* FROM CLIP NAME: {_one_line(clip_name)}", f"* COMMENT: {_one_line(comment)}"]


def _counting_mode(timebase: Timebase) -> str:
    return "FCM: DROP FRAME" if timebase.drop_frame else "FCM: NON-DROP FRAME"


def _one_line(text: str) -> str:
    return " ".join(text.split())
