"""The table in which segments, scenes and shots are logged, and the edit that it adds up to.

A line that is given no start begins where the one before it ends. So a rundown needs only lengths.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from archive.marc.fields.levels import LEVEL_WORDS, SHOT, Extent, parents_of
from archive.notation.lengths import Length, Span, parse_length, parse_span
from archive.notation.messages import Message, NotationError, attempt
from archive.notation.timecodes import Timebase
from archive.programs.blocks.rows import Row, Value
from archive.programs.changes import RowChange
from archive.programs.segments.cells import LABELS, Cells, cells_of, values_of

_LEVELS = list(LEVEL_WORDS)


@dataclass
class Line:
    """One line as it stands. ``seen`` is what it showed at first, and is empty for a new one."""

    cells: Cells
    seen: Cells = field(default_factory=dict)
    row_id: int | None = None
    is_removed: bool = False

    @property
    def changed(self) -> list[str]:
        """The names of the cells that the person has changed."""
        return [name for name in LABELS if self.text(name) != self.seen.get(name, "").strip()]

    @property
    def is_blank(self) -> bool:
        """Whether it is a new line in which nothing but the level has been filled in."""
        return self.row_id is None and set(self.changed) <= {"level"}

    @property
    def is_retimed(self) -> bool:
        """Whether its times are to be written. Those of any other line stay as they are spelled."""
        return self.row_id is None or bool({"start", "length"}.intersection(self.changed))

    @property
    def depth(self) -> int:
        """0 for a segment, 1 for a scene and 2 for a shot."""
        level = self.text("level")
        return _LEVELS.index(level if level in _LEVELS else SHOT)

    def text(self, name: str) -> str:
        """Return what a cell holds, without the spaces around it."""
        return self.cells.get(name, "").strip()


@dataclass
class Times:
    """A line's times as far as they are known. ``errors`` are by the name of the cell."""

    start: Length | None = None
    length: Length | None = None
    end: Length | None = None
    errors: dict[str, Message] = field(default_factory=dict)
    # Whether it begins before the line of its level above it has ended.
    overlaps: bool = False


def in_order(rows: Sequence[Row]) -> list[Row]:
    """Return the rows by time, each before what lies in it. One without times keeps its place."""
    keys = []
    place, start, depth = "", -1.0, 0
    # Each side or file has times of its own.
    places = {place: 0}
    for position, row in enumerate(rows):
        if row["start_seconds"] is not None:
            place, start = parse_span(row["span"]).place, row["start_seconds"]
            depth = _LEVELS.index(row["level"])
        keys.append((places.setdefault(place, len(places)), start, depth, position))
    return [rows[position] for *_time, position in sorted(keys)]


def depths_of(rows: Sequence[Row]) -> list[int]:
    """Return how many of the other rows each lies inside."""
    extents = [Extent(row["level"], row["start_seconds"], row["end_seconds"]) for row in rows]
    parents = parents_of(extents)
    return [0 if parent is None else 1 if parents[parent] is None else 2 for parent in parents]


def line_of(row: Row) -> Line:
    """Return the line that shows a stored row."""
    cells = cells_of(row)
    return Line(cells, cells, row.id)


def times_of(lines: Sequence[Line], timebase: Timebase | None = None) -> list[Times]:
    """Return each line's times, with the missing ones worked out from its neighbours.

    ``timebase`` is that of the program's media. Without it, times count from zero.
    """
    times = [_typed_times(line) for line in lines]
    stated = [time for each in times for time in (each.start, each.length) if time]
    timebase = timebase or Timebase.fitting(stated)
    active = [index for index, line in enumerate(lines) if not (line.is_blank or line.is_removed)]

    # Where the next line of each level would begin.
    next_starts: list[Length | None] = [timebase.start] * len(_LEVELS)
    above: dict[int, Times] = {}
    for position, index in enumerate(active):
        line, own = lines[index], times[index]
        may_follow = line.is_retimed and not own.errors and (own.length or position > 0)
        if own.start is None and may_follow:
            own.start = next_starts[line.depth]
        if own.start and not own.length and line.is_retimed and not own.errors:
            later = [each for each in active[position + 1 :] if lines[each].depth <= line.depth]
            following = times[later[0]].start if later else None
            own.length = timebase.between(own.start, following) if following else None
        if own.start and own.length:
            own.end = timebase.after(own.start, own.length)
        own.overlaps = _overlaps(own, above.get(line.depth), is_new=line.row_id is None)
        above[line.depth] = own
        _move_on(next_starts, line.depth, own)
    return times


def _typed_times(line: Line) -> Times:
    times = Times()
    for name in ("start", "length"):
        try:
            setattr(times, name, parse_length(line.text(name)) if line.text(name) else None)
        except NotationError as error:
            # What was imported unreadable may stay, until somebody changes the line's times.
            if line.is_retimed and not line.is_removed:
                times.errors[name] = error.message
    return times


def _overlaps(own: Times, above: Times | None, *, is_new: bool) -> bool:
    """A stored line that begins even before the one above is on another side or in another file."""
    if not (own.start and above and above.start and above.end):
        return False
    start = own.start.total_seconds
    return start < above.end.total_seconds and (is_new or start >= above.start.total_seconds)


def _move_on(next_starts: list[Length | None], depth: int, own: Times) -> None:
    """The next line of its level follows it, and one of a lower level begins with it."""
    for level, earlier in enumerate(next_starts):
        if level > depth:
            next_starts[level] = own.start
        elif level == depth or (
            own.end and (earlier is None or earlier.total_seconds < own.end.total_seconds)
        ):
            next_starts[level] = own.end


def changes_of(
    lines: Sequence[Line], times: Sequence[Times], stored: Collection[Row]
) -> list[RowChange]:
    """Return a change for each line that was added, edited or removed. No times may have errors.

    A line that a colleague has removed meanwhile is added back if this person edited it.
    """
    rows = {row.id: row for row in stored}
    changes = []
    for line, own in zip(lines, times, strict=True):
        row = rows.get(line.row_id or 0)
        if line.is_removed and row:
            changes.append(RowChange("shots", row.id))
        elif line.changed and not (line.is_removed or line.is_blank):
            values = values_of(line.cells, line.changed if row else LABELS)
            if line.is_retimed or row is None:
                values |= _written_times(own, row)
            changes.append(RowChange("shots", row.id if row else None, values))
    return changes


def _written_times(times: Times, row: Row | None) -> dict[str, Value]:
    """The words beside the old times, such as A面 or a file's label, stay."""
    old = attempt(parse_span, row["span"]) if row else None
    span = (
        replace(old or Span(times.start), start=times.start, end=times.end) if times.start else ""
    )
    return {"span": str(span), "length": str(times.length or "")}
