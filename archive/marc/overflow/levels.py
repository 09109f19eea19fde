"""Leaving shots out of a record, then scenes, and then segments."""

import re

from pymarc import Record

from archive.marc.crosswalks.levels import has_our_subfields
from archive.marc.fields.levels import LEVEL_WORDS, level_of
from archive.marc.overflow.note import CNMARC_NOTE
from archive.marc.records import insert_field, make_field, make_record

# An import knows the note by its wording, so a new wording must not replace it in the pattern.
_WORDING = (
    "因 ISO 2709 长度所限，本记录略去 {count} 个镜头、场景或片段。 "
    "Shots, scenes or segments left out to fit ISO 2709: {count}."
)
_PATTERN = re.compile(r"Shots, scenes or segments left out to fit ISO 2709: ([0-9]{1,9})\.")


class Levels:
    """The 968s that a record may go without. ``total`` is their number.

    It is 0 if none of them has our own subfields: a mere list of shots goes whole or not at all.
    """

    def __init__(self, record: Record) -> None:
        self._record = record
        fields = record.get_fields("968")
        depths = list(LEVEL_WORDS)
        self._ranked = sorted(fields, key=lambda field: depths.index(level_of(field.get("l", ""))))
        self.total = len(fields) if any(map(has_our_subfields, fields)) else 0

    def keeping(self, count: int) -> Record:
        """Return a new record that has only this many, and a note of how many it lacks.

        The highest levels stay, and within a level those that stand first.
        """
        gone = {id(field) for field in self._ranked[count:]}
        # A record that came to us shortened lacks some already.
        lacking = len(gone) + count_parts_left_out(self._record)
        fields = [
            field
            for field in self._record.fields
            if id(field) not in gone
            and not (field.tag == CNMARC_NOTE and _PATTERN.search(field.get("a", "")))
        ]
        record = make_record(str(self._record.leader), fields)
        if lacking:
            note = make_field(CNMARC_NOTE, "  ", [("a", _WORDING.format(count=lacking))])
            insert_field(record, note)
        return record


def count_parts_left_out(record: Record) -> int:
    """Return how many shots, scenes and segments the record says that it lacks."""
    matches = [_PATTERN.search(field.get("a", "")) for field in record.get_fields(CNMARC_NOTE)]
    return sum(int(match[1]) for match in matches if match)
