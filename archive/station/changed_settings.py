"""Noticing that the time zone or the agency code is not the one that the catalog was filled under.

The catalog remembers both. While it is still empty, it simply follows the settings.
"""

from django.conf import settings
from django.db import transaction

from archive.broadcast.models import Airing
from archive.broadcast.retiming import retime_airings
from archive.jobs.kinds import Progress
from archive.notation.messages import Message
from archive.programs.models import Program, RememberedFact
from archive.programs.own_agency import AGENCIES
from archive.programs.station_settings import agency, store_settings

_TIME_ZONE = "time_zone"


def changed_settings() -> list[Message]:
    """Return a warning for each setting that differs from what the catalog remembers."""
    remembered = _remembered()
    zone = remembered.get(_TIME_ZONE, settings.TIME_ZONE)
    filled_as = _agencies_in(remembered)[-1]
    warnings = []
    if zone != settings.TIME_ZONE:
        warnings.append(
            Message(
                "ARCHIVE_TIME_ZONE is %(new)s, but the catalog was filled in %(old)s, so airtimes "
                "are shown shifted. Set it back, or run: tvarchive convert_settings",
                old=zone,
                new=settings.TIME_ZONE,
            )
        )
    if filled_as != agency():
        warnings.append(
            Message(
                "ARCHIVE_AGENCY is %(new)s, but the catalog was filled as %(old)s. "
                "Set it back, or run: tvarchive convert_settings",
                old=filled_as,
                new=agency(),
            )
        )
    return warnings


def check_settings() -> list[Message]:
    """Return the same warnings, unless the catalog is new or empty and so can take the settings."""
    if _TIME_ZONE in _remembered():
        warnings = changed_settings()
        if not warnings or _is_filled():
            return warnings
    # The settings page may have noted earlier codes before any command ran.
    _remember(_agencies_in(_remembered()) if _is_filled() else [agency()])
    return []


def convert_to_settings(progress: Progress) -> int:
    """Bring the catalog into line with the settings, and return how many airings were timed anew.

    Each airing keeps the time on the clock that its record states. No record changes: its 801 goes
    on naming the code under which it was catalogued, and that code goes on counting as ours.
    """
    remembered = _remembered()
    has_new_zone = remembered.get(_TIME_ZONE, settings.TIME_ZONE) != settings.TIME_ZONE
    count = retime_airings(progress) if has_new_zone else 0
    earlier = [code for code in _agencies_in(remembered) if code != agency()]
    _remember([*earlier, agency()])
    return count


@transaction.atomic
def change_agency(code: str) -> None:
    """Catalogue under this code from now on. The codes that a filled catalog has had stay ours.

    A changed time zone is not converted here, so its warning remains.
    """
    had = [*_agencies_in(_remembered()), agency()] if _is_filled() else []
    earlier = [other for other in dict.fromkeys(had) if other != code]
    RememberedFact.objects.update_or_create(name=AGENCIES, defaults={"value": [*earlier, code]})
    store_settings(agency=code)


def _is_filled() -> bool:
    return Program.objects.exists() or Airing.objects.exists()


def _remembered() -> dict[str, object]:
    facts = RememberedFact.objects.filter(name__in=[_TIME_ZONE, AGENCIES])
    return dict(facts.values_list("name", "value"))


def _agencies_in(remembered: dict[str, object]) -> list[str]:
    agencies = remembered.get(AGENCIES)
    return agencies if isinstance(agencies, list) else [agency()]


@transaction.atomic
def _remember(agencies: list[str]) -> None:
    for name, value in ((_TIME_ZONE, settings.TIME_ZONE), (AGENCIES, agencies)):
        RememberedFact.objects.update_or_create(name=name, defaults={"value": value})
