"""The order in which reruns get a place in a record that cannot hold them all."""

from collections.abc import Sequence
from datetime import UTC, datetime, tzinfo

from archive.notation.messages import attempt
from archive.notation.moments import parse_moment

_BEFORE_ANY_DATE = datetime.min.replace(tzinfo=UTC)


def latest_first(times: Sequence[str], zone: tzinfo) -> list[int]:
    """Return the indexes of the times, from the latest to the earliest.

    Those that are empty or unreadable come last. Of equal times, the one that stands later counts
    as the later.

    >>> latest_first(["1999年3月", "", "20010101", "19990228"], UTC)
    [2, 0, 3, 1]
    """
    starts = [_start_of(time, zone) for time in times]
    return sorted(range(len(times)), key=lambda index: (starts[index], index), reverse=True)


def _start_of(time: str, zone: tzinfo) -> datetime:
    moment = attempt(lambda text: parse_moment(text, zone), time)
    if moment is None:
        return _BEFORE_ANY_DATE
    start, _end = moment.bounds(zone)
    return start
