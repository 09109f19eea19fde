"""The kinds of job, which the apps that own them register."""

from collections.abc import Callable
from dataclasses import dataclass

from django.conf import settings

# Long work calls this with the fraction that it has done, from 0 to 1.
Progress = Callable[[float], None]


class Postponed(Exception):
    """Raised by a job whose time has not come. It is queued again, and no attempt is counted."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds


class Cancelled(Exception):
    """Raised by ``progress`` once the job has been cancelled or taken over."""


@dataclass(frozen=True)
class JobKind:
    """One kind of background work, such as probing a media file.

    ``name`` is stored in each job's row, and ``label`` is translated and shown to people.
    ``permission`` is what a person needs to retry or cancel such a job.

    ``run(object_id, progress)`` does the work, and must be safe to run again after an
    interruption. It reports the fraction done to ``progress``, and fails by raising
    ``ArchiveError``.

    A kind with ``at_once`` runs only that many jobs at a time (times ``ARCHIVE_MEDIA_JOBS``), over
    all workers, so that it never takes every worker. With 0 there is no limit.

    A kind that ``gives_way`` is long work that nobody sits waiting for. All such kinds share their
    slots. Their jobs start only when no other job waits, and ``progress`` raises ``Postponed`` if
    one comes to wait later. So they should store their results as they go.
    """

    name: str
    label: str
    permission: str
    run: Callable[[int, Progress], None]
    at_once: int = 0
    is_cancellable: bool = False
    gives_way: bool = False

    @property
    def slots(self) -> list[str]:
        """Return the names of this kind's slots. A running job holds one, if there are any."""
        count = self.at_once * settings.ARCHIVE_MEDIA_JOBS
        owner = "giving-way" if self.gives_way else self.name
        return [f"{owner}:{number}" for number in range(count)]


KINDS: dict[str, JobKind] = {}
PERIODIC: list[Callable[[], None]] = []


def register_job_kind(kind: JobKind) -> None:
    """Let workers run jobs of this kind. Call it from an app's ``ready``."""
    KINDS[kind.name] = kind


def register_periodic_work(work: Callable[[], None]) -> None:
    """Have ``work`` called about twice a minute. Call this from an app's ``ready``.

    It must return at once, so anything long is queued as a job.
    """
    PERIODIC.append(work)
