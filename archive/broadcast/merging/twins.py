"""Which airings of two duplicates are one and the same transmission."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, timedelta

from archive.broadcast.models import Airing

_DAY = timedelta(days=1)


def twins_among(ours: Sequence[Airing], theirs: Sequence[Airing]) -> dict[Airing, Airing]:
    """Return, for each of their airings that we have too, ours. Each has one twin at most.

    Those that state the same time are paired first, so that a guess cannot take their twin.
    """
    free: dict[date | None, list[Airing]] = defaultdict(list)
    for airing in ours:
        free[airing.time_value].append(airing)
    twins: dict[Airing, Airing] = {}
    for fits in (are_equal, _are_near):
        for airing in theirs:
            if airing not in twins and (twin := _take_twin(airing, free, fits)):
                twins[airing] = twin
    return twins


def are_equal(one: Airing, other: Airing) -> bool:
    """Return whether the two state the same time and channel, in whatever spelling."""
    return one.when == other.when and one.channel_id == other.channel_id


def better_of(ours: Airing, theirs: Airing) -> Airing:
    """Return the twin to keep: one that has aired, else one with a time or channel, else ours."""

    def worth(airing: Airing) -> tuple[bool, bool, bool]:
        return airing.status == Airing.Status.AIRED, bool(airing.start), bool(airing.channel_id)

    return theirs if worth(theirs) > worth(ours) else ours


def _take_twin(
    airing: Airing, free: dict[date | None, list[Airing]], fits: Callable[[Airing, Airing], bool]
) -> Airing | None:
    day = airing.time_value
    days = [day]
    if day and airing.start:
        days += [day - _DAY, day + _DAY]
    is_cancelled = airing.status == Airing.Status.CANCELLED
    for each in days:
        for other in free[each]:
            if (other.status == Airing.Status.CANCELLED) == is_cancelled and fits(airing, other):
                free[each].remove(other)
                return other
    return None


def _are_near(one: Airing, other: Airing) -> bool:
    """A program cannot run twice at once on a channel, and a bare day fits any time in it."""
    if one.channel_id and other.channel_id and one.channel_id != other.channel_id:
        return False
    if one.start and other.start:
        shortest = min(filter(None, (one.length_seconds, other.length_seconds)), default=0)
        return abs((one.start - other.start).total_seconds()) <= shortest / 2
    have_days = all(each.start or each.time_precision == "day" for each in (one, other))
    return have_days and one.time_value == other.time_value
