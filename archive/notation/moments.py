"""Dates and airtimes, kept at the precision they were written with."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Literal

from archive.notation.messages import Message, NotationError

Precision = Literal["year", "month", "day", "time"]

_YEARS = range(1850, 2200)
# A broadcast day runs on past midnight, to noon at the very latest.
_LAST_BROADCAST_HOUR = 35

_PACKED_DATE = re.compile(r"(\d{4})(\d\d)?(\d\d)?")
_SPELLED_DATE = re.compile(
    r"(\d{4}) ?(?:年 ?|[-/.] ?(?=\d))(?:(\d{1,2}) ?(?:月份? ?|[-/.] ?(?=\d)|$)"
    r"(?:(\d{1,2})(?!\d) ?[日号號]?)?)?"
)
_WEEKDAY = re.compile(r"\(?(?:星期|周|週)[一二三四五六日天]\)?")
_PACKED_TIME = re.compile(r"(\d\d)(\d\d)(\d\d)?")
_SPELLED_TIME = re.compile(
    r"(?P<period>凌晨|早[上晨间]?|上午|中午|下午|傍晚|晚[上间]?|夜[里间]?|深夜|午夜)?"
    r"(?P<hour>\d{1,2})"
    r"(?::(?P<minute>\d{1,2})(?::(?P<second>\d{1,2})(?:\.\d+)?)?"
    r"|[时時点點](?:(?P<half>半)|整|钟|(?P<fen>\d{1,2})(?:分(?:(?P<miao>\d{1,2})秒?)?)?)?)"
    r"(?P<meridiem>[ap]m)?"
)
_OFFSET = re.compile(r"(?:z|([+-])(0\d|1[0-4]):?([03]0|45))$")


@dataclass(frozen=True, slots=True)
class Moment:
    """A year, month, day or instant.

    ``day`` is the first calendar day of the period. ``clock`` is the station's wall clock and
    ``instant`` the same in UTC; both are ``None`` unless a time of day was given.
    """

    day: date
    precision: Precision
    clock: datetime | None = None
    instant: datetime | None = None
    doubt: Message | None = None

    def __str__(self) -> str:
        """The spelling written into records: ``YYYYMMDDHHMMSS``, cut to the precision."""
        if self.clock and self.clock.fold:
            return re.sub(r"(?<!T\d\d:\d\d:\d\d)-|:", "", self.readable())
        return re.sub(r"\D", "", self.readable())

    def readable(self) -> str:
        if self.clock and self.instant and self.clock.fold:
            # Only an offset tells the second 01:30 of the night that summer time ends.
            offset = self.clock - self.instant.replace(tzinfo=None)
            return self.clock.replace(tzinfo=timezone(offset)).isoformat()
        if self.clock:
            return self.clock.isoformat(" ")
        return format_day(self.day, self.precision)

    def bounds(self, zone: tzinfo) -> tuple[datetime, datetime]:
        """The period in UTC, end excluded. An instant starts and ends at itself."""
        if self.instant:
            return self.instant, self.instant
        if self.precision == "year":
            after = self.day.replace(year=self.day.year + 1)
        elif self.precision == "month":
            after = (self.day + timedelta(days=31)).replace(day=1)
        else:
            after = self.day + timedelta(days=1)
        return (
            datetime.combine(self.day, time(), zone).astimezone(UTC),
            datetime.combine(after, time(), zone).astimezone(UTC),
        )


def format_day(day: date, precision: str) -> str:
    """ISO 8601, no more precise than what is known: ``1997``, ``1997-07`` or ``1997-07-01``."""
    return day.isoformat()[: {"year": 4, "month": 7}.get(precision, 10)]


def parse_moment(text: str, zone: tzinfo) -> Moment:
    """Read a date or airtime. One without an offset is on the wall clock of ``zone``."""
    try:
        return _parse(text, zone)
    except ValueError:
        raise NotationError(
            Message(
                "“%(text)s” is not a date or time. Write it year first, like 1997-07-01 19:30.",
                text=text,
            )
        ) from None


# Blocks and rules read the same text one after the other.
@lru_cache(maxsize=8192)
def _parse(text: str, zone: tzinfo) -> Moment:
    plain = " ".join(_WEEKDAY.sub(" ", unicodedata.normalize("NFKC", text)).lower().split())
    match = _SPELLED_DATE.match(plain) or _PACKED_DATE.match(plain)
    if not match or int(match[1]) not in _YEARS:
        raise ValueError(text)
    year, month, day = match.groups()
    first_day = date(int(year), int(month or 1), int(day or 1))
    rest = plain[match.end() :].replace(" ", "")
    if not rest:
        return Moment(first_day, "day" if day else "month" if month else "year")
    if not day:
        raise ValueError(text)

    rest = rest.lstrip("t,")
    offset = _OFFSET.search(rest)
    # "19:30-20:00" is a range, and "06:00-07:00" looks just like an offset unless it follows T.
    if offset and offset[1] == "-" and "t" not in plain:
        raise ValueError(text)
    clock = datetime.combine(first_day, time()) + _time_of_day(
        rest[: offset.start()] if offset else rest
    )
    if offset:
        shift = timedelta(hours=int(offset[2] or 0), minutes=int(offset[3] or 0))
        instant = (clock + shift if offset[1] == "-" else clock - shift).replace(tzinfo=UTC)
        clock = instant.astimezone(zone).replace(tzinfo=None)
        return Moment(clock.date(), "time", clock, instant)
    instant = clock.replace(tzinfo=zone).astimezone(UTC)
    return Moment(clock.date(), "time", clock, instant, _summer_time_doubt(text, clock, zone))


def _time_of_day(plain: str) -> timedelta:
    if packed := _PACKED_TIME.fullmatch(plain):
        hour, minute, second = (int(part or 0) for part in packed.groups())
    elif spelled := _SPELLED_TIME.fullmatch(plain):
        hour = _on_24_hour_clock(int(spelled["hour"]), spelled["period"] or spelled["meridiem"])
        minute = 30 if spelled["half"] else int(spelled["minute"] or spelled["fen"] or 0)
        second = int(spelled["second"] or spelled["miao"] or 0)
    else:
        raise ValueError(plain)
    if hour > _LAST_BROADCAST_HOUR or minute > 59 or second > 59:
        raise ValueError(plain)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _on_24_hour_clock(hour: int, period: str | None) -> int:
    if not period or hour > 12:
        return hour
    if period in ("am", "凌晨"):
        return hour % 12
    if period in ("pm", "下午", "傍晚"):
        return hour % 12 + 12
    if period == "中午":
        return hour + 12 if hour < 3 else hour
    if "晚" in period or "夜" in period:
        if hour < 5:
            raise ValueError("the small hours of a night could belong to either date")
        return hour + 12
    return hour


def _summer_time_doubt(text: str, clock: datetime, zone: tzinfo) -> Message | None:
    first, second = (clock.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first < second:
        return Message(
            "“%(text)s” happened twice, as summer time ended; the first is taken.", text=text
        )
    if first > second:
        return Message(
            "“%(text)s” was skipped as summer time began; it is taken as %(clock)s.",
            text=text,
            clock=f"{first.astimezone(zone):%H:%M}",
        )
    return None
