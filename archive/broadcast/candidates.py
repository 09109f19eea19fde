"""Programs that could fill a gap."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice

from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Abs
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
                duration_seconds__gt=0,
            )
        )
        if self.rested_days:
            # What is planned before the slot will have aired by then.
            since = self.at - timedelta(days=self.rested_days)
            recent = Airing.objects.filter(period_end__gt=since, period_start__lte=self.at)
            programs = programs.filter(~Exists(recent.filter(program=OuterRef("pk"))))
        if self.seconds is None:
            programs = programs.order_by("-pk")
        else:
            lengths = (self.seconds - self.tolerance, self.seconds + self.tolerance)
            programs = programs.filter(duration_seconds__range=lengths).order_by(
                Abs(F("duration_seconds") - self.seconds), "duration_seconds", "pk"
            )
        for program in programs.defer("marc", "original", "warnings").iterator(200):
            if not reasons_against(program, self.channel, self.at):
                yield program
