"""One record being turned into another, with an account of what has found a home."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from pymarc import Field, Record

from archive.marc.records import make_field, make_record
from archive.notation.folding import NON_SORTING_MARKS

# Links, sources, pinyin and the like, which say nothing of their own.
_CONTROL_CODES = re.compile("[0-35689A-Z]")
_CLOSING_MARK = re.compile(r"(?:\s+[/:;=+]|\s*[,;])+$")
_ABBREVIATED = re.compile(
    r"(?:\b(?:[A-Z]|Ill|Calif|Mass|Inc|Ltd|Co|[JS]r|in|min|col|sd|ed|etc)|\.\.)\.$"
)
_LONGEST_FIELD = 9000


def unpunctuated(text: str) -> str:
    """Without the ISBD mark that ends it. An initial keeps its stop."""
    text = _CLOSING_MARK.sub("", text.strip())
    return text if _ABBREVIATED.search(text) else text.removesuffix(".")


class Conversion:
    """Reading a subfield through this marks it as having a home."""

    def __init__(self, source: Record) -> None:
        self.source, self.leader = source, str(source.leader)
        self.fields: list[Field] = []
        self._read: dict[int, set[str]] = {}

    def each(self, *tags: str) -> list[Field]:
        return self.source.get_fields(*tags)

    def pairs(self, field: Field, codes: str) -> list[tuple[str, str]]:
        self.settle(field, codes)
        cleaned = (
            (c, NON_SORTING_MARKS.sub("", v).strip()) for c, v in field.subfields if c in codes
        )
        return [(code, value) for code, value in cleaned if value]

    def all(self, field: Field, codes: str) -> list[str]:
        return [value for _, value in self.pairs(field, codes)]

    def text(self, field: Field, codes: str, between: str = " ") -> str:
        return between.join(self.all(field, codes))

    def texts(self, tag: str, codes: str) -> list[str]:
        return [value for field in self.each(tag) for value in self.all(field, codes)]

    def first(self, tag: str, codes: str) -> str:
        return next(iter(self.texts(tag, codes)), "")

    def control(self, tag: str) -> str:
        if (field := self.source.get(tag)) is None:
            return ""
        self.settle(field)
        return field.data or ""

    def settle(self, field: Field, codes: str = "") -> None:
        self._read.setdefault(id(field), set()).update(codes)

    def add(self, tag: str, indicators: str, pairs: Iterable[tuple[str, str]]) -> None:
        kept = [(code, value) for code, value in pairs if value]
        if any(not code.isdigit() for code, _ in kept):
            self.fields.append(make_field(tag, indicators, kept))

    def add_long(self, tag: str, indicators: str, groups: Iterable[list[tuple[str, str]]]) -> None:
        """As many fields as ISO 2709 needs for these groups of subfields."""
        pairs: list[tuple[str, str]] = []
        size = 0
        for group in groups:
            needed = sum(len(value.encode()) + 2 for _, value in group)
            if size + needed > _LONGEST_FIELD:
                self.add(tag, indicators, pairs)
                pairs, size = [], 0
            pairs, size = pairs + group, size + needed
        self.add(tag, indicators, pairs)

    def add_control(self, tag: str, data: str) -> None:
        if data:
            self.fields.append(Field(tag, data=data))

    def has(self, *tags: str) -> bool:
        return any(field.tag in tags for field in self.fields)

    def unread(self) -> list[Field]:
        return [field for field in self.source.fields if id(field) not in self._read]

    def homeless(self) -> list[str]:
        """Such as ``382`` for a whole field, and ``245$h`` for a part of one."""
        parts = {
            f"{field.tag}${code}"
            for field in self.source.fields
            if (read := self._read.get(id(field))) is not None
            for code, value in field.subfields
            if value.strip() and code not in read and not _CONTROL_CODES.match(code)
        }
        return sorted(parts | {field.tag for field in self.unread()})

    def result(self, leader: str) -> Record:
        return make_record(leader, sorted(self.fields, key=lambda field: field.tag))


C = TypeVar("C")


@dataclass(frozen=True)
class Step(Generic[C]):
    """A row of a mapping table, and the code that does what it says."""

    ours: str
    theirs: str
    run: Callable[[C], None]


class Steps(list[Step[C]]):
    def step(self, ours: str, theirs: str) -> Callable[[Callable[[C], None]], None]:
        return lambda run: self.append(Step(ours, theirs, run))

    def run(self, conversion: C) -> None:
        for step in self:
            step.run(conversion)
