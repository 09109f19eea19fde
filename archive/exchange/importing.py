"""Importing files of records, a few hundred to a transaction."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import BinaryIO

from django.db import transaction

from archive.exchange.batches import BatchRun
from archive.exchange.matching import Arrival, Matcher
from archive.exchange.models import COUNTS, ImportBatch, ImportItem, PreviewMatch
from archive.exchange.undoing import source_columns
from archive.jobs.kinds import Progress
from archive.marc.charsets import OUTPUT_ENCODINGS
from archive.marc.dialects import AUDIOVISUAL_TYPES, is_marc21, is_nanjing
from archive.marc.identity import renumber
from archive.marc.problems import RecordError
from archive.marc.reading import read_records
from archive.marc.received import Received, clean_text
from archive.marc.records import control_value, first_value, pack
from archive.notation.messages import Message
from archive.programs.bulk import insert_rows
from archive.programs.describing import Description, describe
from archive.programs.generated import says_the_same
from archive.programs.models import Program, Revision
from archive.programs.models.program import LONGEST_NUMBER
from archive.programs.numbering import issue_numbers, lock_numbers
from archive.programs.storing import Entry, lock_program, store_programs, store_revision
from archive.programs.vocabularies import Vocabularies

CHUNK_SIZE = 300
_TITLES = 8
# An import reports what it could not read. The other findings wait in the work list.
_UNREAD_VALUES = ("title", "positions", "isrc", "unreadable-time", "summer-time")


class Importer(BatchRun):
    def __init__(self, batch: ImportBatch) -> None:
        super().__init__(batch)
        self._matcher = Matcher(batch)
        self._vocabularies = Vocabularies()
        self._file, self._name = -1, ""

    def import_file(
        self, file: BinaryIO, name: str, progress: Progress | None = None, *, skip: int = 0
    ) -> None:
        """Raises ``NotMarcError``. ``skip`` passes over records that an earlier run stored."""
        self._file, self._name = self._file + 1, clean_text(name)
        self._matcher.start_file(self._file)
        size = file.seek(0, 2) if file.seekable() else 0
        if size:
            file.seek(0)
        records = islice(read_records(file, self.batch.encoding or None), skip, None)
        while chunk := list(islice(records, CHUNK_SIZE)):
            if self.is_dry:
                self._import_chunk(chunk)
            else:
                with transaction.atomic():
                    lock_numbers()
                    self._import_chunk(chunk)
                self._matcher.forget()
            if progress and size:
                progress(file.tell() / size)

    def _import_chunk(self, chunk: Sequence[Received]) -> None:
        numbers = [control_value(r.record, "001") if r.record else "" for r in chunk]
        for received in chunk:
            refuse_foreign(received)
        arrivals = [Arrival(r, r.record) for r in chunk if r.record is not None]
        self._matcher.match(arrivals)
        self._create([arrival for arrival in arrivals if arrival.is_new])
        outcomes = [self._settle(arrival) for arrival in arrivals]

        self._count(chunk, arrivals, outcomes)
        self.report_on(self._name, chunk, numbers)
        if self.batch.pk:
            self._list(arrivals, outcomes)

    def _count(
        self, chunk: Sequence[Received], arrivals: Sequence[Arrival], outcomes: Sequence[str]
    ) -> None:
        batch = self.batch
        batch.read += len(chunk)
        batch.rejected += len(chunk) - len(arrivals)
        for outcome in outcomes:
            setattr(batch, outcome, getattr(batch, outcome) + 1)
        batch.encodings = dict(
            Counter(batch.encodings) + Counter(a.received.encoding for a in arrivals)
        )
        batch.titles = [*batch.titles, *(a.title[:200] for a in arrivals[:_TITLES])][:_TITLES]
        if batch.pk:
            batch.save(update_fields=[*COUNTS, "encodings", "titles"])

    def _list(self, arrivals: Sequence[Arrival], outcomes: Sequence[str]) -> None:
        rows = []
        for arrival, outcome in zip(arrivals, outcomes, strict=True):
            known = arrival.known
            row: dict[str, object] = {"batch_id": self.batch.pk, "program_id": known.pk}
            row["position"] = arrival.received.position
            if not self.is_dry:
                row |= {"file": self._file, "outcome": outcome, "revision": known.revision}
                rows.append(row | {"previous": arrival.previous})
            elif known.pk and outcome in ("updated", "skipped"):
                renumber(arrival.record, known.number)
                rows.append(row | {"marc": pack(arrival.record)})
        insert_rows(PreviewMatch if self.is_dry else ImportItem, rows)

    def _create(self, arrivals: Sequence[Arrival]) -> None:
        taken, vacant = self._matcher.taken, self._matcher.vacant
        for arrival in arrivals:
            if 0 < len(arrival.number) <= LONGEST_NUMBER and arrival.number not in taken:
                arrival.known.number = arrival.number
                taken.add(arrival.number)
        homeless = [arrival for arrival in arrivals if not arrival.known.number]
        for arrival in homeless:
            if (former := vacant.get(arrival.digest)) and former.number not in taken:
                arrival.known.number = former.number
                taken.add(former.number)
        unnumbered = [arrival for arrival in homeless if not arrival.known.number]
        fresh = ["…"] * len(unnumbered) if self.is_dry else issue_numbers(len(unnumbered), taken)
        for arrival, number in zip(unnumbered, fresh, strict=True):
            arrival.known.number = number
        for arrival in homeless:
            arrival.received.warn(_renumbered(arrival.number, arrival.known.number), "001")

        new = {arrival: self._entry(arrival) for arrival in arrivals}
        if self.is_dry:
            return
        for arrival in [arrival for arrival in arrivals if arrival.known.number in vacant]:
            program = lock_program(vacant[arrival.known.number].pk)
            program.withdrawn_at = None
            store_revision(program, *new.pop(arrival))
            arrival.known.pk, arrival.known.revision = program.pk, program.revision
        for arrival, program in zip(new, store_programs(list(new.values())), strict=True):
            arrival.known.pk = program.pk

    def _settle(self, arrival: Arrival) -> str:
        known, received = arrival.known, arrival.received
        if arrival.is_new:
            return "created"
        if known.withdrawn:
            received.warn(
                Message("It is program %(number)s, which is withdrawn.", number=known.number), "001"
            )
        if arrival.is_same:
            return "unchanged"
        if known.withdrawn:
            return "skipped"
        if self.batch.on_match == ImportBatch.OnMatch.SKIP:
            message = Message(
                "It differs from program %(number)s “%(title)s”, which was kept. "
                "To replace that, import with “update”.",
                number=known.number,
                title=known.title,
            )
            received.warn(message, "001")
            return "skipped"
        self._update(arrival)
        return "updated"

    def _update(self, arrival: Arrival) -> None:
        known = arrival.known
        entry = self._entry(arrival)
        if known.pk is None:
            return
        program = Program.objects.get(pk=known.pk) if self.is_dry else lock_program(known.pk)
        imported = (
            program.revisions.filter(action=Revision.Action.IMPORTED).order_by("number").last()
        )
        if imported is None or not says_the_same(imported.marc, program.marc):
            message = Message(
                "It replaces edits made here, which stay in revision %(revision)s.",
                revision=program.revision,
            )
            arrival.received.warn(message)
        if not self.is_dry:
            arrival.previous = source_columns(program)
            store_revision(program, *entry)
            known.revision = program.revision

    def _entry(self, arrival: Arrival) -> tuple[Description, Entry]:
        record, received, known = arrival.record, arrival.received, arrival.known
        renumber(record, known.number)
        if str(record.leader)[5] == "d":
            received.warn(
                Message("Its source marks it as deleted; it is not withdrawn here."), "LDR"
            )
        description = describe(record, self._profile(arrival), self._vocabularies)
        received.problems += [
            replace(finding, level="warning")
            for finding in description.findings
            if finding.rule in _UNREAD_VALUES
        ]
        # Our own export of a renumbered record must not erase where it first came from.
        agency, number = known.source if known.source_digest else arrival.key
        columns: dict[str, object] = {
            "source_agency": agency,
            "source_number": number,
            "source_digest": arrival.digest,
        }
        as_received = received.well_formed and arrival.number == known.number
        if received.original and as_received and received.encoding in OUTPUT_ENCODINGS:
            columns |= {"original": received.original, "original_encoding": received.encoding}
        action, author = Revision.Action.IMPORTED, self.batch.author
        return description, Entry(action, author, self._name, received.original, columns)

    def _profile(self, arrival: Arrival) -> str:
        if self.batch.profile != ImportBatch.Profile.AUTO:
            return self.batch.profile
        record = arrival.record
        if is_nanjing(record):
            return Program.Profile.NANJING.value
        if str(record.leader)[6] in AUDIOVISUAL_TYPES or "961" in record:
            arrival.received.warn(
                Message("Its 015 and 96x fields are kept, but not read as the Nanjing format.")
            )
        language = first_value(record, "100", "a")[22:25]
        is_foreign = language.isalpha() and language not in ("chi", "zho")
        return (Program.Profile.UNIMARC if is_foreign else Program.Profile.CNMARC).value


def refuse_foreign(received: Received) -> None:
    """Reject a record that would be misread as a CNMARC description."""
    record = received.record
    if record is not None and is_marc21(record):
        message = Message(
            "“%(title)s” is a MARC 21 record. Only CNMARC and UNIMARC can be imported.",
            title=first_value(record, "245", "a").rstrip(" /:;=.")[:100],
        )
        received.reject(RecordError(message))
    elif record is not None and str(record.leader)[6] in "xyz":
        message = Message("This is an authority or holdings record, not a program or a book.")
        received.reject(RecordError(message, "LDR"))


def _renumbered(old: str, new: str) -> Message:
    if not old:
        return Message("It has no 001, and is given the number %(new)s.", new=new)
    return Message(
        "Its number is taken, so it is given %(new)s and keeps %(old)s in 035.",
        old=old,
        new=new,
    )
