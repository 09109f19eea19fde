"""Backups that the server makes as jobs: when somebody asks for one, and every night."""

import os
import time
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop
from filelock import FileLock, Timeout

from archive.jobs.kinds import JobKind, Postponed, Progress
from archive.jobs.models import Job
from archive.jobs.queueing import latest_job, queue_job
from archive.media.files.storage import producing
from archive.notation.messages import ArchiveError, Message
from archive.programs.locks import lock_catalog
from archive.programs.models import Revision
from archive.programs.station_settings import store_settings, stored_settings
from archive.station.administering import ADMINISTER
from archive.station.backups.folder import (
    delete_backup,
    kept_backups,
    name_for_backup,
    usable_folder,
)
from archive.station.backups.room import SparingFile, require_room, size_of_uploads
from archive.station.backups.writing import Summary, write_backup

BACKUP = "backup"
# A backup's job has no object, so its ``object_id`` says why it was queued.
_ON_REQUEST = 0
_NIGHTLY = 1
_SECONDS_BEHIND_ANOTHER = 10
# A server that has just started has other work, so a missed night waits this long.
_SECONDS_AFTER_START = 5 * 60
_STARTED = time.monotonic()


@dataclass(frozen=True)
class BackupPlan:
    """Whether and when to back up at night, how many of those to keep, and what backups hold."""

    is_nightly: bool = True
    hour: int = 2
    keep: int = 7
    with_files: bool = False


def backup_plan() -> BackupPlan:
    """Return the plan that the administrator has saved, or else the default one."""
    return BackupPlan(**stored_settings().get("backups", {}))


def save_backup_plan(plan: BackupPlan) -> None:
    """Store the plan. It holds from the next backup on."""
    store_settings(backups=asdict(plan))


def current_backup_job() -> Job | None:
    """Return the backup that is queued or running, or else the one that ended last, if any."""
    jobs = Job.objects.filter(kind=BACKUP)
    return jobs.filter(finished_at=None).last() or jobs.order_by("finished_at").last()


def request_backup() -> Job:
    """Queue a backup and return its job. If one is under way already, return that instead."""
    return _queue_unless_pending(_ON_REQUEST)


def watch_for_night() -> None:
    """Queue the nightly backup when it is due. This is the periodic work."""
    if time.monotonic() - _STARTED >= _SECONDS_AFTER_START:
        queue_nightly_backup(timezone.now())


def queue_nightly_backup(now: datetime) -> None:
    """Queue a backup if the plan's hour has struck since the last nightly one was queued.

    So a machine that was off at that hour catches up. A catalog that had no programs at that hour
    is left alone. One that fails is not tried again until the next night, or until somebody asks.
    """
    plan = backup_plan()
    if not plan.is_nightly:
        return
    due = _last_striking_of(plan.hour, now)
    last_job = latest_job(BACKUP, _NIGHTLY)
    if last_job and last_job.created_at >= due:
        return
    filled_since = Revision.objects.order_by("pk").values_list("created_at", flat=True).first()
    if filled_since and filled_since < due:
        _queue_unless_pending(_NIGHTLY)


def forget_backup_jobs() -> None:
    """Drop a restored catalog's backup jobs. The job that made the backup is in it as running."""
    Job.objects.filter(kind=BACKUP).delete()


def _last_striking_of(hour: int, now: datetime) -> datetime:
    today = timezone.localtime(now).replace(hour=hour, minute=0, second=0, microsecond=0)
    return today if today <= now else today - timedelta(days=1)


@transaction.atomic
def _queue_unless_pending(occasion: int) -> Job:
    lock_catalog()
    job = current_backup_job()
    if job and job.is_pending:
        return job
    return queue_job(BACKUP, occasion, "")


def _run(occasion: int, progress: Progress) -> None:
    # Slots will not do: ARCHIVE_MEDIA_JOBS multiplies them, and a cancelled job gives its slot up
    # before it has stopped writing.
    lock = FileLock(settings.ARCHIVE_DATA_DIR / "tmp" / "backup.lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise Postponed(_SECONDS_BEHIND_ANOTHER) from None
    try:
        _back_up(progress, is_nightly=occasion == _NIGHTLY)
    finally:
        lock.release()


def _back_up(progress: Progress, *, is_nightly: bool) -> None:
    plan = backup_plan()
    folder = usable_folder()
    # A worker that was killed leaves its unfinished file behind.
    for leftover in folder.glob(".tvarchive-*.part"):
        leftover.unlink()
    require_room(folder, size_of_uploads() if plan.with_files else 0)

    path = folder / name_for_backup(is_nightly=is_nightly, has_files=plan.with_files)
    summary = _write(path, progress, with_files=plan.with_files)

    # An old backup goes only once a new one is whole.
    if is_nightly:
        nightly = [backup for backup in kept_backups() if backup.is_nightly]
        earlier = [backup for backup in nightly if backup.path != path]
        for backup in earlier[plan.keep - 1 :]:
            delete_backup(backup)

    if summary.faulty:
        message = Message(
            "The backup was made, but uploaded files are missing or have changed: %(count)s. "
            "The first is %(path)s.",
            count=len(summary.faulty),
            path=summary.faulty[0],
        )
        raise ArchiveError(message)


def _write(path: Path, progress: Progress, *, with_files: bool) -> Summary:
    """Write the backup under a hidden name, and give it its own once all of it is on the disk."""
    with producing(path) as unfinished:
        # The backup holds password hashes, tokens and prices.
        unfinished.touch(mode=0o600)
        with SparingFile(unfinished) as file:
            summary = write_backup(file, progress, with_files=with_files)
            file.flush()
            os.fsync(file.fileno())
    return summary


BACKUP_JOB = JobKind(
    name=BACKUP,
    label=gettext_noop("Backup"),
    permission=ADMINISTER,
    run=_run,
    is_cancellable=True,
)
