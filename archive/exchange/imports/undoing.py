"""Undoing an import: what it added is withdrawn, and what it replaced comes back exactly.

An import leaves an item for each record (``ImportItem``) or schedule row (``ScheduleItem``), which
says what it did and how it left things. ``undo_import`` goes through the items:

==============================  ==========================================================
The import                      The undo
==============================  ==========================================================
added a program                 withdraws it, and frees its number for a later import
updated or withdrew a program   puts back the revision before, and where that came from
put a program on a tape         takes it off, and deletes an empty tape that it had made
corrected a tape                puts back the shelf mark and condition that still are as it left
added an airing                 deletes it
changed or removed an airing    puts it back as it was
==============================  ==========================================================

Each such item ends as ``REVERTED``, or as ``KEPT`` if taking it back would lose what somebody has
done since. A kept item is left whole, and does not hold up the others. No program or revision is
erased: taking a record back stores one more revision.

The ``undo_import`` command calls this directly. The button on an import's page queues a job that
calls it (``background.queue_stage``).
"""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from datetime import datetime
from typing import cast

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from archive.broadcast.models import Channel
from archive.exchange.imports.schedules.undoing import undo_schedule
from archive.exchange.imports.tape_undoing import take_back_tape, tapes_of, would_lose_loans
from archive.exchange.models import (
    ImportBatch,
    ImportItem,
    ImportOutcome,
    Partner,
    SavedProvenance,
    ScheduleItem,
    UndoOutcome,
)
from archive.exchange.partners.changes import is_in_use
from archive.jobs.kinds import Progress
from archive.jobs.pacing import in_turns
from archive.programs.authorities.columns import DETAILS_COLUMNS, nodes_of, prune_columns
from archive.programs.bulk_edits.running import is_untouched_since
from archive.programs.editing import withdraw_program
from archive.programs.intake import Provenance, take_back_update
from archive.programs.locks import lock_catalog, lock_program
from archive.programs.models import Details, Program, Revision

_ITEMS_PER_TRANSACTION = 50


def undo_import(batch: ImportBatch, progress: Progress | None = None) -> None:
    """Take back what the batch created or updated, and note in each item's ``undone`` how it went.

    The caller has made sure that the batch is no preview, and that no other job is working on it.
    The changes are made in the name of ``batch.undone_by``. An undo that broke off continues when
    this is called again; an item that is already reverted or kept is never tried twice.
    """
    batch.stage = ImportBatch.Stage.UNDO
    batch.save(update_fields=["stage"])

    if batch.kind == ImportBatch.Kind.SCHEDULE:
        undo_schedule(batch, progress)
    else:
        _undo_records(batch, progress)

    _remove_unused_columns(batch)
    _remove_unused_channels(batch)
    # The partner's changes that this batch left waiting for a decision go with it.
    batch.conflicts.all().delete()
    if batch.kind == ImportBatch.Kind.HARVEST:
        _rewind_harvest(batch)

    batch.finished_at = timezone.now()
    batch.save(update_fields=["finished_at"])


def items_of(batch: ImportBatch) -> QuerySet[ImportItem] | QuerySet[ScheduleItem]:
    """Return what the batch did: an item for each row of a schedule, or else for each record."""
    if batch.kind == ImportBatch.Kind.SCHEDULE:
        return batch.schedule_items.all()
    return batch.items.all()


def _undo_records(batch: ImportBatch, progress: Progress | None) -> None:
    changes = batch.items.filter(outcome__in=[ImportOutcome.CREATED, ImportOutcome.UPDATED])
    # Last first, since a later file of the batch may have updated an earlier one's record.
    waiting = changes.filter(undone="").order_by("-pk")
    total = waiting.count()
    for done in in_turns(range(0, total, _ITEMS_PER_TRANSACTION)):
        with transaction.atomic():
            lock_catalog()
            # The query runs anew each time, and no longer finds the items that are done.
            for item in waiting.all()[:_ITEMS_PER_TRANSACTION]:
                item.undone = _undo_record(batch, item)
                item.save(update_fields=["undone"])
        if progress:
            progress(done / total)


# Records, from a file, a spreadsheet or a harvest.


def _undo_record(batch: ImportBatch, item: ImportItem) -> UndoOutcome:
    """Take back one record, unless its program has been edited or put to use since."""
    program = lock_program(item.program_id)
    if must_keep_record([item], program):
        return UndoOutcome.KEPT

    for tape in tapes_of(item):
        take_back_tape(tape)
    if item.outcome == ImportOutcome.CREATED:
        withdraw_program(
            program,
            revision=program.revision,
            author=batch.undone_by,
            reason=batch.name,
            vacate=True,
        )
    elif item.previous is not None:
        _put_back_earlier_record(batch, item, program)
    return UndoOutcome.REVERTED


def must_keep_record(items: Sequence[ImportItem], program: Program) -> bool:
    """Return whether taking back these items of one program, in order, would lose later work."""
    if _has_changed_since(program, items[-1].revision):
        return True
    tapes = [tape for item in items for tape in tapes_of(item)]
    if any(map(would_lose_loans, tapes)):
        return True
    # A program that the import added stays if it has been given a file, a licence or the like.
    own_recordings = [tape["recording_id"] for tape in tapes if tape["recording_id"]]
    is_added = items[0].outcome == ImportOutcome.CREATED
    later = program.revisions.filter(number__gt=items[-1].revision)
    is_made_internal = (
        program.is_internal and later.filter(action=Revision.Action.INTERNAL).exists()
    )
    return is_added and (
        is_made_internal or is_in_use(program, apart_from_recordings=own_recordings)
    )


def _has_changed_since(program: Program, revision: int) -> bool:
    """Compare by content, so that a later change which was itself undone does not count."""
    # ``is_untouched_since`` takes any withdrawn program for changed. But the import itself may
    # have withdrawn it, following a partner's deletion, and then the record is exactly as it left.
    if program.revisions.get(number=revision).marc == program.marc:
        return False
    return not is_untouched_since(program, revision)


def _put_back_earlier_record(batch: ImportBatch, item: ImportItem, program: Program) -> None:
    # The update made exactly one revision, ``item.revision``.
    revision_before = item.revision - 1
    provenance = _read_provenance(cast("SavedProvenance", item.previous))
    take_back_update(
        program, revision_before, provenance, author=batch.undone_by, reason=batch.name
    )


def provenance_for_undo(program: Program) -> SavedProvenance:
    """Return what an import must save in ``ImportItem.previous`` before it updates the program.

    The revisions keep the record itself, but not where it came from or whether it was withdrawn.
    """
    return {
        "original": b64encode(program.original or b"").decode(),
        "withdrawn_at": program.withdrawn_at.isoformat() if program.withdrawn_at else None,
        "source_agency": program.source_agency,
        "source_number": program.source_number,
        "source_digest": program.source_digest,
        "source_identifier": program.source_identifier,
        "source_marc": program.source_marc,
        "original_encoding": program.original_encoding,
        "foreign_form": program.foreign_form,
        "foreign_record": program.foreign_record,
        "partner": program.partner,
    }


def _read_provenance(saved: SavedProvenance) -> Provenance:
    provenance = cast("Provenance", dict(saved))
    provenance["original"] = b64decode(saved["original"]) or None
    if saved["withdrawn_at"]:
        provenance["withdrawn_at"] = datetime.fromisoformat(saved["withdrawn_at"])
    return provenance


# What the import brought about beside its items.


def _remove_unused_columns(batch: ImportBatch) -> None:
    """Remove the columns (栏目) that only the programs which were taken back had named."""
    details = Details.objects.filter(program__import_items__batch=batch, program__is_vacant=True)
    paths = details.values_list(*DETAILS_COLUMNS).distinct()
    prune_columns(nodes_of(paths))


def _remove_unused_channels(batch: ImportBatch) -> None:
    """Remove the channels that a schedule created, unless an airing or a licence names them."""
    created = Channel.objects.filter(pk__in=batch.options.get("new_channels", []))
    created.filter(airing=None, licence=None).delete()


def _rewind_harvest(batch: ImportBatch) -> None:
    """Make the next harvest ask from where this one did, so that it fetches the records again."""
    if batch.partner is None:
        return
    # ``None`` if the harvest asked for everything.
    asked_from = batch.options.get("from")
    partner = Partner.objects.filter(pk=batch.partner.pk)
    if asked_from:
        # Undoing an earlier harvest may have set the time further back already.
        partner = partner.filter(harvested_until__gt=asked_from)
    partner.update(harvested_until=asked_from)
