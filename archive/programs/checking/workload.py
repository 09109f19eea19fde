"""Who has catalogued and checked how much."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from django.contrib.auth.models import User
from django.db.models import Count, Sum

from archive.programs.models import Cataloguing, HistoryNote, Revision, Shot

Action = Revision.Action


@dataclass
class Work:
    """One person's work in a period. The last two count what stands so now, whatever its age."""

    created: int = 0
    # Of the programs that they created.
    seconds: float = 0
    segments: int = 0
    edited: int = 0
    submitted: int = 0
    checked: int = 0
    returned: int = 0
    open_records: int = 0
    waiting: int = 0


def workload(start: datetime, end: datetime) -> list[tuple[User, Work]]:
    """Return the work of everybody who has any, by name. Withdrawn programs do not count."""
    work: dict[int, Work] = defaultdict(Work)
    in_period = {"created_at__gte": start, "created_at__lt": end, "author__isnull": False}
    revisions = Revision.objects.filter(**in_period, program__withdrawn_at=None)

    created = revisions.filter(action=Action.CREATED)
    sums = created.values_list("author").annotate(Count("pk"), Sum("program__duration_seconds"))
    for author, count, seconds in sums:
        work[author].created, work[author].seconds = count, seconds or 0
        shots = Shot.objects.filter(program__in=created.filter(author=author).values("program"))
        work[author].segments = shots.count()

    edited = revisions.filter(action=Action.EDITED).values_list("author")
    for author, count in edited.annotate(count=Count("program", distinct=True)):
        work[author].edited = count

    steps = [Action.SUBMITTED, Action.CHECKED, Action.RETURNED]
    notes = HistoryNote.objects.filter(**in_period, action__in=steps, program__withdrawn_at=None)
    counted = notes.values_list("author", "action").annotate(count=Count("program", distinct=True))
    for author, action, count in counted:
        setattr(work[author], action, count)

    unfinished = Cataloguing.objects.filter(program__withdrawn_at=None).exclude(stage="checked")
    for author, stage, count in unfinished.values_list("cataloguer", "stage").annotate(Count("pk")):
        if stage == Cataloguing.Stage.SUBMITTED:
            work[author].waiting += count
        else:
            work[author].open_records += count
    return [(user, work[user.pk]) for user in User.objects.filter(pk__in=work).order_by("username")]
