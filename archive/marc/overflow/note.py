"""The note by which a record says how many airings it lacks.

It is in Chinese and English whatever language the pages are in, since anybody may get the record.
An import knows it by its wording, so a new wording must not replace this one in ``_PATTERN``.
"""

import re

from pymarc import Field, Record

from archive.marc.records import insert_field, make_field

# The general note of each format. The crosswalks turn one into the other.
CNMARC_NOTE = "300"
MARC21_NOTE = "500"

_WORDING = (
    "因 ISO 2709 长度所限，本记录略去 {count} 次播出，保留首播和最近的重播。 "
    "Airings left out to fit ISO 2709: {count}. The first run and the latest reruns are kept."
)
_PATTERN = re.compile(r"Airings left out to fit ISO 2709: ([0-9]{1,9})\.")


def count_left_out(record: Record, tag: str = CNMARC_NOTE) -> int:
    """Return how many airings the record says that it lacks, which is 0 if it has no such note."""
    return sum(_count_in(field) for field in record.get_fields(tag))


def note_left_out(record: Record, count: int, tag: str = CNMARC_NOTE) -> None:
    """Make the record say that it lacks this many airings. With 0, it no longer has the note."""
    record.fields = [field for field in record.fields if field.tag != tag or not _count_in(field)]
    if count:
        insert_field(record, make_field(tag, "  ", [("a", _WORDING.format(count=count))]))


def _count_in(note: Field) -> int:
    match = _PATTERN.search(note.get("a", ""))
    return int(match[1]) if match else 0
