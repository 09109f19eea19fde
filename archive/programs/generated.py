"""The parts of a record that nobody types: 001, 005, the status, 100, 101 and 801."""

import re

from django.conf import settings
from django.utils import timezone
from pymarc import Record

from archive.marc.records import first_value, insert_field, make_field, set_control, set_leader

# 100 $a before its dates are known.
GENERAL_DATA = "        u        em y0chiy50      ea"


def says_the_same(one: str, other: str) -> bool:
    """Whether two packed records differ at most in what every save changes."""
    first, second = (re.sub("\x1e005[^\x1e]*", "", packed)[6:] for packed in (one, other))
    return first == second


def stamp(record: Record, status: str) -> None:
    now = timezone.localtime()
    set_leader(record, 5, status)
    set_control(record, "005", f"{now:%Y%m%d%H%M%S}.{now.microsecond // 100_000}")


def stated_year(record: Record) -> str:
    """The year of 210, else of the shooting, from which a new 100 takes its own."""
    stated = first_value(record, "210", "d") + " " + first_value(record, "960", "c")
    year = re.search(r"(?<!\d)(?:19|20)\d\d", stated, re.A)
    return year[0] if year else ""


def complete(record: Record, number: str) -> None:
    """Add what a new record lacks."""
    today = f"{timezone.localdate():%Y%m%d}"
    set_control(record, "001", number)
    # "o" is a new record below a set that was issued before it.
    stamp(record, "o" if str(record.leader)[8] == "2" else "n")
    general = record.get("100")
    if general is None:
        insert_field(record, general := make_field("100", "  ", [("a", GENERAL_DATA)]))
    coded = general.get("a", "")
    if coded and not coded[:8].strip():
        year = stated_year(record)
        dates = f"d{year}" if year and not coded[9:13].strip() else coded[8:13]
        general["a"] = today + dates + coded[13:]
    if "101" not in record:
        insert_field(record, make_field("101", "0 ", [("a", "chi")]))
    if "801" not in record:
        source = [("a", "CN"), ("b", settings.ARCHIVE_AGENCY), ("c", today)]
        insert_field(record, make_field("801", " 0", source))
