"""Claiming a job, holding its lease, and recording how it ended.

A worker claims a job by writing a random token into its row, with an update that succeeds only if
the job is still free. A thread then renews the job's lease every second. If the worker dies, the
lease runs out and another worker may claim the job. The worker's later writes to the row all name
its token, so they change nothing once the job has been cancelled or taken over.
"""

import logging
import threading
import time
import uuid
from collections.abc import Sequence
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
_MOST_UNLIMITED_LISTED = 100
_WAIT_SECONDS = 0.2
# A job that a free worker is about to take does not make another give way.
_BEATS_BEFORE_GIVING_WAY = 3

# The tokens of the jobs that this process is running. These are alive even if a lease is late.
# Other threads change the set, so a query is given a copy.
_held_tokens: set[str] = set()


def startable() -> list[int]:
    """Return the ids of the oldest jobs that could start now.

    Of a kind that has slots, no more are returned than there are free slots.
    """
    oldest_first = _claimable().order_by("pk").values_list("pk", flat=True)
    limited_kinds = [kind for kind in KINDS.values() if kind.at_once]
    unlimited = oldest_first.exclude(kind__in=[kind.name for kind in limited_kinds])
    job_ids = list(unlimited[:_MOST_UNLIMITED_LISTED])
    for kind in limited_kinds:
        if kind.gives_way:
            continue
        waiting = list(oldest_first.filter(kind=kind.name)[: len(kind.slots)])
        if waiting:
            job_ids += waiting[: len(_free_slots(kind))]
    return job_ids + _startable_giving_way()


def _startable_giving_way() -> list[int]:
    """Return the jobs that could start now, of the kinds that give way and so share their slots."""
    kinds = [kind for kind in KINDS.values() if kind.gives_way]
    waiting = _claimable().filter(kind__in=[kind.name for kind in kinds])
    if not waiting.exists():
        return []
    in_order = waiting.order_by("is_backlog", "pk").values_list("pk", flat=True)
    first = in_order[: len(_free_slots(kinds[0]))]
    return [job_id for job_id in first if not _must_give_way(job_id)]


def _must_give_way(job_id: int) -> bool:
    """Return whether a job waits that should run before this one, which is of a kind that does."""
    giving_way = [kind.name for kind in KINDS.values() if kind.gives_way]
    ahead = ~Q(kind__in=giving_way)
    if Job.objects.filter(pk=job_id, is_backlog=True).exists():
        ahead |= Q(is_backlog=False)
    return _claimable().filter(ahead).exists()


def run_job(job_id: int, progress: Progress | None = None, *, needs_slot: bool = True) -> bool:
    """Do the job in this thread. Return ``False`` if it cannot be claimed now.

    ``True`` does not mean success: the job's row says how it ended. Without ``needs_slot`` the job
    starts even if its kind has no free slot. A ``KeyboardInterrupt`` queues the job again, and is
    passed on.
    """
    job = _claimable().filter(pk=job_id).first()
    if job is None:
        return False
    gives_way = needs_slot and job.kind in KINDS and KINDS[job.kind].gives_way
    if gives_way and _must_give_way(job_id):
        return False
    token = uuid.uuid4().hex
    if not _claim(job, token, needs_slot=needs_slot):
        return False

    _held_tokens.add(token)
    owned = Job.objects.filter(pk=job_id, token=token)
    heartbeat = _Heartbeat(job_id, token, progress, gives_way=gives_way)
    heartbeat.start()
    try:
        # The claim has counted an attempt, so the row is read again.
        error = _attempt(Job.objects.get(pk=job_id), heartbeat)
        if error:
            _end(owned, Job.Status.FAILED, percent=heartbeat.percent, error=error)
        else:
            _end(owned, Job.Status.DONE, percent=100)
    except Postponed as postponed:
        _put_back(owned, not_before=timezone.now() + timedelta(seconds=postponed.seconds))
    except KeyboardInterrupt:
        _put_back(owned)
        raise
    except Cancelled:
        # Whoever cancelled the job or took it over has written its row.
        pass
    finally:
        heartbeat.stop()
        _held_tokens.discard(token)
    return True


def finish_job(job: Job, progress: Progress | None = None) -> None:
    """Return once the job has ended, doing it here unless a worker already has it.

    ``job`` is refreshed, so that it then says how it ended.
    """
    job.refresh_from_db()
    while job.is_pending:
        if not run_job(job.pk, progress, needs_slot=False):
            time.sleep(_WAIT_SECONDS)
        job.refresh_from_db()


def release_held_jobs() -> None:
    """Queue this process's jobs again as it stops, so that nobody waits out their leases."""
    _put_back(Job.objects.filter(token__in=_held_tokens.copy()))


def run_periodic_work() -> None:
    """Call all the registered periodic work. A fault of a file or the database is only logged."""
    for work in PERIODIC:
        try:
            work()
        except (DatabaseError, OSError):
            logger.warning("Periodic work failed", exc_info=True)


# Claiming.


def _claimable() -> QuerySet[Job]:
    """Return the jobs that wait, and those whose worker has stopped renewing its lease."""
    now = timezone.now()
    waiting = Q(status=Job.Status.QUEUED) & ~Q(not_before__gt=now)
    abandoned = Q(status=Job.Status.RUNNING, lease_until__lt=now)
    return Job.objects.filter(waiting | abandoned).exclude(token__in=_held_tokens.copy())


def _free_slots(kind: JobKind) -> list[str]:
    """Return the kind's slots that no job holds, or only an abandoned one."""
    alive = Q(lease_until__gte=timezone.now()) | Q(token__in=_held_tokens.copy())
    taken = set(Job.objects.filter(alive, slot__in=kind.slots).values_list("slot", flat=True))
    return [slot for slot in kind.slots if slot not in taken]


def _claim(job: Job, token: str, *, needs_slot: bool) -> bool:
    """Take the job, with a slot if it must have one. Return whether that succeeded."""
    kind = KINDS.get(job.kind)
    slots: Sequence[str | None] = [None]
    if needs_slot and kind and kind.at_once:
        slots = _free_slots(kind)
    for slot in slots:
        try:
            return _claim_with_slot(job, token, slot)
        except IntegrityError:
            # Another worker has just taken this slot.
            continue
    return False


@transaction.atomic
def _claim_with_slot(job: Job, token: str, slot: str | None) -> bool:
    if slot:
        # An abandoned job may still have the slot in its row.
        Job.objects.filter(slot=slot, lease_until__lt=timezone.now()).update(slot=None)
    still_free = _claimable().filter(pk=job.pk)
    claimed = still_free.update(
        status=Job.Status.RUNNING,
        token=token,
        slot=slot,
        lease_until=timezone.now() + LEASE,
        attempts=F("attempts") + 1,
    )
    return bool(claimed)


# Running and ending.


def _end(
    jobs: QuerySet[Job], status: Job.Status, *, percent: int, error: Message | None = None
) -> None:
    jobs.update(
        status=status,
        progress=percent,
        error=error.to_json() if error else None,
        finished_at=timezone.now(),
        token="",
        slot=None,
    )


def _put_back(jobs: QuerySet[Job], not_before: datetime | None = None) -> None:
    """Queue these jobs again if they are running, without counting the attempt."""
    jobs.filter(status=Job.Status.RUNNING).update(
        status=Job.Status.QUEUED,
        token="",
        slot=None,
        progress=0,
        attempts=F("attempts") - 1,
        not_before=not_before,
    )


def _attempt(job: Job, heartbeat: "_Heartbeat") -> Message | None:
    """Do the job's work. Return why it failed, or ``None`` if it succeeded."""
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
    """A thread that renews the lease and saves progress, even while the job waits on a process."""

    def __init__(
        self, job_id: int, token: str, progress: Progress | None, *, gives_way: bool
    ) -> None:
        super().__init__(daemon=True)
        self._job_id = job_id
        self._gives_way = gives_way
        self._beats_in_the_way = 0
        self.percent = 0
        self._progress = progress
        self._owned = Job.objects.filter(pk=job_id, token=token)
        self._taken_away = Job.objects.filter(pk=job_id).exclude(token=token)
        self._is_lost = False
        self._stopping = threading.Event()

    def report(self, fraction: float) -> None:
        """Note the fraction done. Raise ``Cancelled`` if the job is no longer this worker's.

        Raise ``Postponed`` if it has to give way.
        """
        if self._is_lost:
            raise Cancelled
        if self._beats_in_the_way >= _BEATS_BEFORE_GIVING_WAY:
            raise Postponed(0)
        # Only a job that is done shows 100.
        self.percent = max(0, min(99, int(fraction * 100)))
        if self._progress:
            self._progress(fraction)

    def stop(self) -> None:
        """Tell the thread to end, without waiting for it."""
        self._stopping.set()

    def run(self) -> None:
        while not self._stopping.wait(_HEARTBEAT_SECONDS):
            try:
                self._renew_lease()
                is_in_the_way = self._gives_way and _must_give_way(self._job_id)
                self._beats_in_the_way = self._beats_in_the_way + 1 if is_in_the_way else 0
            except DatabaseError:
                logger.warning("A lease could not be renewed", exc_info=True)
                connection.close()
        connection.close()

    def _renew_lease(self) -> None:
        renewed = self._owned.update(lease_until=timezone.now() + LEASE, progress=self.percent)
        if not renewed and not self._stopping.is_set():
            # A job that was queued in a transaction that is still open has no row for this
            # thread to see. It is lost only if its row is there, without our token.
            self._is_lost = self._taken_away.exists()
