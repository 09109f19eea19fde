"""Streaming stored records out, whole or as a partner may see them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from django.db.models import QuerySet

from archive.marc.dialects import NANJING_SUBFIELDS
from archive.marc.problems import Problem, RecordError
from archive.marc.records import pack, unpack
from archive.marc.writing import Writer
from archive.notation.messages import Message
from archive.programs.access import redact, restricted_subfields
from archive.programs.models import Program

PROFILES = ("full", "partner")
_PARTNER_9XX = NANJING_SUBFIELDS.keys() - {"962"}
_PAGE_SIZE = 1000


@dataclass(frozen=True)
class Rejection:
    position: int
    number: str
    title: str
    problem: Problem

    @property
    def message(self) -> Message:
        name = f"{self.number} {self.title}"
        return Message("%(name)s: %(cause)s", name=name, cause=self.problem.message)


class Export:
    """Iterate for the file's bytes; then ``written`` and ``rejections`` say how it went.

    ``hidden`` names subfields to leave out, as ``(tag, code)``.
    """

    def __init__(
        self,
        programs: QuerySet[Program],
        form: str = "iso2709",
        encoding: str = "utf-8",
        profile: str = "full",
        hidden: Collection[tuple[str, str]] = (),
    ) -> None:
        self._programs = programs
        self._writer = Writer(form, encoding)
        self._partner = profile == "partner"
        self._hidden = {*hidden, *restricted_subfields(), ("967", "c")} if self._partner else hidden
        self.written = 0
        self.rejections: list[Rejection] = []

    def __iter__(self) -> Iterator[bytes]:
        yield self._writer.head
        columns = ("pk", "number", "title", "marc", "profile", "original", "original_encoding")
        rows, last = self._programs.order_by("pk").values_list(*columns), 0
        # Pages by key hold no cursor open, so a slow download blocks nobody.
        while page := list(rows.filter(pk__gt=last)[:_PAGE_SIZE]):
            last = page[-1][0]
            for _, number, title, marc, profile, original, encoding in page:
                packed = self._shown(marc, profile)
                as_received = original and packed == marc and encoding == self._writer.encoding
                try:
                    data = self._writer.encode(packed, bytes(original) if as_received else None)
                except RecordError as error:
                    position = self.written + len(self.rejections) + 1
                    self.rejections.append(Rejection(position, number, title, error.problem))
                    continue
                self.written += 1
                yield data
        yield self._writer.tail

    def _shown(self, marc: str, profile: str) -> str:
        if not self._hidden:
            return marc
        record = redact(unpack(marc), self._hidden)
        if self._partner:
            shared = _PARTNER_9XX if profile == Program.Profile.NANJING else set()
            record.fields = [f for f in record.fields if f.tag[0] != "9" or f.tag in shared]
        return pack(record)
