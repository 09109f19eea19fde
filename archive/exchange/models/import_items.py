"""What an import did with each record or row. Undoing the import works from these items."""

from enum import StrEnum
from typing import NotRequired, TypedDict

from django.db import models

from archive.broadcast.models import Airing
from archive.broadcast.store.states import state_of
from archive.exchange.models.imports import ImportBatch
from archive.notation.messages import attempt
from archive.programs.models import Program
from archive.programs.station_time import read_moment


class ImportOutcome(StrEnum):
    """What became of one record or row. The batch has a count under each of these names."""

    CREATED = "created"
    UPDATED = "updated"
    # The catalog already says the same.
    UNCHANGED = "unchanged"
    # It differs from the catalog, which was left as it was.
    SKIPPED = "skipped"
    # It could not be read or used.
    REJECTED = "rejected"


class PlanOutcome(StrEnum):
    """What became of a planned airing that a schedule has no row for."""

    # The file has replaced its day's plan.
    REMOVED = "removed"
    # The file's log covers its time. It is still planned, and cancelling it is on offer.
    UNLOGGED = "unlogged"
    CANCELLED = "cancelled"


class UndoOutcome(StrEnum):
    """What an undo did with something that its import had created or updated."""

    REVERTED = "reverted"
    # It was left as it is, because taking it back would lose somebody's later work.
    KEPT = "kept"


class SavedProvenance(TypedDict):
    """The attributes of ``Program`` that an update overwrites and no revision keeps, as JSON."""

    # In Base64.
    original: str
    # In ISO 8601.
    withdrawn_at: str | None
    source_agency: str
    source_number: str
    source_digest: str
    source_identifier: str
    source_marc: str
    original_encoding: str
    foreign_form: str
    foreign_record: str
    partner: str


class EnteredTape(TypedDict):
    """What a spreadsheet's row did to one of its tapes."""

    # The place on the tape that it gave its program, unless that was on it already.
    recording_id: int | None
    # Whether the row also made the tape.
    is_new_tape: bool
    # For a tape that it corrected: each attribute's value before and after.
    copy_id: NotRequired[int]
    corrected: NotRequired[dict[str, tuple[str, str]]]


class ImportItem(models.Model):
    """The program that one record of a batch became or matched, as the import left it."""

    batch = models.ForeignKey(ImportBatch, models.CASCADE, related_name="items")
    # Which of the batch's files, from 0, and which of its records, from 1.
    file = models.PositiveIntegerField()
    position = models.PositiveIntegerField()
    program = models.ForeignKey(Program, models.CASCADE, related_name="import_items")
    # An ``ImportOutcome``.
    outcome = models.CharField(max_length=10)
    # The program's revision once the record had been imported.
    revision = models.PositiveIntegerField()
    # For an update of the record, the ``SavedProvenance`` from before it. Otherwise null.
    previous = models.JSONField(null=True)
    # For a spreadsheet's row, a list of ``EnteredTape``, or null if it entered none.
    tapes = models.JSONField(null=True)
    # What stands for ``tapes`` in an item of format 1, whose rows had one tape at most.
    recording_id = models.BigIntegerField(null=True)
    # An ``UndoOutcome``, or empty until an undo has dealt with the item.
    undone = models.CharField(max_length=10, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.batch_id}/{self.position} {self.outcome}"


class ScheduleItem(models.Model):
    """The airing that one row of a schedule became or matched, as the import left it."""

    batch = models.ForeignKey(ImportBatch, models.CASCADE, related_name="schedule_items")
    position = models.PositiveIntegerField()
    # An ``ImportOutcome``, or a ``PlanOutcome`` for an airing that the file has no row for.
    outcome = models.CharField(max_length=10)
    # No foreign key: the item must outlive the airing.
    airing_id = models.BigIntegerField(null=True)
    program = models.ForeignKey(Program, models.CASCADE, null=True, related_name="+")
    title = models.TextField()
    when = models.TextField()
    channel_name = models.TextField()
    length_seconds = models.FloatField(null=True)
    status = models.CharField(max_length=10, choices=Airing.Status)
    # The airing's ``stated_details``. Format 1 did not store them.
    details = models.JSONField(null=True)
    # For an airing that was there before: its state then, as ``store.states`` gives it.
    previous = models.JSONField(null=True)
    # What stands for that in an item of format 1 which linked an airing: its status then.
    unlinked_status = models.CharField(max_length=10, blank=True)
    # An ``UndoOutcome``, or empty until an undo has dealt with the item.
    undone = models.CharField(max_length=10, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.when} {self.channel_name} {self.title}"

    @classmethod
    def of(
        cls,
        batch: ImportBatch,
        position: int,
        outcome: str,
        airing: Airing,
        unlinked_status: str = "",
        before: Airing | None = None,
    ) -> "ScheduleItem":
        """Return an unsaved item that notes the airing as it is now, and as it was ``before``."""
        return cls(
            batch=batch,
            position=position,
            outcome=outcome,
            unlinked_status=unlinked_status,
            previous=state_of(before) if before else None,
            details=stated_details(airing),
            airing_id=airing.pk,
            program_id=airing.program_id,
            title=airing.listed_title or airing.title,
            when=airing.when,
            channel_name=airing.channel_name,
            length_seconds=airing.length_seconds,
            status=airing.status,
        )

    @property
    def former_time(self) -> str:
        """When the airing was to start before the import, if that differs."""
        moment = attempt(read_moment, (self.previous or {}).get("time", ""))
        return moment.readable() if moment and moment.readable() != self.when else ""

    def describes(self, airing: Airing) -> bool:
        """Return whether nobody has changed the airing since the import."""
        return (
            self.program_id == airing.program_id
            and self.when == airing.when
            and self.channel_name == airing.channel_name
            and self.status == airing.status
            and self.details in (None, stated_details(airing))
        )


def stated_details(airing: Airing) -> list[str]:
    """Return what else a person can change in an airing, beside its program, time and channel."""
    return [airing.listed_title, airing.column, airing.length]
