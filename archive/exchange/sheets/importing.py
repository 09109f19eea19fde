"""Importing a spreadsheet of programs, such as a tape list, as a batch."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

from django.db.models import QuerySet
from pymarc import Record

from archive.exchange.imports.matching import Arrival
from archive.exchange.imports.records import CHUNK_SIZE, Importer
from archive.exchange.imports.tables.account import headings_text, report_layout, store_account
from archive.exchange.imports.tables.choices import choices_for
from archive.exchange.models import ImportBatch, ImportOutcome
from archive.exchange.sheets.columns.headings import ListVocabulary
from archive.exchange.sheets.columns.meanings import LOCAL
from archive.exchange.sheets.patching import patched
from archive.exchange.sheets.reading.entries import Entry, read_entries
from archive.exchange.sheets.reading.values import Value
from archive.exchange.sheets.tapes import (
    correct_tape,
    corrections_of,
    difference_from_library,
    enter_tape,
)
from archive.exchange.sheets.writing import cells_of
from archive.jobs.kinds import Progress
from archive.marc.identity import renumber, says_the_same
from archive.marc.problems import RecordError
from archive.marc.received import Received, clean_text
from archive.marc.records import first_value, insert_field, make_field, pack, set_control
from archive.media.models import Copy
from archive.media.tapes.barcodes import is_barcode
from archive.notation.messages import ArchiveError, Message
from archive.programs.changes import Base
from archive.programs.editing import blank_draft
from archive.programs.intake import complete_as_new, mark_as_corrected
from archive.programs.models import Program
from archive.programs.office_files import OfficeFile
from archive.programs.own_agency import own_agencies
from archive.programs.station_settings import agency
from archive.tables.asides import Aside
from archive.tables.layout.finding import Layout, find_tables

# What tells apart two programs of one title on one tape: part, episode, date shot and first run.
_DISTINCTIONS = (("200", "i"), ("960", "i"), ("960", "c"), ("961", "a"))


class SheetImporter(Importer):
    """Makes a record of each entry of one spreadsheet, and imports it as any other record."""

    def __init__(self, batch: ImportBatch) -> None:
        super().__init__(batch)
        self._own_agencies = own_agencies()
        self._entries: list[Entry] = []
        # The programs that rows have been found to name.
        self._named: set[int] = set()
        # Those of the current chunk's tapes that the library has, by barcode.
        self._known_tapes: dict[str, Copy] = {}

    def import_file(
        self, file: BinaryIO, name: str, progress: Progress | None = None, *, skip: int = 0
    ) -> None:
        """Import the file's entries, after the first ``skip``, which an earlier run has stored.

        Raises ``ArchiveError`` for a file that cannot be opened, or that has no title or no row.
        """
        name = clean_text(name)
        office_file = OfficeFile(file, self.batch.encoding)
        vocabulary = ListVocabulary(choices_for(self.batch))
        layout = find_tables(office_file.open(vocabulary), vocabulary)
        self._entries = read_entries(layout)
        if not self._entries:
            store_account(self, layout, None)
            raise ArchiveError(_refusal_of(layout))
        if not skip:
            self.warn_about_file(name, [*office_file.remarks, *_remarks_on_local_notes(layout)])
            report_layout(self, name, layout)

        def show_progress() -> None:
            if progress:
                progress(self.batch.read / len(self._entries))

        records = (
            Received(entry.position, entry.first_row.line.place, encoding=office_file.encoding)
            for entry in self._entries[skip:]
        )
        self.import_records(records, name, show_progress)
        store_account(self, layout, lambda position: self._entries[position - 1].standalone_row())

    def chunks(self, records: Iterator[Received]) -> Iterator[list[Received]]:
        """A row that repeats a number waits until the one before it is stored."""
        chunk: dict[str | int, Received] = {}
        for received in records:
            key = self._entry_of(received).text_of("number") or received.position
            if key in chunk or len(chunk) == CHUNK_SIZE:
                yield list(chunk.values())
                chunk = {}
            chunk[key] = received
        yield list(chunk.values())

    def before_arriving(self, chunk: Sequence[Received]) -> None:
        """Look up the chunk's tapes."""
        barcodes = {tape.barcode for received in chunk for tape in self._entry_of(received).tapes}
        self._known_tapes = Copy.objects.in_bulk(barcodes, field_name="barcode")

    def arrive(self, received: Received) -> Arrival | None:
        """Build the record here, where its program can no longer change under it."""
        entry = self._entry_of(received)
        try:
            if entry.refusal:
                raise ArchiveError(entry.refusal)
            for warning in entry.warnings:
                received.warn(warning)
            program = None if self._owner else self._program_of(entry)
            received.record = self._patch(program, received) if program else self._new(received)
        except ArchiveError as error:
            received.reject(RecordError(error.message))
            return None
        arrival = super().arrive(received)
        if arrival and program and self.batch.pk and arrival.title == program.title:
            made_here = self.batch.items.filter(program=program, outcome=ImportOutcome.CREATED)
            arrival.continues = made_here.exists()
        return arrival

    def before_creating(self, arrival: Arrival) -> None:
        """Give the record the fields that every new one is given."""
        renumber(arrival.record, arrival.known.number)
        complete_as_new(arrival.record, arrival.known.number)

    def after_storing(self, arrivals: Sequence[Arrival], outcomes: list[ImportOutcome]) -> None:
        """Enter the tapes of our own list, and put each program on its tapes."""
        for index, arrival in enumerate(arrivals):
            received = arrival.received
            if any(value.is_unread for value in self._entry_of(received).rows[0]):
                # The column's reader has already said why, and more exactly.
                received.problems = [p for p in received.problems if p.rule != "unreadable-time"]
            if not self._owner:
                is_corrected = self._correct_tapes(arrival, outcomes[index])
                if outcomes[index] in (ImportOutcome.CREATED, ImportOutcome.UPDATED):
                    self._enter_tapes(arrival)
                elif is_corrected:
                    outcomes[index] = ImportOutcome.UPDATED

    def _entry_of(self, received: Received) -> Entry:
        return self._entries[received.position - 1]

    def _new(self, received: Received) -> Record:
        entry = self._entry_of(received)
        record = patched(blank_draft(), entry.rows, received, self._vocabularies)
        if not first_value(record, "200", "a"):
            raise ArchiveError(Message("The row has no title."))
        owner = self._owner or agency()
        insert_field(record, make_field("801", " 0", [("a", "CN"), ("b", owner)]))
        if number := entry.text_of("number"):
            set_control(record, "001", number)
        return record

    def _patch(self, program: Program, received: Received) -> Record:
        entry = self._entry_of(received)
        exported = cells_of(program.record, program.profile, self._vocabularies)

        def is_untouched(value: Value) -> bool:
            """A cell that is as we would export it says less than the record does."""
            if value.target == "condition":
                return bool(entry.tapes)
            return value.typed == " ".join(exported.get(value.target, "").split())

        rows = [[value for value in row if not is_untouched(value)] for row in entry.rows]
        record = patched(Base.of(program), rows, received, self._vocabularies)
        received.program_id = program.pk
        self._named.add(program.pk)
        if not says_the_same(pack(record), program.marc):
            mark_as_corrected(record)
        return record

    def _program_of(self, entry: Entry) -> Program | None:
        """Find it by its number, or else as the program of that title and date on its tape."""
        if entry.text_of("number"):
            return self._program_by_number(entry.text_of("number"), entry.text_of("title"))
        tape = self._known_tapes.get(entry.tapes[0].barcode) if entry.tapes else None
        if tape is None:
            return None
        on_tape = self._programs().filter(
            copies=tape, title=entry.text_of("title"), withdrawn_at=None
        )
        rivals = list(on_tape.exclude(import_items__batch=self.batch.pk or 0))
        if not rivals:
            return None
        unreported = Received(0, entry.first_row.line.place)
        drafted = _distinctions(patched(blank_draft(), entry.rows, unreported, self._vocabularies))
        alike = [program for program in rivals if _distinctions(program.record) == drafted]
        return alike[0] if len(alike) == 1 and alike[0].pk not in self._named else None

    def _program_by_number(self, number: str, title: str) -> Program | None:
        programs = self._programs()
        renumbered = programs.filter(source_agency__in=self._own_agencies, source_number=number)
        program = renumbered.first() or programs.filter(number=number).first()
        # Every list counts from 1, a partner's too.
        is_other = program and program.partner and title not in ("", program.title)
        return None if is_other else program

    def _programs(self) -> QuerySet[Program]:
        programs = Program.objects.filter(is_vacant=False).order_by("pk")
        return programs if self.is_dry else programs.select_for_update(of=["self"])

    def _correct_tapes(self, arrival: Arrival, outcome: ImportOutcome) -> bool:
        """Give known tapes the row's shelf and condition, or warn. Return whether any changes."""
        may_correct = self.batch.on_match == ImportBatch.OnMatch.UPDATE
        is_corrected = False
        for tape in self._entry_of(arrival.received).tapes:
            known = self._known_tapes.get(tape.barcode)
            if known is None or not corrections_of(tape, known):
                continue
            if not may_correct or outcome == ImportOutcome.SKIPPED:
                arrival.received.warn(difference_from_library(tape, known), "905")
                continue
            is_corrected = True
            if not self.is_dry:
                arrival.tapes.append(correct_tape(tape, known))
        return is_corrected

    def _enter_tapes(self, arrival: Arrival) -> None:
        for tape in self._entry_of(arrival.received).tapes:
            if not is_barcode(tape.barcode):
                message = Message(
                    "“%(text)s” cannot be a barcode. It is in 905, but no tape was entered.",
                    text=tape.barcode,
                )
                arrival.received.warn(message, "905")
            elif not self.is_dry:
                assert arrival.known.pk is not None
                if entered := enter_tape(tape, arrival.known.pk, self._vocabularies):
                    arrival.tapes.append(entered)


def _refusal_of(layout: Layout) -> Message:
    if any(line.aside in (Aside.HIDDEN, Aside.STRUCK) for line in layout.ledger.lines):
        return Message("All of the table's rows are hidden or struck out.")
    if layout.tables:
        return Message("The table has a header, but no rows.")
    return Message(
        "No column is known to hold the title. Choose it in the preview, or with "
        "--column HEADING=title. The headings are: %(names)s",
        names=headings_text(layout.columns),
    )


def _remarks_on_local_notes(layout: Layout) -> list[Message]:
    local = [column for table in layout.tables for column in table.columns_for(LOCAL)]
    if not local:
        return []
    return [Message("Kept as local notes in 990: %(names)s", names=headings_text(local))]


def _distinctions(record: Record) -> list[str]:
    return [first_value(record, tag, code) for tag, code in _DISTINCTIONS]
