"""Parameters that several routes take."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from archive.broadcast.channels import require_channel
from archive.notation.messages import ArchiveError, Message, NotationError
from archive.notation.moments import Moment
from archive.programs.station_time import read_airtime, read_day, station_zone
from archive.web.api_lists import FilterSerializer


def read_iso(text: str) -> Moment:
    """Read a time from a request, in ISO 8601 or as people type it, or raise ``NotationError``."""
    # An offset's "+" arrives as a space unless the caller escaped it.
    return read_airtime(re.sub(r"(T[\d:.]+) (\d\d:?\d\d)$", r"\1+\2", text))


def _instant(text: str) -> datetime:
    instant = read_iso(text).instant
    if instant is None:
        raise NotationError(Message("Give a time of day too."))
    return instant


class ParsedField(serializers.CharField):
    """Gives what ``parse`` makes of its text, which is a ``Moment`` unless a subclass differs."""

    parse: Callable[[str], Any] = staticmethod(read_iso)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        try:
            return type(self).parse(text) if text else text
        except ArchiveError as error:
            raise serializers.ValidationError(error.message.render(gettext)) from None


class InstantField(ParsedField):
    """Takes a day with a time of day, and gives a ``datetime``."""

    parse = staticmethod(_instant)


def _exact_instant(text: str) -> datetime:
    start, _end = read_iso(re.sub(r"(?<=:\d\d)\.\d+", "", text)).bounds(station_zone())
    fraction = re.search(r":\d\d:\d\d(\.\d+)", text)
    return start + timedelta(seconds=float(fraction[1])) if fraction else start


class SinceField(ParsedField):
    """Takes a day or an instant, to the microsecond, and gives a ``datetime``."""

    parse = staticmethod(_exact_instant)


class DayField(ParsedField):
    """Takes a day, and gives a ``date``."""

    parse = staticmethod(read_day)


class StoredDayField(serializers.DateField):
    """A date that is answered in ISO 8601, and may also be given as people type it."""

    def to_internal_value(self, value: Any) -> date:
        try:
            return super().to_internal_value(value)
        except serializers.ValidationError:
            day: date = DayField().run_validation(value)
            return day


class ChannelField(ParsedField):
    """Takes a code, a name or an alias, and gives the ``Channel``."""

    parse = staticmethod(require_channel)

    def __init__(self, **options: Any) -> None:
        options.setdefault("help_text", _("Code, name or alias."))
        super().__init__(**options)


def revision_field() -> serializers.IntegerField:
    """Return the field by which a client may say which revision its change is based on."""
    help_text = _("The revision that you read. If it has changed since, the answer is 409.")
    return serializers.IntegerField(required=False, min_value=1, help_text=help_text)


class OptionalRevision(FilterSerializer):
    """The parameters of a DELETE."""

    revision = revision_field()
