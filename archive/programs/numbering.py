"""Issuing 001: database type (2), cataloguing year (4), serial (6)."""

from collections.abc import Collection

from django.db import connection
from django.utils import timezone

from archive.notation.messages import ArchiveError, Message
from archive.programs.models import NumberSeries, Program

CHINESE_AUDIOVISUAL = "21"
_LAST_SERIAL = 999_999
_LOCK_KEY = 0x7476_0001


def lock_numbers() -> None:
    """Until this transaction ends, let no other add a program.

    A number must be free both when it is checked and when it is stored, whether issued here or
    received in a file. SQLite's immediate transactions already exclude each other.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK_KEY])


def issue_numbers(count: int, avoid: Collection[str] = ()) -> list[str]:
    """This year's next free numbers. Call it in the transaction that stores them."""
    if not count:
        return []
    lock_numbers()
    prefix = f"{CHINESE_AUDIOVISUAL}{timezone.localdate().year}"
    series, _ = NumberSeries.objects.get_or_create(prefix=prefix)
    issued: list[str] = []
    while len(issued) < count:
        serials = range(series.last_serial + 1, min(series.last_serial + 500, _LAST_SERIAL) + 1)
        if not serials:
            raise ArchiveError(
                Message("Every number beginning with %(prefix)s is in use.", prefix=prefix)
            )
        numbers = {f"{prefix}{serial:06}": serial for serial in serials}
        taken = set(Program.objects.filter(number__in=numbers).values_list("number", flat=True))
        for number, serial in numbers.items():
            if len(issued) < count:
                series.last_serial = serial
                if number not in taken and number not in avoid:
                    issued.append(number)
    series.save()
    return issued
