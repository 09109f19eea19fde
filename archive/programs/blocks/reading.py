"""One pass over a record, shared by all blocks."""

from functools import cached_property, partial

from django.utils import timezone
from pymarc import Field, Record

from archive.marc.dialects import fields_by_tag
from archive.notation.lengths import Length, parse_length
from archive.notation.messages import attempt
from archive.notation.moments import Moment, parse_moment
from archive.programs.models import Program
from archive.programs.vocabularies import Vocabularies

# Where a program's length is looked for, best first. 115 and 195 give only whole minutes.
_EXACT_LENGTHS = (("960", "d"), ("127", "a"), ("961", "g"))


def read_moment(text: str) -> Moment:
    return parse_moment(text, timezone.get_default_timezone())


def read_minutes(coded: str) -> int | None:
    """Positions 1-3 of 115 or 195. ``000`` means more than 999."""
    digits = coded[1:4].strip()
    return int(digits) or None if digits.isascii() and digits.isdigit() else None


class Reading:
    """A record's fields by tag. A value that cannot be read is left to the rules to report."""

    def __init__(self, record: Record, profile: str, vocabularies: Vocabularies) -> None:
        self.record = record
        self.vocabularies = vocabularies
        self.is_nanjing = profile == Program.Profile.NANJING
        self.by_tag = fields_by_tag(record, extended=self.is_nanjing)

    def fields(self, tag: str) -> list[Field]:
        return self.by_tag.get(tag, [])

    @cached_property
    def duration(self) -> Length | None:
        for tag, code in _EXACT_LENGTHS:
            texts = (field.get(code, "").strip() for field in self.fields(tag))
            if length := next(filter(None, map(partial(attempt, parse_length), texts)), None):
                return length
        for field in self.fields("115") + self.fields("195"):
            if minutes := read_minutes(field.get("a", "")):
                return Length(minutes * 60, resolution=60)
        return None
