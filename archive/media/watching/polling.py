"""The job that looks at the watched folders. They are polled, since a share sends no events."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext_noop

from archive.jobs.kinds import JobKind, Progress
from archive.jobs.models import Job
from archive.jobs.queueing import latest_job, queue_job
from archive.media.models import WatchedFolder
from archive.media.watching.inbox import waiting_files
from archive.media.watching.looking import look_at

LOOK = "watch"
# The job is about all folders, so it has no object of its own.
_NO_OBJECT = 0
_SHORTEST_PAUSE_SECONDS = 15
_LONGEST_PAUSE_SECONDS = 900
# A large or slow share is listed less often, so that this takes a twentieth of the time.
_PAUSE_PER_SECOND_OF_LISTING = 20


def latest_look() -> Job | None:
    """Return the job that is looking, or that looked last."""
    return latest_job(LOOK, _NO_OBJECT)


def look_now() -> Job:
    """Queue a look that also compares every waiting file with the catalog again."""
    waiting_files().update(compared_at=None)
    return _queue_look()


def queue_look_when_due() -> None:
    """Queue a look if any folder is watched, and the last look is long enough ago."""
    listing_seconds = WatchedFolder.objects.aggregate(all=Sum("listing_seconds"))["all"]
    if listing_seconds is None:
        return
    pause = listing_seconds * _PAUSE_PER_SECOND_OF_LISTING
    pause = min(max(pause, _SHORTEST_PAUSE_SECONDS), _LONGEST_PAUSE_SECONDS)
    last = latest_look()
    due_if_before = timezone.now() - timedelta(seconds=pause)
    if last is None or (last.finished_at and last.finished_at <= due_if_before):
        _queue_look()


@transaction.atomic
def _queue_look() -> Job:
    last = latest_look()
    if last and last.is_pending:
        return last
    # Thousands of looks a day would bury all else in the list of jobs.
    Job.objects.filter(kind=LOOK, finished_at__isnull=False).delete()
    return queue_job(LOOK, _NO_OBJECT, "")


def _look_at_all(_object_id: int, progress: Progress) -> None:
    for folder in WatchedFolder.objects.all():
        look_at(folder, progress)


LOOK_JOB = JobKind(
    name=LOOK,
    label=gettext_noop("Look at the watch folders"),
    permission="media.add_mediafile",
    run=_look_at_all,
    at_once=1,
    is_cancellable=True,
)
