"""Times of day as people type them: ``19:30``, ``1930``, ``7:30pm``, ``晚7点半``."""

import re
from datetime import timedelta

# A broadcast day runs on past midnight, to noon at the very latest.
LAST_BROADCAST_HOUR = 35

_PACKED = re.compile(r"(\d\d)(\d\d)(\d\d)?")
_SPELLED = re.compile(
    r"(?P<period>凌晨|早[上晨间]?|上午|中午|下午|傍晚|晚[上间]?|夜[里间]?|深夜|午夜)?"
    r"(?P<hour>\d{1,2})"
    r"(?::(?P<minute>\d{1,2})(?::(?P<second>\d{1,2})(?:\.\d+|[:;]\d\d)?)?"
    r"|[时時点點](?:(?P<half>半)|整|钟|(?P<fen>\d{1,2})(?:分(?:(?P<miao>\d{1,2})秒?)?)?)?)"
    r"(?P<meridiem>[ap]m)?"
)


def time_since_midnight(plain: str) -> timedelta:
    """Read a time of day, given in lower case and without spaces. ``25:30`` is past 24 hours.

    Frames and fractions of a second are dropped. Raises ``ValueError`` for anything else.
    """
    if packed := _PACKED.fullmatch(plain):
        hour, minute, second = (int(part or 0) for part in packed.groups())
    elif spelled := _SPELLED.fullmatch(plain):
        hour = _on_24_hour_clock(int(spelled["hour"]), spelled["period"] or spelled["meridiem"])
        minute = 30 if spelled["half"] else int(spelled["minute"] or spelled["fen"] or 0)
        second = int(spelled["second"] or spelled["miao"] or 0)
    else:
        raise ValueError(plain)
    if hour > LAST_BROADCAST_HOUR or minute > 59 or second > 59:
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
