"""Keeping a program's airings in line when the program, or another of its airings, changes."""

from django.db.models import Q
from django.utils import timezone

from archive.broadcast.models import Airing
from archive.broadcast.store.traces import mark_as_changed
from archive.broadcast.timing import Timing, timing
from archive.jobs.batch_sql import update_rows
from archive.programs.models import Program

# The attributes of a program that show in each of its airings, and those that clearance asks for.
SHOWN_IN_AIRINGS = ("title", "part", "episode", "number", "withdrawn_at", "is_bought")
DECIDING_CLEARANCE = ("verdict", "duration_seconds")

_TIMED = list(Timing.__annotations__)


def follow_planned(program: Program) -> None:
    """Bring a program's planned airings into line with its length and its other airings.

    One without a length of its own is as long as the program. The earliest is the first run,
    unless it is marked as a rerun, or something has aired before it or as a first run.
    """
    airings = Airing.objects.filter(program=program)
    in_order = airings.filter(status=Airing.Status.PLANNED).order_by("period_start", "pk")
    planned = list(in_order.values("id", "time", "length", "kind", "is_marked_rerun", *_TIMED))
    if not planned:
        return
    earliest = planned[0]
    forestalling = Q(kind=Airing.Kind.FIRST) | ~Q(period_start__gt=earliest["period_start"])
    has_aired = airings.filter(forestalling, status=Airing.Status.AIRED).exists()
    first_run = None if has_aired or earliest["is_marked_rerun"] else earliest

    now = timezone.now()
    rows = []
    for stored in planned:
        kind = "first" if stored is first_run else "rerun"
        due = {"kind": kind, **timing(stored["time"], stored["length"], program.duration_seconds)}
        if not due.items() <= stored.items():
            rows.append({"id": stored["id"], "changed_at": now, **due})
    update_rows(Airing, rows)


def mark_all_as_changed(program: Program) -> None:
    """Call this when one of ``SHOWN_IN_AIRINGS`` has changed."""
    mark_as_changed(Airing.objects.filter(program=program))


def mark_planned_as_changed(program: Program) -> None:
    """Call this when one of ``DECIDING_CLEARANCE`` has changed."""
    mark_as_changed(Airing.objects.filter(program=program, status=Airing.Status.PLANNED))
