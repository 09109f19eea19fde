"""Pairing the rows of a log with the plan: each past row with the planned airing that it is.

A row is a planned airing if both are on one channel, have one program or title, and start within
the channel's tolerance of each other. The nearest are paired first. A promo that runs every few
minutes may be nearest to the wrong plan, so a pair is broken up again if that lets one more row
find a plan.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import datetime, timedelta

from archive.broadcast.models import Airing
from archive.broadcast.reconciling.rows import Relation, ScheduleRow

# A pair that is this close is beyond doubt, and is never broken up.
_CERTAIN = timedelta(minutes=1)
_MOST_PAIRS_BROKEN = 50


def pair_as_run(
    rows: Sequence[ScheduleRow], held: Sequence[Airing], tolerance: timedelta, taken: set[int]
) -> None:
    """Pair one channel's past rows of a day with the airings ``held``, which are in order.

    ``taken`` holds the ids of airings that have a row already, and gains those that get one here.
    """
    if not rows:
        return
    starts = [start_of(airing) for airing in held]
    logged = (min(row.start for row in rows) - tolerance, max(row.end for row in rows))
    candidates: dict[ScheduleRow, list[Airing]] = {}
    for row in rows:
        first = bisect_left(starts, row.start - tolerance)
        near = held[first : bisect_right(starts, row.start + tolerance)]
        fitting = [each for each in near if each.pk not in taken and _may_be(row, each, logged)]
        candidates[row] = sorted(fitting, key=lambda airing: _distance(row, airing))

    for airing, row in _best_pairs(candidates).items():
        is_merely_the_plan = airing.status == Airing.Status.AIRED and _is_round(row.start)
        has_real_time = not _is_assumed(airing)
        row.pair_with(
            airing, Relation.KNOWN if is_merely_the_plan and has_real_time else Relation.AS_RUN
        )
        taken.add(airing.pk)


def start_of(airing: Airing) -> datetime:
    """Return the start of an airing that is known to have a date."""
    assert airing.period_start is not None
    return airing.period_start


def _distance(row: ScheduleRow, airing: Airing) -> timedelta:
    return abs(row.start - start_of(airing))


def _is_round(instant: datetime) -> bool:
    return instant.second == 0


def _is_assumed(aired: Airing) -> bool:
    """It was marked as aired as it was planned, or came from a schedule after its day."""
    return aired.planned_time == aired.time if aired.planned_time else _is_round(start_of(aired))


def _may_be(row: ScheduleRow, airing: Airing, logged: tuple[datetime, datetime]) -> bool:
    if airing.status == Airing.Status.CANCELLED or not row.is_same_as(airing):
        return False
    if airing.status == Airing.Status.PLANNED:
        return True
    # It is taken to have aired already. The row is the same airing if both cannot have aired.
    shorter = min(row.seconds or 0, airing.length_seconds or 0)
    if _distance(row, airing).total_seconds() < shorter - 1:
        return True
    is_covered = logged[0] <= start_of(airing) <= logged[1]
    return is_covered and _is_assumed(airing) and not _is_round(row.start)


def _best_pairs(candidates: dict[ScheduleRow, list[Airing]]) -> dict[Airing, ScheduleRow]:
    pairs: dict[Airing, ScheduleRow] = {}
    paired_rows = set()
    possible = [(row, airing) for row, airings in candidates.items() for airing in airings]
    for row, airing in sorted(possible, key=lambda pair: _distance(*pair)):
        if row not in paired_rows and airing not in pairs:
            pairs[airing] = row
            paired_rows.add(row)

    def find_place(row: ScheduleRow, tried: set[Airing]) -> bool:
        for airing in candidates[row]:
            rival = pairs.get(airing)
            is_certain = rival is not None and _distance(rival, airing) <= _CERTAIN
            if is_certain or airing in tried or len(tried) >= _MOST_PAIRS_BROKEN:
                continue
            tried.add(airing)
            if rival is None or find_place(rival, tried):
                pairs[airing] = row
                return True
        return False

    for row in candidates:
        if row not in paired_rows:
            find_place(row, set())
    return pairs
