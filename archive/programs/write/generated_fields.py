"""The parts of a record that nobody types: 001, 005, the status, 100, 101, 801 and 905."""

from enum import StrEnum

from django.utils import timezone
from pymarc import Record

from archive.marc.records import insert_field, make_field, remove_field, set_control, set_leader
from archive.programs.station_settings import agency
from archive.programs.write.coded_dates import DATES, FIRST_YEAR, NO_DATES, stated_dates
from archive.programs.write.leader import BELOW_A_SET, HIERARCHY_POSITION, STATUS_POSITION
from archive.programs.write.shelf_marks import add_shelf_mark

# 100 $a before its dates are known. Its type of date is "u", for unknown.
GENERAL_DATA = "        u        em y0chiy50      ea"
_DAY_OF_ENTRY = slice(0, 8)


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


def complete_new_record(record: Record, number: str, *, may_shelve: bool = True) -> None:
    """Give a new record its number, status and time, and whichever of 100, 101 and 801 it lacks.

    A published disc also gets its shelf mark, if it ``may_shelve``.
    """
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
    # A template may offer an ISRC that nobody then fills in.
    for field in record.get_fields("015", "016"):
        if not field.value().strip():
            remove_field(record, field)
    if may_shelve:
        add_shelf_mark(record)


def _complete_general_data(record: Record, today: str) -> None:
    """Fill in the day of entry and the dates, unless 100 says that it was entered before."""
    if "100" not in record:
        insert_field(record, make_field("100", "  ", [("a", GENERAL_DATA)]))
    general = record["100"]
    coded = general.get("a", "")
    if not coded or coded[_DAY_OF_ENTRY].strip():
        return

    dates = coded[DATES]
    stated = stated_dates(record)
    if stated != NO_DATES and not coded[FIRST_YEAR].strip():
        dates = stated
    general["a"] = today + dates + coded[DATES.stop :]
