"""The blocks for what lies within a program (968), and for the program that one lies in (463)."""

from collections.abc import Mapping, Sequence
from typing import Any

from archive.marc.fields.levels import LEVEL_WORDS, SHOT, level_of
from archive.notation.lengths import parse_span
from archive.notation.messages import attempt
from archive.programs.authorities.mentions import store_mentions
from archive.programs.blocks.cnmarc import SetLinkBlock
from archive.programs.blocks.declarations import Searched
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.rows import Row, Values
from archive.programs.blocks.subfields import SubfieldBlock, standard_spelling
from archive.programs.models import nanjing as models
from archive.programs.models.program import LONGEST_NUMBER
from archive.programs.search.text import searchable_field

LEVELS = {level: (word, level.capitalize()) for level, word in LEVEL_WORDS.items()}
_NATURAL_SOUND = {"1": ("有", "Yes"), "0": ("无", "No")}
_DECIMALS_OF_A_SECOND = 3


class ShotBlock(SubfieldBlock):
    """968: a segment, scene or shot. There can be thousands, so it has no editor section."""

    name = "shots"
    model = models.Shot
    tags = ["968"]
    places = {
        "entry": "$a",
        "materials": "$b",
        "responsible": "$c",
        "span": "$d",
        "length": "$e",
        "descriptions": "$f",
        "notes": "$g",
        "level": "$l",
        "keywords": "$k",
        "place": "$p",
        "date": "$t",
        "people": "$n",
        "shot_size": "$s",
        "camera_motion": "$m",
        "angle": "$v",
        "natural_sound": "$o",
    }
    unrecorded_attributes = ["folded"]
    dates = ["date"]
    lengths = ["length"]
    prose = ["descriptions"]
    examples = {"span": "00:01:12-00:06:40", "length": "00:25:30"}
    choices = {"level": LEVELS, "natural_sound": _NATURAL_SOUND}
    suggestions = {
        "shot_size": "shot_size",
        "camera_motion": "camera_motion",
        "angle": "camera_angle",
    }
    is_copied = False
    searched = Searched(parts={"c": "names", "n": "names", "k": "subjects"}, skipped="delot")

    def read(self, view: RecordView) -> list[Row]:
        """Return a row for each 968, with the text that it is found by."""
        rows = super().read(view)
        for row, field in zip(rows, view.fields("968"), strict=True):
            row["folded"] = searchable_field(field)
        return rows

    def add_meanings(self, row: Row) -> None:
        """Fill the start, end and length in seconds. Either of the last two gives the other."""
        super().add_meanings(row)
        row["level"] = level_of(row["level"])
        start, end = _start_and_end(row["span"])
        length = row["length_seconds"]
        if start is not None:
            if length is None and end is not None:
                length = round(end - start, _DECIMALS_OF_A_SECOND)
            elif end is None and length is not None:
                end = round(start + length, _DECIMALS_OF_A_SECOND)
        row.update(start_seconds=start, end_seconds=end, length_seconds=length)

    def standardised(self, values: Values) -> dict[str, Any]:
        """Return the values as the format spells them. A shot needs no level."""
        standard = super().standardised(values)
        if "span" in standard:
            standard["span"] = standard_spelling(parse_span, standard["span"])
        if "level" in standard:
            level = standard["level"] or SHOT
            standard["level"] = "" if level == SHOT else LEVEL_WORDS[level]
        return standard

    def written_texts(self, row: Row) -> list[str]:
        """The record has the level in Chinese."""
        return [*super().written_texts(row), LEVEL_WORDS[row["level"]]]

    def may_change_what_is_shared(self, values: Values | None) -> bool:
        """Only a new person needs a heading, so logging shots waits for nobody."""
        return "people" in (values or {})

    def after_storing(self, rows_by_program: Mapping[int, Sequence[Row]], *, is_new: bool) -> None:
        """Link the people whom the rows name to their headings."""
        store_mentions(rows_by_program, is_new=is_new)


def _start_and_end(text: str) -> tuple[float | None, float | None]:
    """Return a span's start and end in seconds, with ``None`` for what cannot be read."""
    span = attempt(parse_span, text)
    if span is None:
        return None, None
    if span.end is None:
        return span.start.seconds_beside(span.start), None
    return span.start.seconds_beside(span.end), span.end.seconds_beside(span.start)


class HostLinkBlock(SetLinkBlock):
    """463: the program that this one is a segment of."""

    name = "host_links"
    model = models.HostLink  # type: ignore[assignment]
    tags = ["463"]
    indicators = {"463": " 0"}
    places = {"title": "$t", "number": "$0", "volume": "$v"}
    choices = {}
    unrecorded_attributes = ["key"]
    is_copied = False

    def read(self, view: RecordView) -> list[Row]:
        """Return a row for each link, with the key by which a host finds its parts."""
        rows = super().read(view)
        for row in rows:
            row["key"] = row["number"][:LONGEST_NUMBER]
        return rows
