"""Dates and times as people type them, on the clock of the station (``ARCHIVE_TIME_ZONE``)."""

from calendar import monthrange
from datetime import date, tzinfo

from django.utils import timezone

from archive.notation.messages import ArchiveError, Message, NotationError
from archive.notation.moments import Moment, parse_moment
from archive.tables.values.dates import read_whole_day

_FIRST_YEAR_OF_BROADCASTING = 1950


def station_zone() -> tzinfo:
    """Return the time zone in which a time without an offset is understood."""
    return timezone.get_default_timezone()


def read_moment(text: str) -> Moment:
    """Read a year, month, day or airtime. Raises ``NotationError`` for anything else."""
    return parse_moment(text, station_zone())


def read_day(text: str) -> date:
    """Read the day of an airing, a licence or a loan, in any spelling that a cell may have.

    Raises ``NotationError`` for anything else, and for a date such as 01/02/2024.
    """
    reading = read_whole_day(text, station_zone())
    if reading.guess:
        _refuse_wrong_century(text, reading.value)
    return reading.value


def read_airtime(text: str) -> Moment:
    """Read a time that may well be in the future. Raises ``NotationError`` if it is none."""
    moment = read_moment(text)
    if moment.is_century_guessed:
        _refuse_wrong_century(text, moment.day)
    return moment


def day_range(first: str, last: str) -> tuple[str, str]:
    """Return the first day of one period and the last of another. An open end stays empty.

    >>> day_range("1997", "1998年2月")
    ('1997-01-01', '1998-02-28')
    """
    first_day = read_moment(first).day.isoformat() if first.strip() else ""
    if not last.strip():
        return first_day, ""
    moment = read_moment(last)
    day = moment.day.replace(month=12) if moment.precision == "year" else moment.day
    if moment.precision in ("year", "month"):
        day = day.replace(day=monthrange(day.year, day.month)[1])
    if day.isoformat() < first_day:
        raise ArchiveError(Message("The range ends before it begins."))
    return first_day, day.isoformat()


def _refuse_wrong_century(text: str, day: date) -> None:
    """A two-digit year is never in the future, so next year's would be read a century early."""
    if day.year < _FIRST_YEAR_OF_BROADCASTING:
        raise NotationError(
            Message(
                "“%(text)s” would be in %(year)s. Write the year in four digits.",
                text=text,
                year=day.year,
            )
        )
