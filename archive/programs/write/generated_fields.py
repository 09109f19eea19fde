"""The parts of a record that nobody types: 001, 005, the status, 100, 101 and 801."""

import re
from enum import StrEnum

from django.utils import timezone
from pymarc import Record

from archive.marc.records import first_value, insert_field, make_field, set_control, set_leader
from archive.programs.station_settings import agency
from archive.programs.write.leader import BELOW_A_SET, HIERARCHY_POSITION, STATUS_POSITION

# 100 $a before its dates are known. Its type of date is "u", for unknown.
GENERAL_DATA = "        u        em y0chiy50      ea"
# The positions of 100 $a: 0-7, 8, 9-12, and all that follows.
_DAY_OF_ENTRY = slice(0, 8)
_TYPE_OF_DATE = slice(8, 9)
_FIRST_YEAR = slice(9, 13)
_AFTER_FIRST_YEAR = slice(13, None)
_A_SINGLE_DATE = "d"

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d", re.ASCII)


class RecordStatus(StrEnum):
    """Position 5 of the leader."""

    NEW = "n"
    # New, and below a set that was issued before it.
    NEW_IN_A_SET = "o"
    CORRECTED = "c"
    DELETED = "d"


def stamp(record: Record, status: RecordStatus) -> None:
    """Give the record this status, and the present time in 005."""
    now = timezone.localtime()
    tenths = now.microsecond // 100_000
    set_leader(record, STATUS_POSITION, status.value)
    set_control(record, "005", f"{now:%Y%m%d%H%M%S}.{tenths}")


def stated_year(record: Record) -> str:
    """Return the year of 210, else of the shooting, else "". A new 100 takes its year from it."""
    stated = first_value(record, "210", "d") + " " + first_value(record, "960", "c")
    year = _YEAR.search(stated)
    return year[0] if year else ""


def complete_new_record(record: Record, number: str) -> None:
    """Give a new record its number, status and time, and whichever of 100, 101 and 801 it lacks."""
    today = f"{timezone.localdate():%Y%m%d}"
    set_control(record, "001", number)
    is_below_a_set = str(record.leader)[HIERARCHY_POSITION] == BELOW_A_SET
    stamp(record, RecordStatus.NEW_IN_A_SET if is_below_a_set else RecordStatus.NEW)
    _complete_general_data(record, today)
    if "101" not in record:
        insert_field(record, make_field("101", "0 ", [("a", "chi")]))
    if "801" not in record:
        # The country, the agency and the day of the original cataloguing.
        source = [("a", "CN"), ("b", agency()), ("c", today)]
        insert_field(record, make_field("801", " 0", source))


def _complete_general_data(record: Record, today: str) -> None:
    """Fill in the day of entry and the year, unless 100 says that it was entered before."""
    if "100" not in record:
        insert_field(record, make_field("100", "  ", [("a", GENERAL_DATA)]))
    general = record["100"]
    coded = general.get("a", "")
    if not coded or coded[_DAY_OF_ENTRY].strip():
        return

    type_of_date = coded[_TYPE_OF_DATE]
    year = coded[_FIRST_YEAR]
    year_elsewhere = stated_year(record)
    if year_elsewhere and not year.strip():
        type_of_date = _A_SINGLE_DATE
        year = year_elsewhere
    general["a"] = today + type_of_date + year + coded[_AFTER_FIRST_YEAR]
