"""Reports for schedulers, each a table that a page or a workbook can show.

Each covers the calendar days from ``first`` to ``last``, both included.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from archive.broadcast.airtimes import calendar_span, listed_airings, with_programs
from archive.broadcast.licences.ledger import counts_by_program
from archive.broadcast.models import Airing, Licence
from archive.programs.models import Copyright, Details
from archive.programs.search.facets import FACETS
from archive.tables.writing import Cell, Table

# Reports on licences.


def licence_runs(first: date, last: date) -> Table:
    """List the licences in force at any time in the period, with all the runs that they count."""
    current = Licence.objects.filter(Q(ends_on=None) | Q(ends_on__gte=first), starts_on__lte=last)
    by_title = Coalesce("program__sort_title", "set__title_key")
    return _licence_table(current.order_by(by_title, "program__episode", "starts_on"))


def expiring_licences(first: date, last: date) -> Table:
    """List the licences whose last day lies in the period, the soonest first."""
    expiring = Licence.objects.filter(ends_on__range=(first, last))
    return _licence_table(expiring.order_by("ends_on", "pk"))


def _licence_table(licences: QuerySet[Licence]) -> Table:
    """A licence of a set has a row for each episode."""
    counts = counts_by_program(list(licences.prefetch_related("channels")))
    suppliers = _suppliers({program.pk for of_licence in counts.values() for program in of_licence})
    headings = [
        _("program"),
        _("record number"),
        _("supplier"),
        _("contract"),
        _("first day"),
        _("last day"),
        _("channels"),
        _("runs allowed"),
        _("Aired"),
        _("Planned"),
        _("runs left"),
        _("free reruns"),
    ]
    rows: list[list[Cell]] = []
    program_ids = []
    for licence, of_licence in counts.items():
        channels = ", ".join(channel.name for channel in licence.channels.all())
        for program, used in of_licence.items():
            rows.append(
                [
                    str(program),
                    program.number,
                    suppliers.get(program.pk, ""),
                    licence.reference,
                    licence.starts_on,
                    licence.ends_on,
                    channels or _("All channels"),
                    _("Unlimited") if licence.runs is None else licence.runs,
                    used.aired,
                    used.planned,
                    used.left,
                    used.free,
                ]
            )
            program_ids.append(program.pk)
    return Table(headings, rows, program_ids=program_ids)


# Reports on what has aired.


def by_supplier(first: date, last: date) -> Table:
    """List what has aired of programs that name a supplier, by supplier and then by time."""
    aired = _aired(first, last).filter(program__copyright_rows__supplier__gt="").distinct()
    suppliers = _suppliers(aired.values_list("program", flat=True))
    airings = list(with_programs(aired).order_by("period_start", "pk"))
    airings.sort(key=lambda airing: suppliers[airing.program_id or 0])

    headings = [
        _("program"),
        _("record number"),
        _("supplier"),
        _("airtime"),
        _("channel"),
        _("first run or rerun"),
        _("length in minutes"),
    ]
    rows: list[list[Cell]] = []
    program_ids = []
    for airing in airings:
        if airing.program is None:
            continue
        minutes = round(airing.length_seconds / 60, 1) if airing.length_seconds else None
        rows.append(
            [
                airing.title,
                airing.program.number,
                suppliers[airing.program.pk],
                airing.when,
                str(airing.channel or ""),
                airing.get_kind_display(),
                minutes,
            ]
        )
        program_ids.append(airing.program.pk)
    return Table(headings, rows, program_ids=program_ids)


@dataclass
class _Total:
    first_run_hours: float = 0.0
    rerun_hours: float = 0.0
    unlinked_hours: float = 0.0
    airings_of_unknown_length: int = 0


def hours(first: date, last: date) -> Table:
    """Sum the hours of first runs and of reruns that have aired, for each channel and category.

    A program counts under its first category only, so that the hours add up. Of an unlinked row,
    nobody knows whether it is a first run, so its hours stand apart.
    """
    totals = _totals_by_channel_and_category(_aired(first, last))
    headings = [
        _("channel"),
        _("category"),
        _("first-run hours"),
        _("rerun hours"),
        _("total hours"),
        _("airings of unknown length"),
        _("unlinked hours"),
    ]
    rows: list[list[Cell]] = []
    for channel, category in sorted(totals, key=_in_natural_order):
        total = totals[channel, category]
        rows.append(
            [
                channel,
                category,
                round(total.first_run_hours, 2),
                round(total.rerun_hours, 2),
                round(total.first_run_hours + total.rerun_hours + total.unlinked_hours, 2),
                total.airings_of_unknown_length,
                round(total.unlinked_hours, 2),
            ]
        )
    # The chart shows the hours of first runs, of reruns and of unlinked rows.
    return Table(headings, rows, charted=(2, 3, 6))


def _totals_by_channel_and_category(aired: QuerySet[Airing]) -> dict[tuple[str, str], _Total]:
    categories = _first_categories(aired)
    labels = FACETS["category"].labels()
    totals: dict[tuple[str, str], _Total] = defaultdict(_Total)
    airings = aired.values_list("channel__name", "program", "kind", "length_seconds")
    for channel, program_id, kind, seconds in airings.iterator():
        if program_id:
            category = categories.get(program_id, _("No category"))
        else:
            category = _("Not in the catalog")
        total = totals[channel or "?", labels.get(category, category)]
        if seconds is None:
            total.airings_of_unknown_length += 1
        elif not program_id:
            total.unlinked_hours += seconds / 3600
        elif kind == Airing.Kind.RERUN:
            total.rerun_hours += seconds / 3600
        else:
            total.first_run_hours += seconds / 3600
    return totals


def _first_categories(airings: QuerySet[Airing]) -> dict[int, str]:
    """Return the first category of each of the airings' programs that has one, by program id."""
    details = Details.objects.filter(program__in=airings.values("program")).order_by("occurrence")
    first_categories: dict[int, str] = {}
    for program_id, categories in details.values_list("program", "categories"):
        if categories:
            first_categories.setdefault(program_id, categories[0])
    return first_categories


def _in_natural_order(channel_and_category: tuple[str, str]) -> tuple[str, str]:
    """Return a sort key that puts CCTV-2 before CCTV-10."""
    channel, category = channel_and_category
    padded = re.sub("[0-9]+", lambda number: number[0].zfill(6), channel)
    return padded, category


def _aired(first: date, last: date) -> QuerySet[Airing]:
    start, end = calendar_span(first, last)
    aired = listed_airings().filter(status=Airing.Status.AIRED)
    # One known only by month or year counts if all of that lies in the period.
    is_inside = Q(time_precision="time") | Q(period_end__lte=end)
    return aired.filter(is_inside, period_start__gte=start, period_start__lt=end)


def _suppliers(program_ids: Iterable[int] | QuerySet[Airing, int | None]) -> dict[int, str]:
    """Return the supplier (965 ``$z``) of each of the programs that names one, by program id."""
    rows = Copyright.objects.filter(program__in=program_ids).exclude(supplier="")
    return dict(rows.values_list("program", "supplier"))
