"""Taking a copy of a media file into the data folder, and removing it again."""

import hashlib
import os
import re
import uuid
from collections.abc import Iterable
from functools import partial
from pathlib import Path, PurePosixPath

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from archive.jobs.models import Job
from archive.jobs.queueing import latest_job, queue_job
from archive.marc.received import clean_text
from archive.media.models import MediaFile
from archive.media.probing import PROBE
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program
from archive.programs.search.facets import FACETS, YES, FacetKind, replace_facets
from archive.programs.storing import lock_program


def attach_media(program: Program, name: str, chunks: Iterable[bytes]) -> tuple[MediaFile, Job]:
    """Store the content and queue its probe. The same content again is only probed again."""
    if program.withdrawn_at:
        raise ArchiveError(Message("The program is withdrawn. Restore it before editing."))
    name = clean_text(name)
    # Only the extension of the given name reaches the disk; ffprobe takes it as a hint.
    suffix = PurePosixPath(name).suffix.lower()
    unique = uuid.uuid4().hex
    relative = f"{unique[:2]}/{unique}{suffix if re.fullmatch(r'[.][a-z0-9]{1,5}', suffix) else ''}"
    copy = Path(settings.MEDIA_ROOT, relative)
    try:
        digest = _write(copy, chunks)
        with transaction.atomic():
            lock_program(program.pk)
            media, created = MediaFile.objects.get_or_create(
                program=program,
                sha256=digest,
                defaults={"name": name, "path": relative, "size": copy.stat().st_size},
            )
            _count_media(program.pk)
            if not created:
                media.location.parent.mkdir(parents=True, exist_ok=True)
                copy.replace(media.location)
            job = latest_job(PROBE, media.pk)
            if job is None or not job.is_pending:
                media.status = MediaFile.Status.QUEUED
                media.save(update_fields=["status"])
                job = queue_job(PROBE, media.pk, f"{program.number} {media.name}")
    except BaseException:
        copy.unlink(missing_ok=True)
        raise
    return media, job


def _write(path: Path, chunks: Iterable[bytes]) -> str:
    path.parent.mkdir(parents=True, exist_ok=True)
    digest = hashlib.sha256()
    with path.open("wb") as file:
        for chunk in chunks:
            file.write(chunk)
            digest.update(chunk)
        file.flush()
        os.fsync(file.fileno())
    return digest.hexdigest()


@transaction.atomic
def detach_media(media: MediaFile) -> None:
    """Delete the archive's copy. A length that it filled in stays in the record."""
    transaction.on_commit(partial(media.location.unlink, missing_ok=True))
    lock_program(media.program_id)
    media.delete()
    _count_media(media.program_id)


def _count_media(program_id: int) -> None:
    has_media = MediaFile.objects.filter(program_id=program_id).exists()
    replace_facets(program_id, [("has_media", YES)] * has_media, ["has_media"])


FACETS["has_media"] = FacetKind(_("Has media"), 1, is_flag=True, is_external=True)
