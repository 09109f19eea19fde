"""Putting jobs in the table and waking a worker for them."""

import logging
from functools import partial

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from archive.jobs.models import Job

logger = logging.getLogger(__name__)

RUN_JOB_TASK = "tvarchive.run_job"


def queue_job(kind: str, object_id: int, subject: str, *, is_backlog: bool = False) -> Job:
    """Store a new job and return it. A worker can take it once the transaction has committed.

    ``kind`` is the name of a ``JobKind``, whose ``run`` will be given ``object_id``. ``subject``
    tells people what the job works on. ``is_backlog`` is for kinds that give way.
    """
    job = Job.objects.create(kind=kind, object_id=object_id, subject=subject, is_backlog=is_backlog)
    # A sweep finds the backlog, which may be too long to send a message for each job.
    if not is_backlog:
        _wake_on_commit(job.pk)
    return job


def latest_job(kind: str, object_id: int) -> Job | None:
    """Return the object's newest job of this kind, whatever its status, or ``None``."""
    return Job.objects.filter(kind=kind, object_id=object_id).order_by("pk").last()


def ensure_job(kind: str, object_id: int, subject: str, *, is_backlog: bool = False) -> Job:
    """Return the object's latest job of this kind if it is pending, or else queue a new one.

    A job that is asked for by itself leaves the backlog.
    """
    job = latest_job(kind, object_id)
    if job is None or not job.is_pending:
        return queue_job(kind, object_id, subject, is_backlog=is_backlog)
    if job.is_backlog and not is_backlog:
        job.is_backlog = False
        job.save(update_fields=["is_backlog"])
        _wake_on_commit(job.pk)
    return job


def cancel_job(job: Job) -> bool:
    """Cancel the job. Return ``False`` if it has ended, or its kind cannot be cancelled.

    A running job stops when it next reports progress.
    """
    if not job.is_cancellable:
        return False
    pending = Job.objects.filter(pk=job.pk, status__in=[Job.Status.QUEUED, Job.Status.RUNNING])
    cancelled = pending.update(
        status=Job.Status.CANCELLED, token="", slot=None, finished_at=timezone.now()
    )
    return bool(cancelled)


def retry_job(job: Job) -> bool:
    """Queue a failed or cancelled job again. Return ``False`` for any other, and leave it."""
    ended = [Job.Status.FAILED, Job.Status.CANCELLED]
    retried = Job.objects.filter(pk=job.pk, status__in=ended).update(
        status=Job.Status.QUEUED, attempts=0, progress=0, error=None, finished_at=None
    )
    if retried:
        _wake_on_commit(job.pk)
    return bool(retried)


def send_job(job_id: int) -> None:
    """Ask a worker to run the job. If the broker cannot be reached, only log that."""
    try:
        current_app.send_task(RUN_JOB_TASK, args=[job_id], retry=False)
    # The job is stored by now, so no fault of the broker may fail the save that made it.
    except Exception as error:
        logger.warning("The broker is unreachable; job %s waits for a sweep: %s", job_id, error)


def _wake_on_commit(job_id: int) -> None:
    # The memory broker does not cross processes, so the embedded worker watches the table.
    if settings.ARCHIVE_REDIS_URL:
        transaction.on_commit(partial(send_job, job_id))
