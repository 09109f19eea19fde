"""Importing files of records, a few hundred to a transaction.

Each chunk of records is converted, matched against the catalog, stored, counted and listed, all
in one transaction. So an import that breaks off has stored exactly what its batch says it has read.
"""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import BinaryIO

from django.db import transaction

from archive.exchange.imports.adding import ProgramAdder
from archive.exchange.imports.batches import BatchRun
from archive.exchange.imports.converting import convert, mark_owner
from archive.exchange.imports.matching import Arrival, Matcher
from archive.exchange.imports.preparing import ArrivalPreparer
from archive.exchange.imports.updating import ProgramUpdater
from archive.exchange.models import (
    COUNTS,
    ImportBatch,
    ImportItem,
    ImportOutcome,
    Partner,
    PreviewMatch,
)
from archive.exchange.partners.internal_mark import take_internal_mark
from archive.jobs.batch_sql import expect_many_rows, insert_rows, refresh_statistics
from archive.jobs.kinds import Progress
from archive.jobs.pacing import in_turns
from archive.marc.identity import renumber
from archive.marc.reading import read_records
from archive.marc.received import Received, clean_text
from archive.marc.records import control_value, pack
from archive.notation.messages import Message
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.locks import lock_catalog
from archive.programs.models import HeadingKey, Program
from archive.programs.search.index import settle_index
from archive.programs.station_settings import reading_once

CHUNK_SIZE = 600
# Bounds the memory that a chunk of very long records takes.
_CHUNK_SUBFIELDS = 50_000
# A preview stores nothing, so it must remember records to notice one that comes again.
PREVIEW_MEMORY = 30_000
# A preview shows the first titles, by which a person can judge the encoding.
_TITLES_SHOWN = 8
_LONGEST_TITLE_SHOWN = 200


class Importer(BatchRun):
    """Imports records into one batch. Call ``import_file`` for each file, and then ``finish``.

    A subclass that makes records from something else overrides ``import_file``, and may override
    the steps ``chunks``, ``before_arriving``, ``arrive``, ``before_creating`` and
    ``after_storing``.
    """

    def __init__(self, batch: ImportBatch) -> None:
        super().__init__(batch)
        self._owner = batch.partner_agency
        self._vocabularies = Vocabularies()
        self._matcher = Matcher(batch)
        preparer = ArrivalPreparer(batch, self._vocabularies)
        self._adder = ProgramAdder(batch, self._matcher, preparer, is_dry=self.is_dry)
        self._updater = ProgramUpdater(batch, preparer, is_dry=self.is_dry)
        # The file that is being imported. The first will have the number 0.
        self._file_number = -1
        self._file_name = ""

    def import_file(
        self, file: BinaryIO, name: str, progress: Progress | None = None, *, skip: int = 0
    ) -> None:
        """Import the file's records, after the first ``skip``, which an earlier run has stored.

        Raises ``NotMarcError`` if the file holds no records in any form.
        """
        size = _size_of(file)

        def show_progress() -> None:
            if progress and size:
                progress(file.tell() / size)

        records = read_records(file, self.batch.encoding or None)
        self.import_records(islice(records, skip, None), name, show_progress)

    @reading_once()
    def import_records(
        self,
        records: Iterator[Received],
        name: str,
        after_chunk: Callable[[], object] = lambda: None,
        *,
        number: int | None = None,
    ) -> None:
        """Import the records as one file: the batch's next, unless its ``number`` is given."""
        self._file_number = self._file_number + 1 if number is None else number
        self._file_name = clean_text(name)
        self._matcher.start_file(self._file_number)
        for chunk in in_turns(self.chunks(records)):
            if self.is_dry:
                self._preview_chunk(chunk)
            else:
                self._store_chunk(chunk)
            after_chunk()

    def finish(self) -> None:
        """Tidy the search index if many programs were added, and mark the stage as ended."""
        if self.batch.created > CHUNK_SIZE and not self.is_dry:
            settle_index()
        super().finish()

    def chunks(self, records: Iterator[Received]) -> Iterator[list[Received]]:
        """Group the records, in order, into those that are stored in one transaction."""
        chunk = []
        subfields = 0
        for received in records:
            chunk.append(received)
            if received.record:
                subfields += sum(len(field.subfields) for field in received.record.fields)
            if len(chunk) == CHUNK_SIZE or subfields >= _CHUNK_SUBFIELDS:
                yield chunk
                chunk = []
                subfields = 0
        if chunk:
            yield chunk

    def before_arriving(self, chunk: Sequence[Received]) -> None:
        """Let a subclass look up at once what it needs for all records of a chunk."""

    def arrive(self, received: Received) -> Arrival | None:
        """Return the record ready to be matched, or ``None`` if it is rejected."""
        convert(received, self.batch.profile)
        mark_owner(received, self.batch)
        if received.record is None:
            return None
        is_internal = take_internal_mark(received.record)
        if is_internal:
            # The bytes that it came as have the mark, so they must not be exported in its place.
            received.well_formed = False
        return Arrival(received, received.record, is_internal=is_internal)

    def before_creating(self, arrival: Arrival) -> None:
        """Let a subclass add what a new record needs, now that it has been matched and numbered.

        What is added here plays no part in recognising the record when it comes again.
        """

    def after_storing(self, arrivals: Sequence[Arrival], outcomes: list[ImportOutcome]) -> None:
        """Let a subclass store what the file holds beside its records, and amend the outcomes.

        Dry runs call it too.
        """

    def _preview_chunk(self, chunk: Sequence[Received]) -> None:
        self._import_chunk(chunk)
        if self._matcher.remembered_count > PREVIEW_MEMORY:
            self._matcher.forget()

    def _store_chunk(self, chunk: Sequence[Received]) -> None:
        with transaction.atomic():
            lock_catalog()
            # A second chunk shows that the file is a large one.
            if self.batch.read:
                expect_many_rows()
            self._import_chunk(chunk)
        # The lock is gone, so others may now change the programs that the matcher has loaded.
        self._matcher.forget()
        refresh_statistics(Program, HeadingKey)

    def _import_chunk(self, chunk: Sequence[Received]) -> None:
        # Problems are reported under the 001 that the file gave, which importing may change.
        numbers = [_number_of(received) for received in chunk]
        self.before_arriving(chunk)
        arrivals = []
        for received in chunk:
            if arrival := self.arrive(received):
                arrivals.append(arrival)
        self._propose_partner(arrivals)

        outcomes = self._apply(arrivals)
        self.after_storing(arrivals, outcomes)

        self._count(chunk, arrivals, outcomes)
        self.report_on(self._file_name, chunk, numbers)
        if not self.is_dry:
            self._store_items(arrivals, outcomes)
        elif self.batch.pk:
            self._store_preview_matches(arrivals, outcomes)

    def _apply(self, arrivals: Sequence[Arrival]) -> list[ImportOutcome]:
        """Add, then update, then withdraw programs. Return the outcomes in the arrivals' order."""
        descriptions, deletions = [], []
        for arrival in arrivals:
            # Only a partner can delete a record. Anybody else's is imported with a warning.
            if self._owner and arrival.is_marked_deleted:
                deletions.append(arrival)
            else:
                descriptions.append(arrival)
        self._matcher.match(descriptions)

        new = [arrival for arrival in descriptions if arrival.is_new]
        self._adder.give_numbers(new)
        for arrival in new:
            self.before_creating(arrival)
        self._adder.add(new, self._file_name)

        outcomes = dict.fromkeys(new, ImportOutcome.CREATED)
        for arrival in descriptions:
            if not arrival.is_new:
                outcomes[arrival] = self._updater.apply_record(arrival, self._file_name)
        for arrival in deletions:
            outcomes[arrival] = self._updater.apply_deletion(arrival, self._file_name)
        return [outcomes[arrival] for arrival in arrivals]

    def _propose_partner(self, arrivals: Sequence[Arrival]) -> None:
        """Point out a partner whom 801 names, if nobody has yet said whose file this is."""
        batch = self.batch
        if batch.kind != ImportBatch.Kind.RECORDS:
            return
        if batch.partner or batch.proposed_partner or batch.options.get("is_owner_chosen"):
            return
        agencies = {arrival.key.agency for arrival in arrivals}
        partner = Partner.objects.filter(agency__in=agencies).first()
        if partner is None:
            return
        batch.proposed_partner = partner
        message = Message(
            "801 names the partner %(name)s. Unless the file is imported as theirs, "
            "its airings and reviews count as ours.",
            name=partner.name,
        )
        self.warn_about_file(self._file_name, [message])

    def _count(
        self, chunk: Sequence[Received], arrivals: Sequence[Arrival], outcomes: Sequence[str]
    ) -> None:
        batch = self.batch
        batch.read += len(chunk)
        batch.rejected += len(chunk) - len(arrivals)
        for outcome in outcomes:
            batch.add_to_count(outcome)

        encodings = Counter(batch.encodings)
        titles = list(batch.titles)
        for arrival in arrivals:
            if arrival.received.encoding:
                encodings[arrival.received.encoding] += 1
            if len(titles) < _TITLES_SHOWN:
                titles.append(arrival.title[:_LONGEST_TITLE_SHOWN])
        batch.encodings = dict(encodings)
        batch.titles = titles
        if batch.pk:
            batch.save(update_fields=[*COUNTS, "encodings", "titles", "proposed_partner"])

    def _store_items(self, arrivals: Sequence[Arrival], outcomes: Sequence[ImportOutcome]) -> None:
        """Note what became of each record, which is what lets the import be undone."""
        rows = []
        for arrival, outcome in zip(arrivals, outcomes, strict=True):
            # A partner may delete a record that we never had.
            if not arrival.known.pk:
                continue
            rows.append(
                {
                    "batch_id": self.batch.pk,
                    "file": self._file_number,
                    "position": arrival.received.position,
                    "program_id": arrival.known.pk,
                    "outcome": outcome.value,
                    "revision": arrival.known.revision,
                    "previous": arrival.previous,
                    "tapes": arrival.tapes or None,
                }
            )
        insert_rows(ImportItem, rows)

    def _store_preview_matches(
        self, arrivals: Sequence[Arrival], outcomes: Sequence[ImportOutcome]
    ) -> None:
        """Keep each record that differs from its program, for the preview to show how."""
        rows = []
        for arrival, outcome in zip(arrivals, outcomes, strict=True):
            differs = outcome in (ImportOutcome.UPDATED, ImportOutcome.SKIPPED)
            # A record without a title, such as a bare deletion, has nothing to compare.
            if not (differs and arrival.known.pk and arrival.title) or arrival.is_same:
                continue
            renumber(arrival.record, arrival.known.number)
            rows.append(
                {
                    "batch_id": self.batch.pk,
                    "position": arrival.received.position,
                    "program_id": arrival.known.pk,
                    "marc": pack(arrival.record),
                }
            )
        insert_rows(PreviewMatch, rows)


def _size_of(file: BinaryIO) -> int:
    """Return the file's size and rewind it. A pipe has the size 0."""
    if not file.seekable():
        return 0
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return size


def _number_of(received: Received) -> str:
    return control_value(received.record, "001") if received.record else ""
