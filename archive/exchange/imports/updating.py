"""What an import does with a record whose program is already in the catalog."""

from dataclasses import replace

from pymarc import Record

from archive.exchange.imports.matching import Arrival, KnownProgram
from archive.exchange.imports.preparing import ArrivalPreparer
from archive.exchange.imports.undoing import provenance_for_undo
from archive.exchange.models import Conflict, ImportBatch, ImportOutcome
from archive.exchange.partners.changes import (
    DELETED,
    follow_deletion,
    has_local_edits,
    has_local_work,
    merge_with_ours,
    reviews_made_here,
)
from archive.marc.overflow.levels import count_parts_left_out
from archive.marc.overflow.note import count_left_out
from archive.marc.overflow.restoring import restore_airings
from archive.marc.records import insert_field, pack, unpack
from archive.notation.messages import Message
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.intake import ImportedRecord, PreparedRecord, Provenance, update_from_import
from archive.programs.locks import lock_program
from archive.programs.models import Merge, Program
from archive.programs.models.program import Verdict
from archive.programs.station_settings import agency


class ProgramUpdater:
    """Applies the records of one batch to the programs that they were matched to.

    Both operations return ``UPDATED``, ``UNCHANGED`` or ``SKIPPED``, and warn on the arrival of
    whatever a person should know. A dry run does the same, but stores nothing. For any other, the
    caller holds a transaction. ``reason`` is what the program's history will show.
    """

    def __init__(self, batch: ImportBatch, preparer: ArrivalPreparer, *, is_dry: bool) -> None:
        self._batch = batch
        self._preparer = preparer
        self._is_dry = is_dry
        self._partner_agency = batch.partner_agency
        self._may_replace = batch.on_match == ImportBatch.OnMatch.UPDATE
        # A row of our own spreadsheet patches its program, whoever that belongs to.
        self._is_patching = batch.kind == ImportBatch.Kind.SHEET and not self._partner_agency

    def apply_record(self, arrival: Arrival, reason: str) -> ImportOutcome:
        """Update the arrival's program, if the record differs and the batch may change it."""
        known = arrival.known
        stays_withdrawn = known.is_withdrawn and not self._is_sent_again_after_deletion(known)
        if stays_withdrawn:
            message = Message("It is program %(number)s, which is withdrawn.", number=known.number)
            arrival.received.warn(message, "001")
        if (
            arrival.is_internal
            and Program.objects.filter(pk=known.pk or 0, is_internal=False).exists()
        ):
            message = Message(
                "The file marks it as internal, but program %(number)s here is not.",
                number=known.number,
            )
            arrival.received.warn(message)
        if arrival.is_same and not self._is_claimed_by_partner(known):
            return ImportOutcome.UNCHANGED
        if stays_withdrawn:
            return ImportOutcome.SKIPPED
        if refusal := self._reason_to_keep_ours(arrival):
            arrival.received.warn(refusal, "001")
            return ImportOutcome.SKIPPED
        return self._update(arrival, reason)

    def apply_deletion(self, arrival: Arrival, reason: str) -> ImportOutcome:
        """Withdraw the program that the batch's partner has deleted, unless we have worked on it.

        The arrival has not been matched. This sets its ``known``, whose ``pk`` stays ``None`` if
        the partner has no such program here.
        """
        arrival.known = KnownProgram(source=arrival.key)
        found = self._find_partners_program(arrival)
        if found is None:
            return ImportOutcome.UNCHANGED
        program = self._current_program(found.pk)
        arrival.known.pk = program.pk
        arrival.known.revision = program.revision
        if program.withdrawn_at or program.source_digest == DELETED:
            return ImportOutcome.UNCHANGED

        named = {"number": program.number, "title": str(program)}
        if not self._may_replace:
            message = Message(
                "They have deleted %(number)s “%(title)s”. To follow that, import with “update”.",
                **named,
            )
            arrival.received.warn(message)
            return ImportOutcome.SKIPPED
        if has_local_work(program):
            message = Message(
                "They have deleted %(number)s “%(title)s”, which we have worked on. "
                "It waits under Conflicts.",
                **named,
            )
            arrival.received.warn(message)
            self._store_conflict(program, their_marc="", provenance={})
            return ImportOutcome.SKIPPED
        arrival.received.warn(
            Message("They have deleted %(number)s “%(title)s”, so it is withdrawn.", **named)
        )
        self._store_deletion(arrival, program, reason)
        return ImportOutcome.UPDATED

    def _is_sent_again_after_deletion(self, known: KnownProgram) -> bool:
        if not self._partner_agency or known.source_digest != DELETED:
            return False
        # One that was merged into another stays there.
        return not Merge.objects.filter(duplicate=known.pk or 0, is_undone=False).exists()

    def _is_claimed_by_partner(self, known: KnownProgram) -> bool:
        """A partner may claim a record that bears its own code and was imported as nobody's."""
        if not self._partner_agency or known.partner:
            return False
        return known.source.agency == self._partner_agency

    def _reason_to_keep_ours(self, arrival: Arrival) -> Message | None:
        """Return why the batch may not change the arrival's program, or ``None`` if it may."""
        known = arrival.known
        has_same_owner = known.partner == self._partner_agency
        if not (has_same_owner or self._is_claimed_by_partner(known) or self._is_patching):
            return Message(
                "It differs from program %(number)s, which belongs to %(owner)s and was kept.",
                number=known.number,
                owner=known.partner or agency(),
            )
        if not (self._may_replace or arrival.continues):
            return Message(
                "It differs from program %(number)s “%(title)s”, which was kept. "
                "To replace that, import with “update”.",
                number=known.number,
                title=known.title,
            )
        return None

    def _update(self, arrival: Arrival, reason: str) -> ImportOutcome:
        imported = self._preparer.prepare(arrival)
        if arrival.known.pk is None:
            # This is a dry run, which has only pretended to add the program.
            return ImportOutcome.UPDATED
        program = self._current_program(arrival.known.pk)
        _warn_if_parts_are_lacking(arrival, program)
        if self._partner_agency:
            return self._update_from_partner(arrival, program, imported, reason)

        if self._is_patching:
            # A patch does not change where the record came from.
            imported = replace(imported, provenance={})
        else:
            imported = _with_our_airings(arrival, imported, program)
            if has_local_edits(program):
                message = Message(
                    "It replaces edits made here, which stay in revision %(revision)s.",
                    revision=program.revision,
                )
                arrival.received.warn(message)
                imported = _with_our_ban(arrival, imported, program)
        self._store_update(arrival, program, imported, reason)
        return ImportOutcome.UPDATED

    def _update_from_partner(
        self, arrival: Arrival, program: Program, imported: ImportedRecord, reason: str
    ) -> ImportOutcome:
        """Merge their record with our edits, or leave it as a conflict if the two clash."""
        their_marc = imported.prepared.marc
        _warn_if_shortened(arrival, program)
        merged = merge_with_ours(program, their_marc, prefer="theirs")
        if merged.clashing_tags:
            message = Message(
                "Both they and we have changed %(tags)s. It waits under Conflicts.",
                tags=", ".join(merged.clashing_tags),
            )
            arrival.received.warn(message)
            self._store_conflict(program, their_marc, _without_original(imported.provenance))
            return ImportOutcome.SKIPPED

        if merged.marc != their_marc:
            arrival.received.warn(Message("It was merged with the edits made here."))
            imported = _with_merged_record(imported, merged.marc, program)
        # If their deletion had withdrawn the program, this brings it back.
        imported.provenance["withdrawn_at"] = None
        self._store_update(arrival, program, imported, reason)
        return ImportOutcome.UPDATED

    def _find_partners_program(self, arrival: Arrival) -> Program | None:
        """Go by the OAI-PMH identifier if the record was harvested, and otherwise by its key."""
        theirs = Program.objects.filter(partner=self._partner_agency, is_vacant=False)
        if arrival.received.identifier:
            return theirs.filter(pk=arrival.received.program_id or 0).first()
        numbered = theirs.filter(source_number__gt="")
        agency, number = arrival.key
        return numbered.filter(source_agency=agency, source_number=number).first()

    def _current_program(self, pk: int) -> Program:
        """Fetch the program, and lock it unless the run is dry."""
        return Program.objects.get(pk=pk) if self._is_dry else lock_program(pk)

    def _store_update(
        self, arrival: Arrival, program: Program, imported: ImportedRecord, reason: str
    ) -> None:
        if self._is_dry:
            return
        arrival.previous = provenance_for_undo(program)
        update_from_import(program, imported, author=self._batch.author, reason=reason)
        Conflict.objects.filter(program=program).delete()
        arrival.known.revision = program.revision

    def _store_deletion(self, arrival: Arrival, program: Program, reason: str) -> None:
        if self._is_dry:
            return
        arrival.previous = provenance_for_undo(program)
        follow_deletion(program, self._batch.author, reason)
        Conflict.objects.filter(program=program).delete()
        # Withdrawing stored one revision.
        arrival.known.revision += 1

    def _store_conflict(self, program: Program, their_marc: str, provenance: Provenance) -> None:
        if self._is_dry:
            return
        # A new row, so that nobody settles this one having seen only the last.
        Conflict.objects.filter(program=program).delete()
        Conflict.objects.create(
            program_id=program.pk, batch=self._batch, marc=their_marc, columns=provenance
        )


def _without_original(provenance: Provenance) -> Provenance:
    """Leave out the bytes that the record came as, which no merged record will match."""
    rest = provenance.copy()
    rest.pop("original", None)
    rest.pop("original_encoding", None)
    return rest


def _with_our_ban(arrival: Arrival, imported: ImportedRecord, program: Program) -> ImportedRecord:
    """A file that knows nothing of a ban must not lift it, so our reviews join its record."""
    if program.verdict != Verdict.REJECTED:
        return imported
    record = unpack(imported.prepared.marc)
    in_file = {str(field) for field in record.get_fields("962")}
    lacking = [field for field in reviews_made_here(program) if str(field) not in in_file]
    if not lacking:
        return imported
    for field in lacking:
        insert_field(record, field)
    arrival.received.warn(Message("It is not approved here, so the reviews made here were kept."))
    return _with_our_additions(imported, record, program)


def _with_our_airings(
    arrival: Arrival, imported: ImportedRecord, program: Program
) -> ImportedRecord:
    """A record that was cut to fit ISO 2709 must not take away the airings it had no room for."""
    left_out = count_left_out(arrival.record)
    if not left_out:
        return imported
    ours = program.record
    if program.profile != Program.Profile.NANJING or "961" not in ours:
        _warn_if_shortened(arrival, program)
        return imported
    record = unpack(imported.prepared.marc)
    restore_airings(record, ours)
    message = Message(
        "Airings were left out of it to fit ISO 2709: %(count)s. So the airings here were kept.",
        count=left_out,
    )
    arrival.received.warn(message, "961")
    return _with_our_additions(imported, record, program)


def _warn_if_shortened(arrival: Arrival, program: Program) -> None:
    """Say that the record was cut to fit ISO 2709, where its airings replace the program's."""
    if left_out := count_left_out(arrival.record):
        message = Message(
            "Airings were left out of it to fit ISO 2709: %(count)s. Any of those that were here "
            "stay in revision %(revision)s. To get them all, ask for XML.",
            count=left_out,
            revision=program.revision,
        )
        arrival.received.warn(message, "961")


def _warn_if_parts_are_lacking(arrival: Arrival, program: Program) -> None:
    if left_out := count_parts_left_out(arrival.record):
        message = Message(
            "Shots, scenes or segments were left out of it to fit ISO 2709: %(count)s. Any of "
            "those that were here stay in revision %(revision)s. To get them all, ask for XML.",
            count=left_out,
            revision=program.revision,
        )
        arrival.received.warn(message, "968")


def _with_our_additions(
    imported: ImportedRecord, record: Record, program: Program
) -> ImportedRecord:
    """Store this record in place of the file's. What it adds still counts as edits made here."""
    as_in_file = imported.provenance.get("source_marc") or imported.prepared.marc
    merged = _with_merged_record(imported, pack(record), program)
    merged.provenance["source_marc"] = as_in_file
    return merged


def _with_merged_record(imported: ImportedRecord, marc: str, program: Program) -> ImportedRecord:
    # Our edits may have added 96x fields, which must still be read as the Nanjing format.
    is_ours_nanjing = program.profile == Program.Profile.NANJING
    profile = program.profile if is_ours_nanjing else imported.prepared.profile
    prepared = PreparedRecord(unpack(marc), profile, Vocabularies())
    provenance: Provenance = {**imported.provenance, "original": None, "original_encoding": ""}
    return replace(imported, prepared=prepared, provenance=provenance)
