"""Dates that stand among other words, as in a title or a query."""

import re
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from archive.notation.numerals import with_digits

_YEAR = r"(?:19|20)[0-9]{2}"
_NUMERALS = "零〇○一二三四五六七八九十"
_SMALL = rf"(?:[0-9]{{1,2}}|[{_NUMERALS}廿卅]{{1,3}})"
_SPELLED_YEAR = rf"(?:{_YEAR}|[0-9]{{2}}(?=年 ?{_SMALL}月)|[一二][九零〇○][{_NUMERALS}]{{2}})"
_FORMS = (
    rf"{_SPELLED_YEAR} ?年(?: ?{_SMALL} ?月(?: ?{_SMALL} ?[日号]|[0-9]{{1,2}})?)?",
    rf"{_SMALL} ?月 ?{_SMALL} ?[日号]",
    rf"{_YEAR}(?:[-./][0-9]{{1,2}}){{1,2}}",
    rf"{_YEAR}[0-9]{{4}}",
)
# A date is no part of a longer number, such as a shelf mark.
_DATE = re.compile(
    rf"(?<![0-9a-z])(?<![0-9a-z][-./])(?:{'|'.join(_FORMS)})(?:(?<![0-9])|(?![-./]?[0-9a-z]))"
)
_PACKED = re.compile("([0-9]{4})([0-9]{2})([0-9]{2})")
# Any day of any month exists in a leap year.
_LEAP_YEAR = 2000


class MentionedDate(NamedTuple):
    """Where a text names a date, and that date's key."""

    start: int
    end: int
    key: str


def date_key(readable: str) -> str:
    """Return the key of ``1997``, ``1997-07`` or ``1997-07-01``. A day's key holds its month's.

    >>> date_key("1997"), date_key("1997-07-01 19:30:00")
    ('1997-', '1997-07-01')
    """
    return f"{readable}-"[: len("YYYY-MM-DD")]


def mentioned_dates(folded: str) -> Iterator[MentionedDate]:
    """Yield each date in a folded text. One without a year has a key such as ``-04-01``.

    >>> [each.key for each in mentioned_dates("新闻20090401 1997年7月 四月一日")]
    ['2009-04-01', '1997-07-', '-04-01']
    """
    for match in _DATE.finditer(folded):
        key = _key_of(with_digits(match[0].replace(" ", "")))
        if key:
            yield MentionedDate(match.start(), match.end(), key)


def _key_of(text: str) -> str:
    packed = _PACKED.fullmatch(text)
    numbers = list(packed.groups()) if packed else re.findall("[0-9]+", text)
    has_year = "年" in text or "月" not in text
    if not numbers:
        return ""
    year = numbers.pop(0) if has_year else ""
    month, day = [*numbers, "1", "1"][:2]
    try:
        date(_LEAP_YEAR, int(month), int(day))
    except ValueError:
        return ""
    key = "-".join([year, *(number.zfill(2) for number in numbers)])
    return key if len(numbers) == 2 else f"{key}-"
