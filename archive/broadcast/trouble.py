"""What is wrong with airings as things now stand, so that nobody has to go looking for it.

Nothing here is stored. A review, a licence or a tape may change at any time, and the next look at
the grid, the API or the home page shows what follows from that.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from archive.broadcast.airtimes import calendar_span, listed_airings, with_programs
from archive.broadcast.clearance import Reason, reasons_against_stored
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import Airing
from archive.broadcast.store.traces import in_slices
from archive.media.material import has_material
from archive.notation.messages import Message
from archive.programs.models import Program

NO_MATERIAL = Reason("no-material", Message("It has neither a usable file nor a tape."))
# How far back the list of trouble looks for what has aired, or should have.
DAYS_LOOKED_BACK = 30
# Of the plans that may be in trouble, only so many of the nearest are checked for that list.
MOST_CHECKED = 5000
MOST_OVERDUE_LISTED = 500


@dataclass(frozen=True)
class Standing:
    """How an airing stands. ``is_cleared`` is ``None`` if there is no program to clear."""

    is_cleared: bool | None = None
    # What stands against it, and those of these reasons that no override has answered.
    reasons: Sequence[Reason] = ()
    unanswered: Sequence[Reason] = ()
    lacks_material: bool = False

    @property
    def findings(self) -> list[Reason]:
        """Its reasons, and the lack of material, which does not keep it from being cleared."""
        return [*self.reasons, NO_MATERIAL] if self.lacks_material else list(self.reasons)


class Troubles(NamedTuple):
    """The airings that need a scheduler, in the order of their times, each with its standing."""

    uncleared: list[tuple[Airing, Standing]]
    without_material: list[tuple[Airing, Standing]]
    outside_licence: list[tuple[Airing, Standing]]
    # Plans of the days before today that have neither aired nor been cancelled.
    unconfirmed: list[tuple[Airing, Standing]]


def standings_of(airings: Iterable[Airing]) -> dict[int, Standing]:
    """Return the standing of each stored airing, by its id. A few queries serve them all."""
    airings = list(airings)
    programs = {airing.program for airing in airings if airing.program}
    ledger = Ledger(program.pk for program in programs if program.is_bought)
    planned = [airing for airing in airings if airing.status == Airing.Status.PLANNED]
    lacking = lacking_material({airing.program_id for airing in planned if airing.program_id})
    return {airing.pk: _standing(airing, ledger, lacking) for airing in airings}


def lacking_material(program_ids: set[int]) -> set[int]:
    """Return the ids of those programs that have nothing to be played from."""
    lacking = Program.objects.exclude(has_material()).values_list("pk", flat=True)
    return {pk for some in in_slices(program_ids) for pk in lacking.filter(pk__in=some)}


def _standing(airing: Airing, ledger: Ledger, lacking: set[int]) -> Standing:
    stored = airing.overridden or []
    if airing.is_uncleared:
        reasons = [Reason("unlinked", Message.from_json(message)) for message in stored]
        return Standing(False, reasons, reasons)
    if not airing.program or airing.status == Airing.Status.CANCELLED:
        return Standing()
    reasons = reasons_against_stored(airing, ledger)
    is_planned = airing.status == Airing.Status.PLANNED
    # An override lets a plan stand. It does not make an airing outside its licence right.
    answered = stored if is_planned else []
    return Standing(
        is_cleared=not reasons,
        reasons=reasons,
        unanswered=[reason for reason in reasons if reason.message.to_json() not in answered],
        lacks_material=is_planned and airing.program_id in lacking,
    )


def current_troubles() -> Troubles:
    """Return the coming plans that are in trouble, and what has lately aired outside a licence."""
    now = timezone.now()
    is_sound = Q(verdict="approved", withdrawn_at=None, is_bought=False, duration_seconds__gt=0)
    doubtful = Program.objects.filter(pk=OuterRef("program")).exclude(is_sound & has_material())
    may_be_troubled = Exists(doubtful) | Q(program=None, overridden__isnull=False)
    coming = Airing.objects.filter(period_start__gte=now - timedelta(days=1), period_end__gte=now)
    planned = coming.filter(may_be_troubled, status=Airing.Status.PLANNED)
    aired = _recent().filter(status=Airing.Status.AIRED, program__is_bought=True)

    airings = [
        *with_programs(planned).order_by("period_start", "pk")[:MOST_CHECKED],
        *with_programs(aired).order_by("period_start", "pk")[:MOST_CHECKED],
    ]
    standings = standings_of(airings)
    midnight, _end = calendar_span(timezone.localdate(), timezone.localdate())
    overdue = _recent().filter(status=Airing.Status.PLANNED, period_end__lt=midnight)
    latest_overdue = with_programs(overdue).order_by("-period_start", "pk")[:MOST_OVERDUE_LISTED]
    troubles = Troubles([], [], [], [(airing, Standing()) for airing in latest_overdue])
    for airing in airings:
        standing = standings[airing.pk]
        if standing.unanswered:
            is_planned = airing.status == Airing.Status.PLANNED
            (troubles.uncleared if is_planned else troubles.outside_licence).append(
                (airing, standing)
            )
        if standing.lacks_material:
            troubles.without_material.append((airing, standing))
    return troubles


def _recent() -> QuerySet[Airing]:
    now = timezone.now()
    return listed_airings().filter(
        period_start__range=(now - timedelta(days=DAYS_LOOKED_BACK), now)
    )
