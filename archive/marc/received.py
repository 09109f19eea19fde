"""What every reader yields, and the tidying that lets any record be stored and written again."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from pymarc import Field, Record

from archive.marc.problems import Problem, RecordError
from archive.marc.records import is_control_tag, make_field, make_record
from archive.notation.messages import Message

# XML cannot carry these, PostgreSQL refuses NUL, and 0x1D to 0x1F are MARC's own punctuation.
_UNSTORABLE_RANGES = "\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_UNSTORABLE = re.compile(f"[{_UNSTORABLE_RANGES}]")
_NOT_PRINTABLE_ASCII = re.compile("[^ -~]")

# A packed record that needs no mending. "*+", "++" and "(?>" forbid backtracking, for speed.
_TEXT = f"[^{_UNSTORABLE_RANGES}]*+"
_LEADER = "[ -~]{24}"
_CONTROL_FIELD = f"00[0-9]{_TEXT}"
_TAG_AND_INDICATORS = "[ -~]{5}"
_DATA_FIELD = f"{_TAG_AND_INDICATORS}(?:\x1f[!-~]{_TEXT})*+"
_FLAWLESS = re.compile(f"{_LEADER}(?:\x1e(?>{_CONTROL_FIELD}|{_DATA_FIELD}))++")

_DEFAULT_LEADER = "00000ngm0 2200000   450 "


def clean_text(text: str) -> str:
    """Put a space in place of each character that no record can hold."""
    return _UNSTORABLE.sub(" ", text)


def is_flawless(packed: str) -> bool:
    """Return whether ``RecordBuilder`` would find nothing to mend, so that a reader can skip it."""
    return bool(_FLAWLESS.fullmatch(packed))


class Kept(StrEnum):
    """Where a conversion has left a value that has no field of its own."""

    AS_NOTE = "note"
    AS_LOCAL_NOTE = "local_note"
    IN_ORIGINAL = "original"


@dataclass(slots=True)
class Received:
    """One record as it came out of a file; ``record`` is ``None`` if it could not be read.

    ``position`` counts from 1. ``place`` gives the byte or line. ``original`` holds the bytes
    whenever the record alone cannot reproduce them, and ``well_formed`` says that they are sound
    ISO 2709, fit to be exported as they are.
    """

    position: int
    place: Message
    record: Record | None = None
    problems: list[Problem] = field(default_factory=list)
    encoding: str = ""
    original: bytes | None = None
    well_formed: bool = False
    # If it was converted: "marc21", "pbcore" or "dcm", and the record as it came.
    foreign_form: str = ""
    foreign_record: str = ""
    # The names that had no home, for a format whose records all lack the same ones. An import
    # reports these once for all its files.
    homeless: set[tuple[Kept, str]] = field(default_factory=set)
    # What its OAI-PMH source calls it, and the program that it is already known to be.
    identifier: str = ""
    program_id: int | None = None

    def note_homeless(self, names: list[str]) -> None:
        """Warn that a conversion had no place for these fields or elements, if there are any."""
        if names:
            self.warn(
                Message(
                    "These have no home here, and stay with the original: %(names)s",
                    names=", ".join(names),
                )
            )

    def warn(self, message: Message, tag: str = "") -> None:
        """Add a warning, unless the record has the same one for this tag already."""
        for problem in self.problems:
            if problem.field == tag and str(problem.message) == str(message):
                return
        self.problems.append(Problem(message, tag))

    def reject(self, error: RecordError) -> None:
        """Drop the record and its warnings, and keep this error as its only problem."""
        self.record = None
        self.problems = [error.problem]


def at_line(line: int) -> Message:
    """Return the ``place`` of a record that starts at this line of its file."""
    return Message("line %(line)s", line=line)


class RecordBuilder:
    """Collects a record's parts from a reader, mending what is malformed with a warning.

    Adding a field raises ``RecordError`` if its tag is past mending.
    """

    def __init__(self, received: Received) -> None:
        self._received = received
        self._fields: list[Field] = []

    def add_control(self, tag: str, data: str) -> None:
        """Add a field that came as bare text. Under a data field's tag, the text becomes $a."""
        tag = self._tag(tag)
        if is_control_tag(tag):
            self._fields.append(Field(tag, data=self._text(data, tag)))
        else:
            self.add_data(tag, "  ", [("", data)])

    def add_data(self, tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> None:
        """Add a field that came with subfields, as pairs of code and value.

        The code is ``""`` for text that had none. Under a control field's tag, all becomes text.
        """
        tag = self._tag(tag)
        if is_control_tag(tag):
            self._received.warn(Message("A control field has subfields; kept as its text."), tag)
            text = "".join(f"${code}{value}" for code, value in subfields)
            self.add_control(tag, indicators.strip() + text)
            return
        if len(indicators) != 2 or _NOT_PRINTABLE_ASCII.search(indicators):
            self._received.warn(Message("Unusable indicators were made blank."), tag)
            indicators = _NOT_PRINTABLE_ASCII.sub(" ", indicators).ljust(2)[:2]
        kept = [self._subfield(tag, code, value) for code, value in subfields if code or value]
        self._fields.append(make_field(tag, indicators, kept))

    def finish(self, leader: str | None) -> None:
        """Put the record into the ``Received``. Raises ``RecordError`` if it has no fields."""
        if not self._fields:
            raise RecordError(Message("The record has no fields."))
        self._received.record = make_record(self._leader(leader), self._fields)

    def _leader(self, leader: str | None) -> str:
        if leader is None:
            self._received.warn(Message("There is no leader; taken as a video record."), "LDR")
            return _DEFAULT_LEADER
        if len(leader) == 24 and not _NOT_PRINTABLE_ASCII.search(leader):
            return leader
        # Editors and XML tools trim the blank that ends a CNMARC leader.
        is_only_trimmed = leader[20:] == "450"
        if not is_only_trimmed:
            self._received.warn(
                Message("The leader “%(leader)s” was mended.", leader=clean_text(leader[:40])),
                "LDR",
            )
        leader = _NOT_PRINTABLE_ASCII.sub(" ", leader)
        if len(leader) == 24 or is_only_trimmed:
            return leader.ljust(24)
        # Lengths are worked out again on export, so only the codes need to be in their places.
        # Those of positions 17 to 19 are found by the "45" that follows them.
        ending = re.search("(.{3})45.{0,2}$", leader[12:])
        codes = ending[1] if ending else "   "
        return f"{leader[:12].ljust(12)}00000{codes}450 "

    def _tag(self, tag: str) -> str:
        if len(tag) == 3 and not _NOT_PRINTABLE_ASCII.search(tag):
            return tag
        # Spreadsheets and JSON tools drop leading zeros.
        if re.fullmatch("[0-9]{1,2}", tag):
            return tag.zfill(3)
        raise RecordError(Message("“%(tag)s” is not a field tag.", tag=clean_text(tag[:20])))

    def _subfield(self, tag: str, code: str, value: str) -> tuple[str, str]:
        if len(code) != 1 or not "!" <= code <= "~":
            self._received.warn(Message("Text without a subfield code was kept as $a."), tag)
            code, value = "a", code.strip() + value
        return code, self._text(value, tag)

    def _text(self, text: str, tag: str) -> str:
        if not _UNSTORABLE.search(text):
            return text
        self._received.warn(Message("Control characters were replaced by spaces."), tag)
        return clean_text(text)
