"""The settings that an administrator chooses on a page.

They are stored in the database, so every process sees a change at once and a backup holds them.
A variable that is set in the environment wins over what is stored.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.conf import settings
from django.db import transaction

from archive.programs.models import RememberedFact

# The remembered fact that holds every stored setting, by name.
_STORED = "station_settings"
_read_already: ContextVar[Mapping[str, Any] | None] = ContextVar("station_settings", default=None)


def station_name() -> str:
    """Return the station's name, or an empty text if nobody has given one."""
    return str(stored_settings().get("name", ""))


def agency() -> str:
    """Return the code under which the station catalogues now, as in 801 ``$b``."""
    if is_set_by_environment("ARCHIVE_AGENCY"):
        return settings.ARCHIVE_AGENCY
    return str(stored_settings().get("agency", settings.ARCHIVE_AGENCY))


def default_rules() -> str:
    """Return the name of the rule set that is offered first."""
    if is_set_by_environment("ARCHIVE_RULES"):
        return settings.ARCHIVE_RULES
    return str(stored_settings().get("rules", settings.ARCHIVE_RULES))


def requires_requests() -> bool:
    """Return whether originals and clips are closed to those who cannot approve requests."""
    return bool(stored_settings().get("requires_requests", False))


def is_set_by_environment(variable: str) -> bool:
    """Return whether this process was started with the variable, so that no page can change it."""
    return variable in settings.SET_BY_ENVIRONMENT


def stored_settings() -> Mapping[str, Any]:
    """Return what has been stored, by name. It takes one query, except in ``reading_once``."""
    read_already = _read_already.get()
    if read_already is not None:
        return read_already
    return RememberedFact.objects.filter(name=_STORED).values_list("value", flat=True).first() or {}


@contextmanager
def reading_once() -> Iterator[None]:
    """Read the settings now, and give those values throughout the block without another query.

    Work on many records uses this, as a ``with`` block or as a decorator.
    """
    token = _read_already.set(stored_settings())
    try:
        yield
    finally:
        _read_already.reset(token)


@transaction.atomic
def store_settings(**values: object) -> None:
    """Store these settings, and leave the others as they are."""
    facts = RememberedFact.objects.select_for_update()
    fact, _is_new = facts.get_or_create(name=_STORED, defaults={"value": {}})
    fact.value |= values
    fact.save()
