"""Channels, the list of all airings, and a program's own."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.airings import save_airing
from archive.broadcast.airtimes import listed_airings, on_air, within
from archive.broadcast.channels import save_channel
from archive.broadcast.models import Airing, Channel
from archive.jobs.admin import ListOnlyAdmin
from archive.programs.admin.display import clock
from archive.programs.admin.forms import RowForm
from archive.programs.admin.pages import TABS, Tab
from archive.programs.admin.rows import ROW_PAGES, RowPages
from archive.programs.blocks.reading import attempt, read_moment
from archive.programs.models import Program
from archive.programs.search import LONGEST_QUERY, search_programs

_EARLIEST_FIRST = (F("period_start").asc(nulls_last=True), "pk")


@admin.register(Channel)
class ChannelAdmin(admin.ModelAdmin):
    list_display = ["name", "code", "aliases"]

    def save_model(self, request: HttpRequest, obj: Channel, form: Any, change: bool) -> None:
        save_channel(obj)


def _end(airing: Airing) -> str:
    return f"{timezone.localtime(airing.end):%H:%M:%S}" if airing.end else ""


@admin.register(Airing)
class AiringAdmin(ListOnlyAdmin):
    list_display = ["airtime", "until", "channel", "link", "column", "kind", "status"]
    list_display_links = None
    list_filter = ["channel", "kind", "status"]
    list_select_related = ["program", "channel"]
    search_fields = ["time"]
    search_help_text = _(
        "A day (1997-07-01), an instant (1997-07-01 19:40), or words of a program."
    )
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER

    @admin.display(description=_("airtime"), ordering="period_start")
    def airtime(self, airing: Airing) -> str:
        return airing.when

    @admin.display(description=_("end"))
    def until(self, airing: Airing) -> str:
        return _end(airing)

    @admin.display(description=_("program"))
    def link(self, airing: Airing) -> str:
        url = reverse("admin:programs_program_rows", args=[airing.program_id, "airings"])
        return format_html('<a href="{}">{}</a>', url, airing.program)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Airing]:
        airings = listed_airings().defer("program__marc", "program__original")
        return airings.order_by(F("period_start").desc(nulls_last=True), "-pk")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Airing], search_term: str
    ) -> tuple[QuerySet[Airing], bool]:
        moment = attempt(read_moment, search_term)
        if moment and moment.instant:
            queryset = on_air(queryset, moment.instant)
        elif moment:
            queryset = within(queryset, *moment.bounds(timezone.get_default_timezone()))
        elif search_term.strip():
            programs = search_programs(Program.objects.all(), search_term[:LONGEST_QUERY])
            queryset = queryset.filter(program__in=programs)
        return queryset, False


class AiringPages(RowPages):
    """Planned airings are listed and edited beside those in the record."""

    def rows(self) -> QuerySet[Airing]:
        return Airing.objects.filter(program=self.program).order_by(*_EARLIEST_FIRST)

    def headings(self) -> list[str]:
        time, *others = super().headings()
        return [time, gettext("end"), *others, gettext("status")]

    def cells(self, row: Airing) -> list[str]:
        length = clock(row.length_seconds) or row.length
        kind, status = row.get_kind_display(), row.get_status_display()
        return [row.when, _end(row), row.channel_name, row.column, length, kind, status]

    def form(self, row: Airing | None) -> RowForm:
        status = row.status if row else Airing.Status.AIRED.value
        form = super().form(row)
        form.add_input(
            "status", forms.ChoiceField(label=_("status"), choices=Airing.Status), status
        )
        return form

    def save(self, row: Airing | None, values: Mapping[str, Any] | None, revision: int) -> Program:
        return save_airing(self.program, row, values, revision=revision, author=self.user)


ROW_PAGES["airings"] = AiringPages
TABS.append(Tab(20, "airings", _("Airings"), "programs_program_rows", ("airings",)))
