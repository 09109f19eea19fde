"""Claiming a job, holding its lease, and recording how it ended."""

import logging
import threading
import time
import uuid
from contextlib import suppress
from datetime import datetime, timedelta

from django.db import DatabaseError, IntegrityError, connection, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from archive.jobs.kinds import KINDS, PERIODIC, Cancelled, JobKind, Postponed, Progress
from archive.jobs.models import Job
from archive.notation.messages import ArchiveError, Message

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=15)
MOST_ATTEMPTS = 3
_HEARTBEAT_SECONDS = 1.0

_held: set[str] = set()


def _claimable() -> QuerySet[Job]:
    """Jobs that wait, or whose worker has stopped renewing its lease."""
    now = timezone.now()
    waiting = Q(status=Job.Status.QUEUED) & ~Q(not_before__gt=now)
    abandoned = Q(status=Job.Status.RUNNING, lease_until__lt=now)
    return Job.objects.filter(waiting | abandoned).exclude(token__in=set(_held))


def _free_slots(kind: JobKind) -> list[str]:
    alive = Q(lease_until__gte=timezone.now()) | Q(token__in=set(_held))
    taken = set(Job.objects.filter(alive, slot__in=kind.slots).values_list("slot", flat=True))
    return [slot for slot in kind.slots if slot not in taken]


def startable() -> list[int]:
    """The ids of the oldest jobs that could start now."""
    ids = _claimable().order_by("pk").values_list("pk", flat=True)
    limited = [kind for kind in KINDS.values() if kind.at_once]
    found = list(ids.exclude(kind__in=[kind.name for kind in limited])[:100])
    for kind in limited:
        if waiting := list(ids.filter(kind=kind.name)[: len(kind.slots)]):
            found += waiting[: len(_free_slots(kind))]
    return found


def _claim(job: Job, token: str, *, needs_slot: bool) -> bool:
    kind = KINDS.get(job.kind)
    for slot in _free_slots(kind) if needs_slot and kind and kind.at_once else [""]:
        with suppress(IntegrityError), transaction.atomic():
            if slot:
                Job.objects.filter(slot=slot, lease_until__lt=timezone.now()).update(slot=None)
            claimed = (
                _claimable()
                .filter(pk=job.pk)
                .update(
                    status=Job.Status.RUNNING,
                    token=token,
                    slot=slot or None,
                    lease_until=timezone.now() + LEASE,
                    attempts=F("attempts") + 1,
                )
            )
            return bool(claimed)
    return False


def run_job(job_id: int, progress: Progress | None = None, *, needs_slot: bool = True) -> bool:
    """Do the job in this thread. Returns ``False`` if it cannot be claimed now."""
    token, job = uuid.uuid4().hex, _claimable().filter(pk=job_id).first()
    if not job or not _claim(job, token, needs_slot=needs_slot):
        return False
    _held.add(token)
    owned, heartbeat = (
        Job.objects.filter(pk=job_id, token=token),
        _Heartbeat(job_id, token, progress),
    )
    heartbeat.start()
    try:
        error = _attempt(Job.objects.get(pk=job_id), heartbeat)
        owned.update(
            status=Job.Status.FAILED if error else Job.Status.DONE,
            progress=heartbeat.percent if error else 100,
            error=error.to_json() if error else None,
            finished_at=timezone.now(),
            token="",
            slot=None,
        )
    except Postponed as wish:
        _put_back(owned, not_before=timezone.now() + timedelta(seconds=wish.seconds))
    except KeyboardInterrupt:
        _put_back(owned)
        raise
    except Cancelled:
        pass
    finally:
        heartbeat.stop()
        _held.discard(token)
    return True


def _put_back(jobs: QuerySet[Job], not_before: datetime | None = None) -> None:
    jobs.filter(status=Job.Status.RUNNING).update(
        status=Job.Status.QUEUED,
        token="",
        slot=None,
        progress=0,
        attempts=F("attempts") - 1,
        not_before=not_before,
    )


def finish_job(job: Job, progress: Progress | None = None) -> None:
    """Return once the job has ended, doing it here unless a worker already has it."""
    job.refresh_from_db()
    while job.is_pending:
        if not run_job(job.pk, progress, needs_slot=False):
            time.sleep(0.2)
        job.refresh_from_db()


def release_held_jobs() -> None:
    """Queue this process's jobs again as it stops, so that nobody waits out their leases."""
    _put_back(Job.objects.filter(token__in=set(_held)))


def run_periodic_work() -> None:
    for work in PERIODIC:
        try:
            work()
        except (DatabaseError, OSError):
            logger.warning("Periodic work failed", exc_info=True)


def _attempt(job: Job, heartbeat: "_Heartbeat") -> Message | None:
    # A job that takes its worker down would otherwise do so for ever.
    if job.attempts > MOST_ATTEMPTS:
        return Message("The job was interrupted %(count)s times.", count=MOST_ATTEMPTS)
    try:
        KINDS[job.kind].run(job.object_id, heartbeat.report)
    except ArchiveError as error:
        return error.message
    except (Postponed, Cancelled):
        raise
    except OSError as error:
        return Message("A file could not be used: %(cause)s", cause=str(error))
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
        self._taken = Job.objects.filter(pk=job_id).exclude(token=token)
        self._is_lost = False
        self._stopping = threading.Event()

    def report(self, fraction: float) -> None:
        if self._is_lost:
            raise Cancelled
        self.percent = max(0, min(99, int(fraction * 100)))
        if self._progress:
            self._progress(fraction)

    def stop(self) -> None:
        self._stopping.set()

    def run(self) -> None:
        while not self._stopping.wait(_HEARTBEAT_SECONDS):
            try:
                if not self._job.update(lease_until=timezone.now() + LEASE, progress=self.percent):
                    self._is_lost = not self._stopping.is_set() and self._taken.exists()
            except DatabaseError:
                logger.warning("A lease could not be renewed", exc_info=True)
                connection.close()
        connection.close()
