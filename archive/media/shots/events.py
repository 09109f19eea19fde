"""A shot list as an editor needs it: each pick with its frames, and its file or tape."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from archive.media.models import Copy, MediaFile, Pick, ShotList
from archive.media.shots.placing import Placed, measured_files, place, timebase_for
from archive.notation.lengths import Length, Span, parse_span
from archive.notation.timecodes import Timebase
from archive.programs.models import Program
from archive.tables.writing import Cell, Table


@dataclass(frozen=True)
class Event:
    """A pick in frames of ``timebase``. "Event" is an EDL's word for one shot."""

    pick: Pick
    # ``None`` for what is only on tape.
    at: Placed | None
    timebase: Timebase
    start: int
    end: int
    # Those of the program's best tape or disc. Empty if it has none.
    barcode: str
    shelf_mark: str
    # The name of the file that was cut for it, if one was.
    clip_name: str = ""

    @property
    def timecodes(self) -> list[Length]:
        """Return its in point, its out point and its length."""
        return [
            self.timebase.timecode(self.start),
            self.timebase.timecode(self.end),
            self.timebase.length(self.end - self.start),
        ]

    @property
    def rate_text(self) -> str:
        """Return its frame rate as people write it, such as "25" or "29.97"."""
        return f"{float(self.timebase.rate):.5g}"


def events_of(shots: ShotList) -> list[Event]:
    """Return an event for each pick of the list, in order."""
    picks = list(shots.picks.select_related("program").defer("program__marc", "program__original"))
    return events_of_picks(picks)


def events_of_picks(picks: Sequence[Pick]) -> list[Event]:
    """Return an event for each of these picks, which should come with their programs."""
    programs = {pick.program for pick in picks}
    files = {program: measured_files(program) for program in programs}
    tapes = {program: _best_copy(program) for program in programs}
    return [_event(pick, files[pick.program], tapes[pick.program]) for pick in picks]


def _best_copy(program: Program) -> Copy | None:
    """Of the copies that are not gone, return a master, else a transmission copy, else any."""
    copies = [copy for copy in program.copies.all() if not copy.is_gone]
    copies.sort(key=lambda copy: copy.pk)
    for copy in copies:
        if "原版" in copy.version:
            return copy
    for copy in copies:
        if copy.version == "播出版":
            return copy
    return copies[0] if copies else None


def _event(pick: Pick, files: list[MediaFile], tape: Copy | None) -> Event:
    span = parse_span(pick.span)
    placed = place(span, files)
    if placed and _is_cut_short(span, placed):
        # A file that holds only its beginning is an extract, and the shot is on the tape.
        placed = None
    timebase = timebase_for(span, placed)
    start = placed.start if placed else timebase.frame(span.start)
    end = placed.end if placed and placed.end else timebase.frame(span.end or span.start)
    return Event(
        pick=pick,
        at=placed,
        timebase=timebase,
        start=start,
        end=max(end, start + 1),
        barcode=tape.barcode if tape else "",
        shelf_mark=tape.shelf_mark if tape else "",
    )


def _is_cut_short(span: Span, placed: Placed) -> bool:
    """Return whether the file lacks more than a second of the shot."""
    if not span.end or not placed.end:
        return False
    timebase = placed.media.timebase
    frames_in_shot = timebase.count(span.end) - timebase.count(span.start)
    frames_in_file = placed.end - placed.start
    return frames_in_shot - frames_in_file > timebase.nominal


def as_table(events: list[Event]) -> Table:
    """Return a row for each event, with its words, its timecodes and where to find it."""
    headings = [
        _("record number"),
        _("program"),
        _("entry"),
        _("shot description"),
        _("in point"),
        _("out point"),
        _("length"),
        _("Frame rate"),
        _("file name"),
        _("barcode"),
        _("shelf mark"),
    ]
    return Table(headings, [_row(event) for event in events])


def _row(event: Event) -> list[Cell]:
    pick = event.pick
    in_point, out_point, length = event.timecodes
    return [
        pick.program.number,
        str(pick.program),
        pick.entry,
        pick.description,
        str(in_point),
        str(out_point),
        str(length),
        event.rate_text,
        event.at.media.name if event.at else "",
        event.barcode,
        event.shelf_mark,
    ]
