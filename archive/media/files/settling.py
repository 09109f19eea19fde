"""Waiting until a registered file has stopped growing, then taking its checksum."""

import os
import time

from django.conf import settings
from django.utils import timezone

from archive.jobs.kinds import Postponed, Progress
from archive.media.files.storage import checksum
from archive.media.models import Fixity, MediaFile

# A file server's clock may differ from ours, so a file's own age counts only beyond this.
_LONG_AGO_SECONDS = 3600


def settle(media: MediaFile, progress: Progress) -> None:
    """Store the file's checksum and size, if it is as it was a while ago and stays so when read.

    Otherwise mark it as waiting, note how it looks now, and raise ``Postponed``. The job then
    runs again after ``ARCHIVE_SETTLE_SECONDS``.
    """
    path = media.existing_location()
    row = MediaFile.objects.filter(pk=media.pk)
    before = path.stat()
    if _seems_complete(media, before):
        row.update(status=MediaFile.Status.QUEUED)
        digest = checksum(path, progress)
        if signature_of(path.stat()) == signature_of(before):
            row.update(
                sha256=digest, size=before.st_size, fixity=Fixity.INTACT, checked_at=timezone.now()
            )
            return
    now = path.stat()
    row.update(
        status=MediaFile.Status.WAITING, sha256="", signature=signature_of(now), size=now.st_size
    )
    raise Postponed(settings.ARCHIVE_SETTLE_SECONDS)


def _seems_complete(media: MediaFile, status: os.stat_result) -> bool:
    return needs_no_wait(status) or signature_of(status) == media.signature


def needs_no_wait(status: os.stat_result) -> bool:
    """Return whether a file counts as complete at first sight, as a long untouched one does."""
    if not settings.ARCHIVE_SETTLE_SECONDS:
        return True
    # Copying can set a file's modification time, but not its change time.
    last_touched = max(status.st_mtime, status.st_ctime)
    return time.time() - last_touched > _LONG_AGO_SECONDS


def signature_of(status: os.stat_result) -> str:
    """Return a text that changes whenever the file is written to."""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
