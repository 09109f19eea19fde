"""Writing a schedule as XMLTV, CSV, xlsx or iCalendar."""

from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple

import icalendar
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _
from lxml import etree

from archive.broadcast.airtimes import listed_airings, with_programs
from archive.broadcast.models import Airing, Channel
from archive.broadcast.schedules.xmltv import OWN_IDS
from archive.notation.episodes import split_episode
from archive.notation.lengths import Length
from archive.notation.messages import ArchiveError, Message
from archive.programs.station_settings import agency, station_name
from archive.tables.writing import XLSX, Cell, Table, as_csv, as_xlsx

_XMLTV_TIME = "%Y%m%d%H%M%S %z"


class Form(NamedTuple):
    """How a file in one form is named and served."""

    suffix: str
    media_type: str


FORMS = {
    "xmltv": Form("xml", "application/xml"),
    "csv": Form("csv", "text/csv; charset=utf-8"),
    "xlsx": Form("xlsx", XLSX),
    "ics": Form("ics", "text/calendar; charset=utf-8"),
}


def write_schedule(
    form: str, first: date, last: date, channel: Channel | None
) -> tuple[bytes, int]:
    """Return a file of the airings that start in these broadcast days, and how many they are.

    ``form`` is a key of ``FORMS``. Without a ``channel``, the file holds every channel in turn.
    Raises ``ArchiveError`` if ``last`` is before ``first``.
    """
    if last < first:
        raise ArchiveError(Message("The span ends before it starts."))
    channels = [channel] if channel else list(Channel.objects.all())
    airings: list[Airing] = []
    for each in channels:
        # XMLTV has no way to say that the time of day is unknown.
        airings += _airings_of(each, first, last, with_untimed=form != "xmltv")

    writers: dict[str, Callable[[Sequence[Airing]], bytes]] = {
        "xmltv": _xmltv,
        "csv": _csv,
        "xlsx": _xlsx,
        "ics": _icalendar,
    }
    return writers[form](airings), len(airings)


def _airings_of(channel: Channel, first: date, last: date, *, with_untimed: bool) -> list[Airing]:
    start, _end_of_first = channel.window(first)
    _start_of_last, end = channel.window(last)
    is_inside = Q(start__gte=start, start__lt=end)
    if with_untimed:
        is_inside |= Q(time_precision="day", time_value__range=(first, last))
    # A plan of a withdrawn program must not reach a program guide or the playout.
    airings = listed_airings().filter(is_inside, channel=channel, program__withdrawn_at=None)
    return list(with_programs(airings.order_by("period_start", "pk")))


def _local_time(instant: datetime | None, layout: str = "%H:%M:%S") -> str:
    return timezone.localtime(instant).strftime(layout) if instant else ""


def _csv(airings: Sequence[Airing]) -> bytes:
    return as_csv(_table(airings))


def _xlsx(airings: Sequence[Airing]) -> bytes:
    return as_xlsx(_table(airings))


def _table(airings: Sequence[Airing]) -> Table:
    headings = [
        _("date"),
        _("channel"),
        _("start time"),
        _("end time"),
        _("program title"),
        _("length"),
        _("column"),
        _("program number"),
        _("first run or rerun"),
        _("status"),
    ]
    return Table(headings, [_row(airing) for airing in airings])


def _row(airing: Airing) -> list[Cell]:
    return [
        airing.time_value,
        str(airing.channel),
        _local_time(airing.start),
        _local_time(airing.end),
        airing.title,
        str(Length.of(airing.length_seconds)) if airing.length_seconds else "",
        airing.column,
        airing.program.number if airing.program else "",
        airing.get_kind_display(),
        airing.get_status_display(),
    ]


def _xmltv(airings: Sequence[Airing]) -> bytes:
    root = etree.Element("tv", {"generator-info-name": "tvarchive"})
    if name := station_name():
        root.set("source-info-name", name)
    # The DTD wants every channel before the first programme.
    channels = dict.fromkeys(airing.channel for airing in airings if airing.channel)
    xmltv_ids = {}
    for channel in channels:
        xmltv_ids[channel.pk] = channel.code or f"{channel.pk}.{OWN_IDS}"
        element = etree.SubElement(root, "channel", id=xmltv_ids[channel.pk])
        etree.SubElement(element, "display-name").text = channel.name
    for airing in airings:
        root.append(_xmltv_programme(airing, xmltv_ids[airing.channel_id or 0]))
    doctype = '<!DOCTYPE tv SYSTEM "xmltv.dtd">'
    return etree.tostring(
        root, encoding="UTF-8", xml_declaration=True, doctype=doctype, pretty_print=True
    )


def _xmltv_programme(airing: Airing, xmltv_channel_id: str) -> etree._Element:
    element = etree.Element("programme", channel=xmltv_channel_id)
    if airing.start:
        element.set("start", _local_time(airing.start, _XMLTV_TIME))
    if airing.end:
        element.set("stop", _local_time(airing.end, _XMLTV_TIME))

    # The children are in the order that the DTD wants.
    program = airing.program
    title, episode = (program.title, program.episode) if program else split_episode(airing.title)
    etree.SubElement(element, "title").text = title
    if program and program.part:
        etree.SubElement(element, "sub-title").text = program.part
    if episode:
        # This system writes "season.episode.part", and counts each from 0.
        etree.SubElement(element, "episode-num", system="xmltv_ns").text = f".{episode - 1}."
    if program:
        etree.SubElement(element, "episode-num", system=OWN_IDS).text = program.number
    if airing.kind == Airing.Kind.RERUN:
        etree.SubElement(element, "previously-shown")
    return element


def _icalendar(airings: Sequence[Airing]) -> bytes:
    calendar = icalendar.Calendar(prodid="-//tvarchive//schedule//ZH", version="2.0")
    if name := station_name():
        calendar.add("x-wr-calname", name)
    own_agency = agency()
    for airing in airings:
        event = icalendar.Event()
        event.add("uid", f"airing-{airing.pk}@{own_agency}")
        event.add("dtstamp", timezone.now())
        event.add("summary", airing.title)
        event.add("location", str(airing.channel))
        if airing.start:
            event.add("dtstart", airing.start.astimezone(UTC))
        else:
            # A date alone makes an all-day event.
            event.add("dtstart", airing.time_value)
        if airing.end:
            event.add("dtend", airing.end.astimezone(UTC))
        event.add("status", "CONFIRMED" if airing.status == Airing.Status.AIRED else "TENTATIVE")
        calendar.add_component(event)
    return bytes(calendar.to_ical())
