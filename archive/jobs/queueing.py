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


def queue_job(kind: str, object_id: int, subject: str) -> Job:
    job = Job.objects.create(kind=kind, object_id=object_id, subject=subject)
    _wake_on_commit(job.pk)
    return job


def latest_job(kind: str, object_id: int) -> Job | None:
    return Job.objects.filter(kind=kind, object_id=object_id).order_by("pk").last()


def ensure_job(kind: str, object_id: int, subject: str) -> Job:
    """The job that is pending for this object, or else a new one."""
    job = latest_job(kind, object_id)
    return job if job and job.is_pending else queue_job(kind, object_id, subject)


def cancel_job(job: Job) -> bool:
    """A running job stops when it next reports progress. Returns ``False`` if it has ended."""
    pending = Job.objects.filter(pk=job.pk, status__in=[Job.Status.QUEUED, Job.Status.RUNNING])
    return job.is_cancellable and bool(
        pending.update(status=Job.Status.CANCELLED, token="", slot=None, finished_at=timezone.now())
    )


def retry_job(job: Job) -> bool:
    """Queue a failed or cancelled job again. Returns ``False`` for any other."""
    ended = [Job.Status.FAILED, Job.Status.CANCELLED]
    retried = Job.objects.filter(pk=job.pk, status__in=ended).update(
        status=Job.Status.QUEUED, attempts=0, progress=0, error=None, finished_at=None
    )
    if retried:
        _wake_on_commit(job.pk)
    return bool(retried)


def send_job(job_id: int) -> None:
    try:
        current_app.send_task(RUN_JOB_TASK, args=[job_id], retry=False)
    # The job is stored by now, so no fault of the broker may fail the save that made it.
    except Exception as error:
        logger.warning("The broker is unreachable; job %s waits for a sweep: %s", job_id, error)


def _wake_on_commit(job_id: int) -> None:
    # The memory broker does not cross processes, so the embedded worker watches the table.
    if settings.ARCHIVE_REDIS_URL:
        transaction.on_commit(partial(send_job, job_id))
