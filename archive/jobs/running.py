"""Claiming a job, holding its lease, and recording how it ended."""

import logging
import threading
import time
import uuid
from datetime import timedelta

from django.db import DatabaseError, connection
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from archive.jobs.kinds import KINDS, Progress
from archive.jobs.models import Job
from archive.notation.messages import ArchiveError, Message

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=15)
MOST_ATTEMPTS = 3
_HEARTBEAT_SECONDS = 1.0

_held: set[str] = set()


def claimable() -> QuerySet[Job]:
    """Jobs that wait, or whose worker has stopped renewing its lease."""
    abandoned = Q(status=Job.Status.RUNNING, lease_until__lt=timezone.now())
    return Job.objects.filter(Q(status=Job.Status.QUEUED) | abandoned).exclude(token__in=set(_held))


def run_job(job_id: int, progress: Progress | None = None) -> bool:
    """Do the job in this thread. Returns ``False`` if it is not there to be claimed."""
    token = uuid.uuid4().hex
    claimed = (
        claimable()
        .filter(pk=job_id)
        .update(
            status=Job.Status.RUNNING,
            token=token,
            lease_until=timezone.now() + LEASE,
            attempts=F("attempts") + 1,
        )
    )
    if not claimed:
        return False
    _held.add(token)
    heartbeat = _Heartbeat(job_id, token, progress)
    heartbeat.start()
    try:
        error = _attempt(Job.objects.get(pk=job_id), heartbeat)
        Job.objects.filter(pk=job_id, token=token).update(
            status=Job.Status.FAILED if error else Job.Status.DONE,
            progress=heartbeat.percent if error else 100,
            error=error.to_json() if error else None,
            finished_at=timezone.now(),
            token="",
        )
    finally:
        heartbeat.stop()
        _held.discard(token)
    return True


def finish_job(job: Job, progress: Progress | None = None) -> None:
    """Return once the job has ended, doing it here unless a worker already has it."""
    job.refresh_from_db()
    while job.is_pending:
        if not run_job(job.pk, progress):
            time.sleep(0.2)
        job.refresh_from_db()


def release_held_jobs() -> None:
    """Queue this process's jobs again as it stops, so that nobody waits out their leases."""
    Job.objects.filter(status=Job.Status.RUNNING, token__in=set(_held)).update(
        status=Job.Status.QUEUED, token="", attempts=F("attempts") - 1
    )


def _attempt(job: Job, heartbeat: "_Heartbeat") -> Message | None:
    # A job that takes its worker down would otherwise do so for ever.
    if job.attempts > MOST_ATTEMPTS:
        return Message("The job was interrupted %(count)s times.", count=MOST_ATTEMPTS)
    try:
        KINDS[job.kind].run(job.object_id, heartbeat.report)
    except ArchiveError as error:
        return error.message
    except Exception as error:
        logger.exception("Job %s failed", job.pk)
        return Message("Unexpected error: %(cause)s", cause=f"{type(error).__name__}: {error}")
    return None


class _Heartbeat(threading.Thread):
    """Renews the lease and saves progress, even while the job waits on a process."""

    def __init__(self, job_id: int, token: str, progress: Progress | None) -> None:
        super().__init__(daemon=True)
        self.percent = 0
        self._progress = progress
        self._job = Job.objects.filter(pk=job_id, token=token)
        self._stopping = threading.Event()

    def report(self, fraction: float) -> None:
        self.percent = max(0, min(99, int(fraction * 100)))
        if self._progress:
            self._progress(fraction)

    def stop(self) -> None:
        self._stopping.set()

    def run(self) -> None:
        while not self._stopping.wait(_HEARTBEAT_SECONDS):
            try:
                self._job.update(lease_until=timezone.now() + LEASE, progress=self.percent)
            except DatabaseError:
                logger.warning("A lease could not be renewed", exc_info=True)
                connection.close()
        connection.close()
