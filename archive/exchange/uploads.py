"""Importing an uploaded file in the background."""

import uuid
from collections.abc import Iterable

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_noop

from archive.exchange.importing import Importer
from archive.exchange.models import ImportBatch
from archive.jobs.kinds import JobKind, Progress, register_kind
from archive.jobs.queueing import queue_job

IMPORT = "import"


def queue_import(batch: ImportBatch, chunks: Iterable[bytes]) -> None:
    """Keep the content, save the batch and queue its job."""
    batch.upload = f"imports/{uuid.uuid4().hex}"
    path = settings.ARCHIVE_DATA_DIR / batch.upload
    path.parent.mkdir(exist_ok=True)
    with path.open("wb") as file:
        file.writelines(chunks)
    with transaction.atomic():
        batch.save()
        queue_job(IMPORT, batch.pk, batch.name)


def run_import(batch_id: int, progress: Progress) -> None:
    """The counts are saved with each chunk, so a second run continues where the first stopped."""
    batch = ImportBatch.objects.get(pk=batch_id)
    importer = Importer(batch)
    with (settings.ARCHIVE_DATA_DIR / batch.upload).open("rb") as file:
        importer.import_file(file, batch.name, progress, skip=batch.read)
    importer.finish()


register_kind(
    JobKind(IMPORT, gettext_noop("Import records"), "programs.import_program", run_import)
)
