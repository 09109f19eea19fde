"""Form fields and query parameters that take dates, times and lengths as people type them."""

from collections.abc import Callable
from datetime import date, time
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.models import Channel
from archive.marc.received import clean_text
from archive.notation.lengths import parse_length
from archive.notation.messages import Message, NotationError, attempt
from archive.notation.moments import Moment
from archive.programs.station_time import read_airtime, read_day, read_moment
from archive.web.labels import Label
from archive.web.pages import whole_number


class _TypedField(forms.CharField):
    """Cleans its text to what ``parse`` makes of it, or to ``None`` if it is empty."""

    parse: Callable[[str], Any]
    example = ""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"placeholder": self.example, "autocomplete": "off"}

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return type(self).parse(text) if text else None
        except NotationError as error:
            raise forms.ValidationError(error.message.render(gettext)) from None


class DateField(_TypedField):
    """Takes a day, and gives a ``date``."""

    parse = staticmethod(read_day)
    example = "2026-07-01"


class LengthField(_TypedField):
    """Takes a length, and gives a ``Length``."""

    parse = staticmethod(parse_length)
    example = "00:25:30"


class InstantField(_TypedField):
    """Takes a day with a time of day, and gives a ``Moment`` that has an instant."""

    parse = staticmethod(read_airtime)
    example = "2026-07-01 19:30"

    def clean(self, value: Any) -> Moment | None:
        moment: Moment | None = super().clean(value)
        if moment and not moment.instant:
            raise forms.ValidationError(gettext("Give a time of day too."))
        return moment


class ClockField(_TypedField):
    """Takes a time of day, and gives a ``time``. 25:10 is ten past one."""

    example = "09:00"

    @staticmethod
    def parse(text: str) -> time:
        moment = attempt(read_moment, f"2001-01-01 {text}")
        if moment is None or moment.clock is None:
            raise NotationError(Message("“%(text)s” is no time of day, such as 09:00.", text=text))
        return moment.clock.time()


class TextField(forms.CharField):
    """Takes text, and gives it without the characters that a record cannot hold."""

    def clean(self, value: Any) -> str:
        return clean_text(super().clean(value))


class EitherField(forms.ChoiceField):
    """Offers two sentences in a list, and gives ``True`` for the one called ``yes``."""

    def __init__(self, label: Label, *, no: Label, yes: Label, initial: bool = False) -> None:
        choices = [("", no), ("yes", yes)]
        chosen = "yes" if initial else ""
        super().__init__(label=label, choices=choices, required=False, initial=chosen)

    def clean(self, value: Any) -> bool:
        return bool(super().clean(value))


def channel_field(label: Label = "", **options: Any) -> "forms.ModelChoiceField[Channel]":
    """Return a list of the channels. Unless told otherwise, one of them must be chosen."""
    options.setdefault("empty_label", None)
    return forms.ModelChoiceField(Channel.objects.all(), label=label or _("channel"), **options)


def readable_time(time: str) -> str:
    """Return a time by the station's clock, or unchanged if it cannot be read.

    The grid sends instants with an offset, which people should not have to read.
    """
    moment = attempt(read_moment, time)
    return moment.readable() if moment else time


def asked_date(request: HttpRequest, name: str, default: date) -> date:
    """Return the day in a query parameter, or ``default`` if it is missing or cannot be read."""
    return attempt(read_day, request.GET.get(name, "")) or default


def asked_channel(request: HttpRequest) -> Channel | None:
    """Return the channel whose id is in the query parameter ``channel``, if there is one."""
    return Channel.objects.filter(pk=whole_number(request.GET.get("channel", ""))).first()
