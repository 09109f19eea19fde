"""Previewing, importing and undoing an uploaded file in the background.

A page sets the batch's ``stage`` and queues a job. The job, ``run_stage``, does what that stage
says.
"""

import uuid
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TypedDict

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext_noop

from archive.exchange.imports.homeless import HOMELESS
from archive.exchange.imports.record_files import RecordFileImporter
from archive.exchange.imports.records import Importer
from archive.exchange.imports.schedules.importing import ScheduleImporter
from archive.exchange.imports.undoing import undo_import
from archive.exchange.models import COUNTS, ImportBatch, Partner
from archive.exchange.oai.harvesting import HARVEST
from archive.exchange.sheets.importing import SheetImporter
from archive.jobs.kinds import JobKind, Progress
from archive.jobs.models import Job
from archive.jobs.queueing import latest_job, queue_job
from archive.notation.messages import ArchiveError, Message

# By the batch's kind. A harvest has no file, and runs its importer itself.
IMPORTERS: dict[str, type[Importer] | type[ScheduleImporter]] = {
    ImportBatch.Kind.RECORDS: RecordFileImporter,
    ImportBatch.Kind.SCHEDULE: ScheduleImporter,
    ImportBatch.Kind.SHEET: SheetImporter,
}


class ImportChoices(TypedDict, total=False):
    """What a person has chosen for an import, in attributes of ``ImportBatch``."""

    encoding: str
    on_match: str
    partner: Partner | None
    profile: str
    options: dict[str, object]


def queue_preview(batch: ImportBatch, chunks: Iterable[bytes]) -> None:
    """Keep the uploaded content, save the new batch, and queue a run that stores no program."""
    batch.upload = f"imports/{uuid.uuid4().hex}"
    batch.stage = ImportBatch.Stage.PREVIEW
    path = _upload_path(batch)
    path.parent.mkdir(exist_ok=True)
    with path.open("wb") as file:
        file.writelines(chunks)
    with transaction.atomic():
        batch.save()
        queue_job(batch.job_kind, batch.pk, batch.name)


@transaction.atomic
def queue_stage(
    batch_id: int, stage: str, author: User, choices: ImportChoices | None = None
) -> None:
    """Queue a stage: preview again with other choices, import what was previewed, or undo it.

    Raises ``ArchiveError`` if the batch is busy, or is not at the stage that comes before.
    """
    batch = lock_idle_batch(batch_id)
    if stage == ImportBatch.Stage.UNDO:
        _require_stage(batch, ImportBatch.Stage.IMPORT)
        batch.undone_by = author
    else:
        _require_stage(batch, ImportBatch.Stage.PREVIEW)
        batch.author = author
        for attribute, value in (choices or {}).items():
            setattr(batch, attribute, value)
        _clear_preview(batch)
    batch.stage = stage
    batch.finished_at = None
    batch.save()
    queue_job(batch.job_kind, batch.pk, batch.name)


@transaction.atomic
def discard_preview(batch_id: int) -> None:
    """Delete a batch that was only previewed, with its jobs and its uploaded file.

    Raises ``ArchiveError`` if the batch is busy, or has been imported.
    """
    batch = lock_idle_batch(batch_id)
    _require_stage(batch, ImportBatch.Stage.PREVIEW)
    transaction.on_commit(partial(_upload_path(batch).unlink, missing_ok=True))
    Job.objects.filter(kind=batch.job_kind, object_id=batch.pk).delete()
    batch.delete()


@transaction.atomic
def lock_idle_batch(batch_id: int) -> ImportBatch:
    """Return the batch, locked for the rest of the caller's transaction if there is one.

    Raises ``ArchiveError`` if a job for it is queued or running.
    """
    batch = ImportBatch.objects.select_for_update().get(pk=batch_id)
    job = latest_job(batch.job_kind, batch_id)
    is_unfinished_harvest = batch.kind == ImportBatch.Kind.HARVEST and not batch.finished_at
    if job is None and is_unfinished_harvest:
        # The job that harvests belongs to the partner, not to the batch.
        job = latest_job(HARVEST, batch.partner_id or 0)
    if job and job.is_pending:
        raise ArchiveError(Message("Wait until it has finished."))
    return batch


def run_stage(batch_id: int, progress: Progress) -> None:
    """Preview, import or undo the batch, as its stage says. If that has ended, do nothing.

    The counts are saved with each chunk, so an import that is run again continues where it
    stopped. So does an undo, but a preview starts over.
    """
    batch = ImportBatch.objects.get(pk=batch_id)
    if batch.finished_at:
        return
    if batch.stage == ImportBatch.Stage.UNDO:
        undo_import(batch, progress)
        return
    if batch.stage == ImportBatch.Stage.PREVIEW:
        _clear_preview(batch)
    importer = IMPORTERS[batch.kind](batch)
    with _upload_path(batch).open("rb") as file:
        importer.import_file(file, batch.name, progress, skip=batch.read)
    importer.finish()


def _upload_path(batch: ImportBatch) -> Path:
    return settings.ARCHIVE_DATA_DIR / batch.upload


def _require_stage(batch: ImportBatch, stage: str) -> None:
    if batch.stage != stage:
        raise ArchiveError(Message("This has already been done."))


def _clear_preview(batch: ImportBatch) -> None:
    """Delete what the last preview reported, and reset the counts without saving the batch."""
    batch.problems.all().delete()
    batch.matches.all().delete()
    batch.schedule_items.all().delete()
    batch.lines.all().delete()
    for name in COUNTS:
        setattr(batch, name, 0)
    batch.encodings = {}
    batch.titles = []
    batch.layout.pop(HOMELESS, None)
    batch.proposed_partner = None


def _job_for(kind: ImportBatch.Kind, label: str) -> JobKind:
    batch = ImportBatch(kind=kind)
    return JobKind(name=batch.job_kind, label=label, permission=batch.permission, run=run_stage)


IMPORT_JOBS = (
    _job_for(ImportBatch.Kind.RECORDS, gettext_noop("Import records")),
    _job_for(ImportBatch.Kind.SCHEDULE, gettext_noop("Import a schedule")),
    _job_for(ImportBatch.Kind.SHEET, gettext_noop("Import a spreadsheet")),
    # Harvesting is a job of its own, so the only stage that is run here is the undo.
    _job_for(ImportBatch.Kind.HARVEST, gettext_noop("Undo a harvest")),
)
