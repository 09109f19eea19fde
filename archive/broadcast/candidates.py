"""Programs that could fill a gap."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from heapq import merge
from itertools import islice
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from archive.broadcast.clearance import reasons_against
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import AIRABLE_TYPES, Airing, Channel, Licence
from archive.programs.models import Program
from archive.programs.search.query import LONGEST_QUERY, Search

# In seconds.
DEFAULT_TOLERANCE = 60

_FIRST_PAGE_SIZE = 101
_LARGEST_PAGE_SIZE = 5000
_HITS_READ = 50
_HITS_OFFERED = 10


class _Found(NamedTuple):
    program: Program
    # Shared by all the programs that were read together.
    ledger: Ledger


@dataclass(frozen=True)
class Wish:
    """What a scheduler wants for a gap that starts ``at`` an instant on a channel.

    The program is to be ``seconds`` long, give or take ``tolerance``, or of any length if
    ``seconds`` is ``None``. It must not have aired in the ``rested_days`` before, and must match
    the search ``query``.
    """

    channel: Channel
    at: datetime
    seconds: float | None
    tolerance: float = DEFAULT_TOLERANCE
    rested_days: int = 0
    query: str = ""

    def candidates(self, limit: int) -> list[Program]:
        """Return up to ``limit`` cleared programs that meet the wish.

        The closest fit comes first, and of two that are as close, the shorter.
        """
        return list(islice(self._cleared(), limit))

    def _cleared(self) -> Iterator[Program]:
        for program, ledger in self._best_fit_first(self._likely_programs()):
            if not reasons_against(program, self.channel, self.at, ledger=ledger):
                yield program

    def _likely_programs(self) -> QuerySet[Program]:
        """Leave out as much as SQL can, so that clearance has few programs to refuse."""
        day = timezone.localdate(self.at)
        in_force = Licence.objects.filter(starts_on__lte=day).exclude(ends_on__lt=day)
        has_own_licence = Exists(in_force.filter(program=OuterRef("pk")))
        is_licensed = has_own_licence | Exists(in_force.filter(set=OuterRef("set")))
        programs = Search(self.query).programs()
        programs = programs.filter(
            Q(is_bought=False) | is_licensed, record_type__in=AIRABLE_TYPES, verdict="approved"
        )
        if self.rested_days:
            # What is planned before the slot will have aired by then.
            since = self.at - timedelta(days=self.rested_days)
            recent = Airing.objects.filter(period_end__gt=since, period_start__lte=self.at)
            recent = recent.exclude(status=Airing.Status.CANCELLED)
            programs = programs.filter(~Exists(recent.filter(program=OuterRef("pk"))))
        return programs.defer("marc", "original", "warnings")

    def _best_fit_first(self, programs: QuerySet[Program]) -> Iterator[_Found]:
        seconds = self.seconds
        if seconds is None:
            return _read_in_pages(programs.filter(duration_seconds__gt=0).order_by("-pk"))
        # Outwards from the wanted length, so that the index gives the order.
        shorter = programs.filter(duration_seconds__range=(seconds - self.tolerance, seconds))
        longer = programs.filter(
            duration_seconds__gt=seconds, duration_seconds__lte=seconds + self.tolerance
        )
        both = merge(
            _read_in_pages(shorter.order_by("-duration_seconds", "-pk")),
            _read_in_pages(longer.order_by("duration_seconds", "pk")),
            key=lambda found: abs((found.program.duration_seconds or 0) - seconds),
        )
        return iter(both)


def _read_in_pages(programs: QuerySet[Program]) -> Iterator[_Found]:
    """Read growing pages. A PostgreSQL cursor would gather every row before giving the first."""
    start, size = 0, _FIRST_PAGE_SIZE
    while True:
        page = list(programs[start : start + size])
        ledger = Ledger(program.pk for program in page if program.is_bought)
        for program in page:
            yield _Found(program, ledger)
        if len(page) < size:
            return
        start += size
        size = min(2 * size, _LARGEST_PAGE_SIZE)


def find_airable(query: str) -> list[Program]:
    """Return a search's best few hits that are of a type that can air, cleared or not."""
    if not query.strip():
        return []
    ids = Search(query[:LONGEST_QUERY]).ids(_HITS_READ)
    airable = Program.objects.filter(record_type__in=AIRABLE_TYPES)
    by_id = airable.defer("marc", "original").in_bulk(ids)
    programs = [by_id[pk] for pk in ids if pk in by_id]
    return programs[:_HITS_OFFERED]
