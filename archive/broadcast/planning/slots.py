"""Times of day on other days, and the airings of a serial that share a sitting."""

from collections.abc import Collection, Iterable
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from archive.broadcast.models import Airing
from archive.broadcast.reconciling.as_run import start_of

EVERY_DAY = (1, 2, 3, 4, 5, 6, 7)
# A showing of an episode that follows another within so long is a repeat of that one.
REPEAT_REACH = timedelta(days=7)
# Episodes with no more than this between them are shown in one sitting.
_LONGEST_INTERVAL = timedelta(minutes=45)
_SAME_SLOT = timedelta(hours=2)
_DAY = timedelta(days=1)


class Sitting(NamedTuple):
    """The episodes that one channel shows one after another."""

    airings: list[Airing]

    @property
    def start(self) -> datetime:
        return start_of(self.airings[0])

    @property
    def end(self) -> datetime:
        return self.airings[-1].end or start_of(self.airings[-1])


def sittings_of(airings: Iterable[Airing]) -> list[Sitting]:
    """Return the sittings of one channel's timed airings, in order."""
    sittings: list[Sitting] = []
    for airing in sorted(airings, key=start_of):
        if sittings and start_of(airing) - sittings[-1].end <= _LONGEST_INTERVAL:
            sittings[-1].airings.append(airing)
        else:
            sittings.append(Sitting([airing]))
    return sittings


def is_same_time_of_day(one: datetime, other: datetime) -> bool:
    """Return whether two instants, of any days, are near enough in the day to be in one slot."""
    apart = (other - one) % _DAY
    return min(apart, _DAY - apart) <= _SAME_SLOT


def days_later(instant: datetime, days: int) -> datetime:
    """Return the same time on the station's clock so many days later, whatever summer time does."""
    return as_utc(timezone.localtime(instant) + timedelta(days=days))


def as_utc(instant: datetime) -> datetime:
    """Return the instant in UTC, where adding a length is not bent by summer time."""
    return instant.astimezone(timezone.get_fixed_timezone(0))


def first_on(weekdays: Collection[int], instant: datetime) -> datetime:
    """Return the instant, or the same time on the next day that is one of the ``weekdays``."""
    while timezone.localtime(instant).isoweekday() not in weekdays:
        instant = days_later(instant, 1)
    return instant


def span_text(first: date, last: date) -> str:
    """Return a day, or two days with a dash between them."""
    return str(first) if first == last else f"{first} – {last}"
