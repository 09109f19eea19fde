"""What a number shows under a spreadsheet's number format.

``123`` under ``000000`` shows ``000123``, and ``1997.1`` under ``0.00`` shows ``1997.10``. A date
or time keeps the parts that its format shows, but in one spelling, because the order of those
parts follows the reader's country and not the file.
"""

import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from archive.tables.cells import Cell, CellKind
from archive.tables.formats.building import text_line

# The formats that a workbook names by number alone. 27 to 36 and 50 to 58 are those of Chinese.
BUILT_IN_FORMATS = {
    1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 5: "¥#,##0", 6: "¥#,##0", 7: "¥#,##0.00",
    8: "¥#,##0.00", 9: "0%", 10: "0.00%", 14: "yyyy-m-d", 15: "d-mmm-yy", 16: "d-mmm",
    17: "mmm-yy", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss",
    22: "yyyy-m-d h:mm", 27: "yyyy年m月", 28: "m月d日", 29: "m月d日", 30: "m-d-yy",
    31: "yyyy年m月d日", 32: "h时mm分", 33: "h时mm分ss秒", 34: "上午/下午h时mm分",
    35: "上午/下午h时mm分ss秒", 36: "yyyy年m月", 37: "#,##0", 38: "#,##0", 39: "#,##0.00",
    40: "#,##0.00", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0", 50: "yyyy年m月", 51: "m月d日",
    52: "yyyy年m月", 53: "m月d日", 54: "m月d日", 55: "上午/下午h时mm分",
    56: "上午/下午h时mm分ss秒", 57: "yyyy年m月", 58: "m月d日",
}  # fmt: skip

# Day 0 of the numbers that spreadsheets store for dates, and that of workbooks from a Mac.
EPOCH = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)
_LAST_SERIAL = 2_957_000
# A number below this is a span of time, although it is also a day in 1900.
_FIRST_DATE_SERIAL = 366
# A spreadsheet keeps 15 digits of a number, and puts zeros for the rest.
_FIRST_INEXACT = 1e15

_TOKEN = re.compile(
    r'"[^"]*"?|\\.|[_*].|\[[^\]]*\]|am/pm|a/p|上午/下午|general|g/通用格式'
    r"|y+|m+|d+|h+|s+|a{3,}|e[+-]|.",
    re.IGNORECASE | re.DOTALL,
)
_PLACEHOLDERS = ("0", "#", "?")
_GENERAL = ("general", "g/通用格式", "@")
_WEEKDAYS = "一二三四五六日"


@dataclass(frozen=True)
class _Format:
    tokens: tuple[str, ...]
    # Which of year, month, day, weekday, hour, minute, second and meridiem it shows.
    parts: frozenset[str]
    # Whether it counts on past 24 hours or 60 minutes, as ``[h]:mm`` does.
    is_elapsed: bool
    # How many decimals its seconds have, as in ``ss.000``.
    decimals: int


def number_cell(number: float, code: str = "", epoch: datetime = EPOCH) -> Cell:
    """Return the cell that a number makes under a format code such as ``0.00`` or ``h:mm``."""
    number_format = _parse(code)
    if number_format.parts and 0 <= number < _LAST_SERIAL:
        return _date_or_time_cell(number, number_format, epoch)
    if number_format.parts or not math.isfinite(number) or abs(number) >= _FIRST_INEXACT:
        return Cell(_general(number), CellKind.NUMBER)
    return Cell(text_line(_formatted(number, number_format.tokens)), CellKind.NUMBER)


def serial_of(moment: datetime) -> float:
    """Return the number that a spreadsheet stores for a date and time."""
    return (moment - EPOCH) / timedelta(days=1)


@lru_cache(maxsize=1024)
def _parse(code: str) -> _Format:
    tokens = _TOKEN.findall(code[:300])
    # The sections after the first are for negative numbers, zero and text.
    if ";" in tokens:
        tokens = tokens[: tokens.index(";")]
    letters = []
    is_elapsed = False
    for token in map(str.lower, tokens):
        if re.fullmatch(r"\[(?:h+|m+|s+)\]", token):
            is_elapsed = True
            letters.append(token.strip("[]"))
        elif re.fullmatch("y+|m+|d+|h+|s+|a{3,}|am/pm|a/p|上午/下午", token):
            letters.append(token)
    parts = {_part_named_by(letters, index, is_elapsed) for index in range(len(letters))}
    fraction = re.search(r"s\]?\.(0{1,3})", "".join(tokens).lower())
    return _Format(tuple(tokens), frozenset(parts), is_elapsed, len(fraction[1]) if fraction else 0)


def _part_named_by(letters: list[str], index: int, is_elapsed: bool) -> str:
    token = letters[index]
    if "/" in token:
        return "meridiem"
    if token.startswith(("aaa", "ddd")):
        return "weekday"
    if token[0] != "m":
        return {"y": "year", "d": "day", "h": "hour", "s": "second"}[token[0]]
    # An m is the minute after hours or before seconds, and otherwise the month.
    follows_hours = index > 0 and letters[index - 1][0] == "h"
    precedes_seconds = index + 1 < len(letters) and letters[index + 1][0] == "s"
    return "minute" if is_elapsed or follows_hours or precedes_seconds else "month"


def _date_or_time_cell(number: float, number_format: _Format, epoch: datetime) -> Cell:
    parts = number_format.parts
    decimals = number_format.decimals
    seconds, rest = divmod(round(number * 86_400 * 10**decimals), 10**decimals)
    fraction = f".{rest:0{decimals}}" if rest else ""
    shows_clock = not parts.isdisjoint({"hour", "minute", "second"})
    shows_date = not parts.isdisjoint({"year", "month", "day", "weekday"})
    if "second" in parts and "hour" not in parts and not shows_date:
        return Cell(_clock(seconds, parts, fraction), CellKind.MINUTES_AND_SECONDS)
    if number < _FIRST_DATE_SERIAL and (shows_clock or not number.is_integer()):
        return Cell(_clock(seconds, parts, fraction), CellKind.TIME)
    # A number such as 45 or 1997, typed into a column that was formatted for dates.
    if shows_date and number < 2200 and number.is_integer() and parts != {"weekday"}:
        return Cell(_general(number), CellKind.NUMBER)

    moment = epoch + timedelta(seconds=seconds)
    if number_format.is_elapsed and not 1930 <= moment.year < 2200:
        return Cell(_clock(seconds, parts, fraction), CellKind.TIME)
    pieces = [
        _date(moment, parts),
        _clock(seconds % 86_400, parts, fraction) if shows_clock else "",
    ]
    is_whole = {"year", "month", "day"} <= parts
    return Cell(" ".join(pieces).strip(), CellKind.TIME, None if is_whole else moment.date())


def _date(moment: datetime, parts: frozenset[str]) -> str:
    text = ""
    if {"year", "month", "day"} <= parts:
        text = moment.date().isoformat()
    else:
        for part, unit in (("year", "年"), ("month", "月"), ("day", "日")):
            if part in parts:
                text += f"{getattr(moment, part)}{unit}"
    if "weekday" in parts:
        text += f" 星期{_WEEKDAYS[moment.weekday()]}"
    return text.strip()


def _clock(total_seconds: int, parts: frozenset[str], fraction: str) -> str:
    """Keep the hours past 24 and any seconds, even where the format hides what was typed."""
    total_minutes, seconds = divmod(total_seconds, 60)
    hours, minutes = divmod(total_minutes, 60)
    if "second" in parts and "hour" not in parts:
        return f"{total_minutes:02}:{seconds:02}{fraction}"
    if "minute" in parts and "hour" not in parts:
        return f"{total_minutes}分"
    clock = f"{minutes:02}:{seconds:02}" if "second" in parts or seconds else f"{minutes:02}"
    clock += fraction
    if "meridiem" in parts and hours < 24:
        return f"{hours % 12 or 12}:{clock} {'AM' if hours < 12 else 'PM'}"
    return f"{hours}:{clock}"


def _general(number: float) -> str:
    if not math.isfinite(number) or abs(number) >= _FIRST_INEXACT:
        return f"{number:.5E}"
    return format(Decimal(f"{number:.15g}"), "f")


def _formatted(number: float, tokens: tuple[str, ...]) -> str:
    lowered = [token.lower() for token in tokens]
    has_placeholders = any(token in _PLACEHOLDERS for token in tokens)
    # Exponents and fractions round what was typed, so the number itself says more.
    if not tokens or "e+" in lowered or "e-" in lowered or ("/" in tokens and "?" in tokens):
        return _general(number)
    if not has_placeholders:
        if not any(token in _GENERAL for token in lowered):
            return _general(number)
        return "".join(_general(number) if t.lower() in _GENERAL else _literal(t) for t in tokens)

    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    places = min(sum(token in _PLACEHOLDERS for token in after), 10)
    value = Decimal(f"{abs(number):.15g}") * (100 if "%" in tokens else 1)
    rounded = value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    whole, _, fraction = format(rounded, "f").partition(".")
    fraction = fraction.rstrip("0").ljust(after.count("0"), "0")

    text = _whole_part(whole, before)
    if fraction:
        text += f".{fraction}"
    text += "".join(_literal(token) for token in after if token not in _PLACEHOLDERS)
    return f"-{text}" if number < 0 else text


def _whole_part(digits: str, tokens: tuple[str, ...]) -> str:
    """Fill the placeholders from the right. The first one takes all the digits that are left."""
    digits = digits.zfill(tokens.count("0"))
    placeholders_left = sum(token in _PLACEHOLDERS for token in tokens)
    text = ""
    for token in reversed(tokens):
        if token not in _PLACEHOLDERS:
            text = _literal(token) + text
            continue
        placeholders_left -= 1
        if placeholders_left:
            digits, text = digits[:-1], digits[-1:] + text
        else:
            digits, text = "", digits + text
    return digits + text


def _literal(token: str) -> str:
    """Return what a token prints by itself. Padding, colours and thousands print nothing here."""
    if token.startswith('"'):
        return token.strip('"')
    if token.startswith("\\"):
        return token[1:]
    if currency := re.match(r"\[\$([^-\]]*)", token):
        return currency[1]
    return "" if token[0] in "_*[," else token
