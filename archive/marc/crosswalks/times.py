"""Times and lengths in the spellings that the crosswalks need."""

import math
import re
from datetime import UTC

from archive.notation.lengths import Length
from archive.notation.messages import attempt
from archive.notation.moments import Moment, parse_moment

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
# RDA writes a date as "1964 July 6".
_DATE_IN_WORDS = re.compile(rf"(\d{{4}}) +({'|'.join(_MONTHS)})(?: +(\d\d?))?", re.I | re.A)


def moment_of(text: str) -> Moment | None:
    """Return the time that the text states, or ``None``.

    Use it for its wall clock only. The station's zone is not known here, so its instant is wrong.
    """
    return attempt(lambda typed: parse_moment(typed, UTC), text)


def iso_time(text: str) -> str:
    """Return ``1999-02-15T20:00:00`` for ``1999年2月15日晚8点``. Unreadable text is kept."""
    moment = moment_of(text)
    if moment is None:
        return text
    return moment.readable().replace(" ", "T")


def our_time(text: str) -> str:
    """Return ``20190501`` for ``2019-05-01`` and ``2019 May 1``. Unreadable text is kept."""
    moment = moment_of(_in_digits(text))
    return text if moment is None else str(moment)


def _in_digits(text: str) -> str:
    in_words = _DATE_IN_WORDS.fullmatch(text)
    if not in_words:
        return text
    year, month, day = in_words.groups()
    in_digits = f"{year}-{_MONTHS.index(month.lower()) + 1:02}"
    return f"{in_digits}-{day}" if day else in_digits


def clock_length(length: Length) -> str:
    """Return a length as ``01:30:00``, without its frames."""
    return str(length)[: len("hh:mm:ss")]


def coded_length(length: Length) -> str:
    """Return a length as ``013000``, which is how CNMARC's 127 and MARC 21's 306 hold it."""
    return clock_length(length).replace(":", "")


def minutes_of(length: Length) -> int:
    """Return a length in minutes. A minute that has begun counts."""
    return math.ceil(int(length.seconds) / 60)
