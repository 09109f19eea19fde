"""What has changed or gone since a time, for a traffic system that keeps a copy of the plan."""

from collections.abc import Collection, Iterator
from datetime import datetime
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from archive.broadcast.models import Airing, RemovedAiring
from archive.jobs.batch_sql import insert_rows

# SQLite limits the number of values in one query.
_IDS_PER_QUERY = 5000
_TRACED = [field.attname for field in RemovedAiring._meta.concrete_fields]


def in_slices(ids: Collection[int]) -> Iterator[list[int]]:
    """Yield the ids in lists that are short enough for one query."""
    listed = list(ids)
    for first in range(0, len(listed), _IDS_PER_QUERY):
        yield listed[first : first + _IDS_PER_QUERY]


def delete_airings(ids: Collection[int]) -> None:
    """Delete the rows, and leave a trace of each. The caller sees to their records."""
    now = timezone.now()
    for some in in_slices(ids):
        airings = Airing.objects.filter(pk__in=some)
        traces = [{**row, "changed_at": now} for row in airings.values(*_TRACED)]
        # An undo may have brought one back since it was last removed.
        RemovedAiring.objects.filter(pk__in=some).delete()
        insert_rows(RemovedAiring, traces)
        airings.delete()


def mark_as_changed(airings: QuerySet[Airing]) -> None:
    """Note that something which the API says of these airings has changed."""
    airings.update(changed_at=timezone.now())


def changed_since(instant: datetime) -> tuple[QuerySet[Airing], QuerySet[Any]]:
    """Return the airings that were added or changed from then on, and the traces of the removed."""
    is_back = Exists(Airing.objects.filter(pk=OuterRef("pk")))
    removed = RemovedAiring.objects.filter(~is_back, changed_at__gte=instant)
    return Airing.objects.filter(changed_at__gte=instant), removed


def as_cancelled(trace: RemovedAiring) -> Airing:
    """Return an unsaved airing that shows what was removed."""
    airing = Airing(**{name: getattr(trace, name) for name in _TRACED})
    airing.status = Airing.Status.CANCELLED
    airing.program, airing.channel = trace.program, trace.channel
    return airing
