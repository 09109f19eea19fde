"""The dates in 100 ``$a``/8-16, which follow from 210 ``$d`` or else from the day of shooting."""

import re
import unicodedata
from typing import NamedTuple

from pymarc import Record

from archive.marc.fields.subfields import set_subfield
from archive.marc.records import first_value
from archive.notation.messages import attempt
from archive.programs.models import Program
from archive.programs.station_time import read_moment

# The type of date and the two years; and the first year alone.
DATES = slice(8, 17)
FIRST_YEAR = slice(9, 13)
NO_DATES = "u        "

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d", re.ASCII)
# [199-] and [19--?].
_DECADE_OR_CENTURY = re.compile(r"(?<![\d-])((?:19|20)\d?)(?:-+|\?+)(?!-* ?\d)", re.ASCII)
# 2010 [i.e. 2011].
_CORRECTION = re.compile(r"\[ ?(?:i\. ?e\.|即|实为) ?(\d{4})", re.ASCII)
_DASH = "[-–—~至到]"
_UNTIL = re.compile(_DASH)
_STILL_GOING_ON = re.compile(rf"\[?\d{{4}}[\]年]? ?{_DASH}", re.ASCII)
_EITHER = re.compile(r"或|之间|\bor\b|\bbetween\b")
_DOUBT = re.compile(r"\?|约|\bca\.")
_ALL_IN_BRACKETS = re.compile(r"\[[^\[\]]*\]\.?")


def coded_dates(text: str) -> str:
    """Return what 100 says for a date of publication, or ``NO_DATES`` if the text has no year.

    >>> coded_dates("[2010-2011]"), coded_dates("2008-2010"), coded_dates("[199-]")
    ('f20102011', 'g20082010', 'f19901999')
    """
    text = unicodedata.normalize("NFKC", text).strip()
    years = list(_YEAR.finditer(text))
    correction = _CORRECTION.search(text)
    if correction:
        return _one_year(correction[1])
    if not years:
        return _without_a_plain_year(text)

    first, last = years[0], years[-1]
    is_doubted = bool(_DOUBT.search(text))
    if last[0] > first[0]:
        is_range = bool(_UNTIL.search(text, first.end(), last.start()))
        # Brackets around both years say that the cataloguer has guessed them.
        is_guessed = is_range and (is_doubted or bool(_ALL_IN_BRACKETS.fullmatch(text)))
        if is_guessed or _EITHER.search(text):
            return f"f{first[0]}{last[0]}"
        if is_range:
            return f"g{first[0]}{last[0]}"
    if _STILL_GOING_ON.fullmatch(text):
        return f"g{first[0]}9999"
    return f"f{first[0]}{first[0]}" if is_doubted else _one_year(first[0])


def _one_year(year: str) -> str:
    return f"d{year}    "


def _without_a_plain_year(text: str) -> str:
    """Read a decade, a century, or a date in Chinese numerals. No century is guessed."""
    begun = _DECADE_OR_CENTURY.search(text)
    if begun:
        return f"f{begun[1].ljust(4, '0')}{begun[1].ljust(4, '9')}"
    moment = attempt(read_moment, text)
    if moment and not moment.is_century_guessed:
        return _one_year(f"{moment.day.year:04}")
    return NO_DATES


def stated_dates(record: Record, profile: str = Program.Profile.NANJING) -> str:
    """Return the dates that 100 should have, to judge by 210 or else by the day of shooting."""
    dates = coded_dates(first_value(record, "210", "d"))
    if dates == NO_DATES and profile == Program.Profile.NANJING:
        return coded_dates(first_value(record, "960", "c"))
    return dates


class DatesOfRecord(NamedTuple):
    """The dates that a record's 100 has, and those that its other fields state."""

    coded: str
    stated: str

    @classmethod
    def of(cls, record: Record, profile: str = Program.Profile.NANJING) -> "DatesOfRecord":
        """Read both from the record. ``coded`` is short or empty if 100 is."""
        general = record.get("100")
        coded = general.get("a", "") if general else ""
        return cls(coded[DATES], stated_dates(record, profile))

    @property
    def are_generated(self) -> bool:
        """Whether 100 says nothing of its own. Older releases gave it just the first year."""
        return self.coded in (self.stated, NO_DATES, _one_year(self.stated[1:5]))


def has_generated_dates(record: Record) -> bool:
    """Return whether the dates in 100 only repeat what the rest of the record says."""
    return DatesOfRecord.of(record).are_generated


def follow_dates(record: Record, profile: str, before: DatesOfRecord) -> bool:
    """Make generated dates in 100 follow an edit, and return whether they changed.

    Dates that differed on purpose stay, and so do those that the edit itself has changed.
    """
    after = DatesOfRecord.of(record, profile)
    is_corrected = after.stated not in (before.stated, after.coded)
    if not (is_corrected and before.are_generated and after.coded == before.coded):
        return False
    coded = record["100"]["a"]
    set_subfield(record["100"], "a", coded[: DATES.start] + after.stated + coded[DATES.stop :], "a")
    return True
