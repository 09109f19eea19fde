"""The page of reports, which shows each as a table or gives it as a workbook."""

from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta
from itertools import zip_longest
from typing import NamedTuple

from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import asked_date
from archive.broadcast.reconciling.differences import differences
from archive.broadcast.reports import by_supplier, expiring_licences, hours, licence_runs
from archive.tables.writing import XLSX, Cell, Table, as_xlsx
from archive.web.labels import Label
from archive.web.pages import download, render_page
from archive.web.permissions import require

# A licence that ends within so many days is about to expire.
EXPIRY_DAYS = 60
_ROWS_SHOWN = 1000


class Report(NamedTuple):
    """A report on offer. Its usual period reaches so many days back and ahead from today."""

    label: Label
    make_table: Callable[[date, date], Table]
    days_back: int = 0
    days_ahead: int = 0


REPORTS = {
    "hours": Report(_("Hours by channel and category"), hours, days_back=30),
    "differences": Report(_("Plan against as-run"), differences, days_back=7),
    "suppliers": Report(_("Airings by supplier"), by_supplier, days_back=30),
    "runs": Report(_("Runs used against licences"), licence_runs, days_back=365, days_ahead=365),
    "expiring": Report(_("Licences about to expire"), expiring_licences, days_ahead=EXPIRY_DAYS),
}


class Bar(NamedTuple):
    """One row of the chart. The ``widths`` of its parts are in percent of the longest bar."""

    label: str
    widths: list[float]
    total: float


def report_view(request: HttpRequest) -> HttpResponse:
    """Show a report, or give it as a workbook if ``xlsx`` is asked for."""
    require(request, "broadcast.view_airing")
    name = request.GET.get("report", "")
    if name not in REPORTS:
        name = "hours"
    report = REPORTS[name]
    today = timezone.localdate()
    first = asked_date(request, "from", today - timedelta(days=report.days_back))
    last = asked_date(request, "to", today + timedelta(days=report.days_ahead))
    table = report.make_table(first, last)

    if "xlsx" in request.GET:
        return download(as_xlsx(table), f"{name}-{first}-{last}.xlsx", XLSX)
    # The rows of some reports are about no one program.
    rows_with_programs = list(zip_longest(table.rows, table.program_ids))
    return render_page(
        request,
        "broadcast/report.html",
        gettext("Reports"),
        reports=[(key, each.label) for key, each in REPORTS.items()],
        report=name,
        first=first,
        last=last,
        table=table,
        rows=rows_with_programs[:_ROWS_SHOWN],
        is_cut=len(table.rows) > _ROWS_SHOWN,
        bars=_bars(table),
        totals=_airings_per_supplier(table) if name == "suppliers" else [],
    )


def _airings_per_supplier(table: Table) -> list[tuple[Cell, int]]:
    counts = Counter(supplier for _title, _number, supplier, *_rest in table.rows)
    return list(counts.items())


def _bars(table: Table) -> list[Bar]:
    if not table.charted:
        return []
    labels, parts_by_row = [], []
    for row in table.rows:
        label_cells = row[: table.charted[0]]
        labels.append(" · ".join(str(cell) for cell in label_cells))
        parts_by_row.append([float(str(row[index])) for index in table.charted])
    # Never 0, since it is divided by.
    longest = max((sum(parts) for parts in parts_by_row), default=0) or 1

    bars = []
    for label, parts in zip(labels, parts_by_row, strict=True):
        widths = [100 * part / longest for part in parts]
        bars.append(Bar(label, widths, sum(parts)))
    return bars
