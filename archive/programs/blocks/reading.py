"""One pass over a record, shared by all blocks."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, partial
from typing import TypeVar

from django.utils import timezone
from pymarc import Field, Record

from archive.marc.dialects import NANJING_SUBFIELDS
from archive.marc.problems import Problem
from archive.notation.lengths import Length, parse_length
from archive.notation.messages import Message, NotationError
from archive.notation.moments import Moment, parse_moment
from archive.programs.models import Program
from archive.programs.vocabularies import Vocabularies

T = TypeVar("T")

# Where a program's length is looked for, best first. 115 and 195 give only whole minutes.
_EXACT_LENGTHS = (("960", "d"), ("127", "a"), ("961", "g"))


def read_moment(text: str) -> Moment:
    return parse_moment(text, timezone.get_default_timezone())


def attempt(parse: Callable[[str], T], text: str) -> T | None:
    try:
        return parse(text) if text else None
    except NotationError:
        return None


def read_minutes(coded: str) -> int | None:
    """Positions 1-3 of 115 or 195. ``000`` means more than 999."""
    digits = coded[1:4].strip()
    return int(digits) or None if digits.isascii() and digits.isdigit() else None


class Reading:
    """A record's fields by tag, and the warnings that reading their values raises."""

    def __init__(self, record: Record, profile: str, vocabularies: Vocabularies) -> None:
        self.record = record
        self.vocabularies = vocabularies
        self.warnings: list[Problem] = []
        self._warned: set[tuple[str, str]] = set()
        self.is_nanjing = profile == Program.Profile.NANJING
        fields = defaultdict(list)
        for field in record.fields:
            if self.is_nanjing or field.tag not in NANJING_SUBFIELDS:
                fields[field.tag].append(field)
        self.by_tag: dict[str, list[Field]] = dict(fields)

    def fields(self, tag: str) -> list[Field]:
        return self.by_tag.get(tag, [])

    def warn(self, message: Message, place: str) -> None:
        if (key := (place, str(message))) not in self._warned:
            self._warned.add(key)
            self.warnings.append(Problem(message, place))

    def parse(self, parse: Callable[[str], T], text: str, place: str) -> T | None:
        """A doubtful value is kept as text and flagged; it never stops the reading."""
        try:
            return parse(text) if text else None
        except NotationError as error:
            self.warn(Message("Kept as text: %(cause)s", cause=error.message), place)
            return None

    def moment(self, text: str, place: str) -> Moment | None:
        moment = self.parse(read_moment, text, place)
        if moment and moment.doubt:
            self.warn(moment.doubt, place)
        return moment

    def seconds(self, text: str, place: str) -> float | None:
        length = self.parse(parse_length, text, place)
        return length.total_seconds if length else None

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
