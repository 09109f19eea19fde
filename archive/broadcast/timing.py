"""What an airing's time and length mean: when it starts and ends, and whether it is yet to come."""

import math
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple, TypedDict

from django.utils import timezone

from archive.notation.folding import name_key
from archive.notation.lengths import Length, parse_length
from archive.notation.messages import ArchiveError, Message, attempt
from archive.programs.blocks.subfields import standard_spelling
from archive.programs.station_time import read_moment

ALREADY_LISTED = Message("The program already has an airing at that time on that channel.")

_PARSERS: dict[str, Callable[[str], object]] = {"time": read_moment, "length": parse_length}


class Timing(TypedDict):
    """The attributes of an ``Airing`` that follow from its time and its length."""

    time_value: date | None
    time_precision: str
    start: datetime | None
    end: datetime | None
    length_seconds: float | None
    period_start: datetime | None
    period_end: datetime | None


class Period(NamedTuple):
    """The instant, day, month or year that a time stands for."""

    start: datetime
    end: datetime


class AiringKey(NamedTuple):
    """Two airings of a program with one key are the same, if the key has an ``instant``."""

    instant: datetime | None
    # The time as written, where it is no instant.
    vague_time: str
    channel: str


def timing(time: str, length: str, program_seconds: float | None) -> Timing:
    """Return what an airing's time and length mean. What cannot be read is left empty.

    An airing that states no length is as long as its program.
    """
    stated = attempt(parse_length, length)
    seconds = stated.total_seconds if stated else program_seconds

    moment = attempt(read_moment, time)
    day = start = end = period_start = period_end = None
    precision = ""
    if moment:
        day, precision, start = moment.day, moment.precision, moment.instant
        period_start, period_end = moment.bounds(timezone.get_default_timezone())
    if start and seconds is not None:
        # The start is in UTC, so summer time cannot bend the length.
        end = period_end = start + timedelta(seconds=seconds)

    return {
        "time_value": day,
        "time_precision": precision,
        "start": start,
        "end": end,
        "length_seconds": seconds,
        "period_start": period_start,
        "period_end": period_end,
    }


def period_of(time: str) -> Period | None:
    """Return the period that a time stands for, or ``None`` if the time cannot be read."""
    moment = attempt(read_moment, time)
    if moment is None:
        return None
    return Period(*moment.bounds(timezone.get_default_timezone()))


def is_future(time: str) -> bool:
    """Return whether the time has not begun yet. One that cannot be read is not in the future."""
    period = period_of(time)
    return period is not None and period.start > timezone.now()


def refuse_future(time: str) -> None:
    """Raise ``ArchiveError`` if an airing that is said to have aired is still to come.

    Otherwise, calling it aired would be a way around clearance.
    """
    if is_future(time):
        raise ArchiveError(
            Message(
                "%(time)s is still to come, so it can only be planned.",
                time=read_moment(time).readable(),
            )
        )


def airing_key(texts: Mapping[str, str]) -> AiringKey:
    """Return the key of the airing with this ``time`` and ``channel_name``."""
    moment = attempt(read_moment, texts["time"])
    if moment and moment.instant:
        return AiringKey(moment.instant, "", name_key(texts["channel_name"]))
    return AiringKey(None, texts["time"], name_key(texts["channel_name"]))


def own_length(seconds: float | None, program_seconds: float | None) -> str:
    """Return the length that an airing states: none if it is its program's, to within a second."""
    if not seconds or (program_seconds and abs(seconds - program_seconds) < 1):
        return ""
    return str(Length.of(seconds))


def spelled(instant: datetime) -> str:
    """Return an instant as a record spells it. A fraction of a second is rounded up."""
    whole = datetime.fromtimestamp(math.ceil(round(instant.timestamp(), 3)), UTC)
    moment = read_moment(f"{timezone.localtime(whole):%Y%m%d%H%M%S}")
    # Only an offset tells apart the hour that is repeated when summer time ends.
    return str(moment) if moment.instant == whole else timezone.localtime(whole).isoformat()


def with_standard_spelling(values: Mapping[str, str]) -> dict[str, str]:
    """Return an airing's values, with ``time`` and ``length`` spelled as a record spells them."""
    standard = dict(values)
    for attribute, text in values.items():
        if attribute in _PARSERS:
            standard[attribute] = standard_spelling(_PARSERS[attribute], text)
    return standard
