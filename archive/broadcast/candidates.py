"""Programs that could fill a gap."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from heapq import merge
from itertools import islice

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from archive.broadcast.clearance import reasons_against
from archive.broadcast.models import AIRABLE_TYPES, Airing, Channel, Licence
from archive.programs.models import Program
from archive.programs.search.query import Search

DEFAULT_TOLERANCE = 60


@dataclass(frozen=True)
class Wish:
    """``seconds`` may be ``None`` for any length."""

    channel: Channel
    at: datetime
    seconds: float | None
    tolerance: float = DEFAULT_TOLERANCE
    rested_days: int = 0
    query: str = ""

    def candidates(self, limit: int) -> list[Program]:
        """Cleared and rested programs: the closest fit first, and of two the shorter."""
        return list(islice(self._cleared(), limit))

    def _cleared(self) -> Iterator[Program]:
        day = timezone.localdate(self.at)
        licensed = Licence.objects.filter(program=OuterRef("pk"), starts_on__lte=day)
        programs = (
            Search(self.query)
            .programs()
            .filter(
                Q(is_bought=False) | Exists(licensed.exclude(ends_on__lt=day)),
                record_type__in=AIRABLE_TYPES,
                verdict="approved",
            )
        )
        if self.rested_days:
            # What is planned before the slot will have aired by then.
            since = self.at - timedelta(days=self.rested_days)
            recent = Airing.objects.filter(period_end__gt=since, period_start__lte=self.at)
            programs = programs.filter(~Exists(recent.filter(program=OuterRef("pk"))))
        programs = programs.defer("marc", "original", "warnings")
        if (seconds := self.seconds) is None:
            found = _paged(programs.filter(duration_seconds__gt=0).order_by("-pk"))
        else:
            # Outwards from the wanted length, so that the index gives the order.
            shorter = programs.filter(duration_seconds__range=(seconds - self.tolerance, seconds))
            longer = programs.filter(
                duration_seconds__gt=seconds, duration_seconds__lte=seconds + self.tolerance
            )
            found = merge(
                _paged(shorter.order_by("-duration_seconds", "-pk")),
                _paged(longer.order_by("duration_seconds", "pk")),
                key=lambda program: abs((program.duration_seconds or 0) - seconds),
            )
        return (p for p in found if not reasons_against(p, self.channel, self.at))


def _paged(programs: QuerySet[Program]) -> Iterator[Program]:
    """In growing pages. A PostgreSQL cursor would gather every row before giving the first."""
    start, size = 0, 101
    while page := list(programs[start : start + size]):
        yield from page
        if len(page) < size:
            return
        start, size = start + size, min(2 * size, 5000)
