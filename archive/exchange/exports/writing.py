"""Streaming programs out as a file, in any form and for any audience."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from lxml import etree

from archive.exchange.exports.shortening import (
    shorten,
    warning_of,
    warning_of_levels,
    without_lower_levels,
)
from archive.exchange.partners.internal_mark import with_internal_mark
from archive.exchange.partners.presenting import Presenter
from archive.exchange.partners.sharing import Audience, deletion_of
from archive.exchange.sheets.writing import SheetWriter
from archive.marc.crosswalks.marc21.writing import Marc21Writer
from archive.marc.crosswalks.pbcore_out.outgoing import NAMESPACE as PBCORE_NAMESPACE
from archive.marc.formats.iso2709 import TooLongError
from archive.marc.problems import Problem, RecordError
from archive.marc.writing import Writer
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program
from archive.tables.writing import XLSX


class FileType(NamedTuple):
    """How a file of some form is named and served."""

    suffix: str
    media_type: str


FORMS = {
    "iso2709": FileType("iso", "application/marc"),
    "xml": FileType("xml", "application/xml"),
    "json": FileType("json", "application/json"),
    "text": FileType("txt", "text/plain"),
    "pbcore": FileType("xml", "application/xml"),
    "xlsx": FileType("xlsx", XLSX),
    "csv": FileType("csv", "text/csv"),
}
# These hold CNMARC, or MARC 21 if that is the audience's profile.
MARC_FORMS = ("iso2709", "xml", "json", "text")
ENCODINGS = ("utf-8", "gb18030", "marc-8")

_PAGE_SIZE = 1000
# All that is loaded of a program for CNMARC.
_CNMARC_ATTRIBUTES = (
    "number",
    "title",
    "marc",
    "profile",
    "is_internal",
    "original",
    "original_encoding",
)
# The other formats also need the record that it came as.
_ALL_ATTRIBUTES = (*_CNMARC_ATTRIBUTES, "source_marc", "foreign_form", "foreign_record")
_BESIDE_THE_RECORD = (
    (Message("tapes and their loans"), Q(copies__isnull=False)),
    (Message("licences"), Q(licences__isnull=False) | Q(set__licences__isnull=False)),
    (Message("planned airings"), Q(airing_rows__status="planned")),
    (Message("media files and their captions"), Q(media_files__isnull=False)),
    (Message("the files of attachments"), Q(documents__isnull=False)),
)


@dataclass(frozen=True)
class ProgramProblem:
    """Why a program is not in the file, or not whole. ``position`` counts from 1."""

    position: int
    number: str
    title: str
    problem: Problem

    @property
    def message(self) -> Message:
        """The problem, behind the program's number and title."""
        name = f"{self.number} {self.title}"
        return Message("%(name)s: %(cause)s", name=name, cause=self.problem.message)


class Export:
    """A file of programs, in the order in which they entered the catalog.

    Iterate over it once for the file's bytes. ``written``, ``rejections``, ``shortened`` and
    ``remarks`` then report on it. Without an ``audience``, it is for the station itself. With
    ``since``, it holds only what has changed from then on, and in CNMARC the deletions too.

    Raises ``ArchiveError`` at once if such a file cannot be in this encoding.
    """

    def __init__(
        self,
        programs: QuerySet[Program],
        form: str = "iso2709",
        encoding: str = "utf-8",
        audience: Audience | None = None,
        since: datetime | None = None,
    ) -> None:
        self._selected = programs.filter(updated_at__gte=since) if since else programs
        self._form = form
        self._encoding = encoding
        self._audience = audience or Audience()
        self._since = since
        self._presenter = Presenter(self._audience)
        self._is_marc21 = form in MARC_FORMS and self._audience.profile == "marc21"
        self._is_cnmarc = form in MARC_FORMS and not self._is_marc21
        self._check_encoding()

        is_marcmaker = self._is_marc21 and form == "text"
        self.suffix = "mrk" if is_marcmaker else FORMS[form].suffix
        self.written = 0
        self.rejections: list[ProgramProblem] = []
        # The programs that were written without some of their reruns or shots.
        self.shortened: list[ProgramProblem] = []

    def _check_encoding(self) -> None:
        allowed = ["utf-8"]
        if self._is_cnmarc or self._form == "csv":
            allowed.append("gb18030")
        if self._is_marc21 and self._form == "iso2709":
            allowed.append("marc-8")
        if self._encoding not in allowed:
            names = ", ".join(allowed)
            raise ArchiveError(
                Message("This kind of file can be written only in: %(names)s", names=names)
            )

    def __iter__(self) -> Iterator[bytes]:
        if self._is_cnmarc:
            return self._as_cnmarc()
        if self._is_marc21:
            return self._as_marc21()
        if self._form == "pbcore":
            return self._as_pbcore()
        return self._as_sheet()

    @property
    def remarks(self) -> list[Problem]:
        """Warnings of what was left out: homeless fields, parts of originals, internal programs."""
        remarks = []
        for field_name, count in sorted(self._presenter.homeless.items()):
            message = Message(
                "It has no home in this format. Records that had it: %(count)s.", count=count
            )
            remarks.append(Problem(message, field_name))
        for field_name, count in sorted(self._presenter.left_behind.items()):
            message = Message(
                "The original has it, but it was left out. Records that had it: %(count)s.",
                count=count,
            )
            remarks.append(Problem(message, field_name))
        if self._audience.is_outside:
            count = self._selected.filter(is_internal=True).count()
            if count:
                message = Message("Internal programs left out: %(count)s.", count=count)
                remarks.append(Problem(message))
        return remarks

    @property
    def only_in_backup(self) -> list[Problem]:
        """For the station's own export, warnings of what its programs have that no record holds."""
        if self._audience.is_outside:
            return []
        lacking = [
            name
            for name, condition in _BESIDE_THE_RECORD
            if self._selected.filter(condition).exists()
        ]
        if not self._is_cnmarc and self._selected.filter(is_internal=True).exists():
            lacking.append(Message("the mark of internal programs"))
        return [
            Problem(Message("Only a backup holds %(name)s. This file does not.", name=name))
            for name in lacking
        ]

    def _as_cnmarc(self) -> Iterator[bytes]:
        writer = Writer(self._form, self._encoding)

        def encode(program: Program) -> bytes:
            packed = self._presenter.cnmarc(program)
            if program.is_internal:
                packed = with_internal_mark(packed)
            if packed == program.marc and program.original_encoding == self._encoding:
                # It can go out byte for byte as it came.
                return writer.encode(packed, bytes(program.original or b""))
            return self._encode_to_fit(program, packed, writer)

        def encode_deletion(program: Program) -> bytes:
            return writer.encode(deletion_of(program))

        programs = self._audience.visible_programs(self._selected)
        yield writer.head
        if self._audience.sees_everything:
            # Named tuples can stand in here. Making a model of each row would double the time.
            rows = programs.values_list("pk", *_CNMARC_ATTRIBUTES, named=True)
            yield from self._encode_each(rows, encode)
        else:
            yield from self._encode_each(programs.only(*_CNMARC_ATTRIBUTES), encode)
        if self._since:
            gone = self._audience.programs_gone_since(self._since)
            yield from self._encode_each(gone.only(*_CNMARC_ATTRIBUTES), encode_deletion)
        yield writer.tail

    def _as_marc21(self) -> Iterator[bytes]:
        writer = Marc21Writer(self._form, self._encoding)
        # This is how ``original_encoding`` marks bytes that are MARC 21.
        same_encoding = f"marc21 {self._encoding}"

        def encode(program: Program) -> bytes:
            packed = self._presenter.marc21(program)
            if packed == program.foreign_record and program.original_encoding == same_encoding:
                return writer.encode(packed, bytes(program.original or b""))
            return self._encode_to_fit(program, packed, writer)

        yield writer.head
        yield from self._encode_each(self._programs_to_convert(), encode)
        yield writer.tail

    def _as_pbcore(self) -> Iterator[bytes]:
        def encode(program: Program) -> bytes:
            description = self._presenter.pbcore(program)
            return etree.tostring(description, encoding="utf-8", pretty_print=True)

        yield b'<?xml version="1.0" encoding="UTF-8"?>\n'
        yield f'<pbcoreCollection xmlns="{PBCORE_NAMESPACE}">\n'.encode()
        yield from self._encode_each(self._programs_to_convert(), encode)
        yield b"</pbcoreCollection>\n"

    def _as_sheet(self) -> Iterator[bytes]:
        sheet = SheetWriter(self._form, self._encoding, self._presenter)
        yield from self._encode_each(self._programs_to_convert(), sheet.encode)
        yield from sheet.finish()

    def _programs_to_convert(self) -> QuerySet[Program]:
        return self._audience.visible_programs(self._selected).only(*_ALL_ATTRIBUTES)

    def _encode_each(
        self, programs: QuerySet[Program, Any], encode: Callable[[Program], bytes]
    ) -> Iterator[bytes]:
        """Yield each program's bytes and count it, or else note why it is rejected."""
        for page in _pages_of(programs):
            for program in page:
                try:
                    data = encode(program)
                except RecordError as error:
                    self.rejections.append(self._problem_of(program, error.problem))
                    continue
                self.written += 1
                yield data

    def _encode_to_fit(self, program: Program, packed: str, writer: Writer | Marc21Writer) -> bytes:
        """Return the record's bytes. If they are too many, some reruns or shots may go."""
        try:
            return writer.encode(packed)
        except TooLongError as error:
            refusal = error
        try:
            data, left_out = shorten(program, packed, refusal, self._presenter, writer)
            warning = warning_of(left_out)
        except TooLongError:
            data, left_out = without_lower_levels(program, refusal, self._presenter, writer)
            warning = warning_of_levels(left_out)
        if left_out:
            self.shortened.append(self._problem_of(program, warning))
        return data

    def _problem_of(self, program: Program, problem: Problem) -> ProgramProblem:
        position = self.written + len(self.rejections) + 1
        return ProgramProblem(position, program.number, program.title, problem)


def _pages_of(programs: QuerySet[Program, Any]) -> Iterable[list[Program]]:
    """Pages by key hold no cursor open, so a slow download blocks nobody."""
    in_order = programs.order_by("pk")
    last_id = 0
    while page := list(in_order.filter(pk__gt=last_id)[:_PAGE_SIZE]):
        last_id = page[-1].pk
        yield page
