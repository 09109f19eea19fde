"""Channels, the list of all airings, and a program's own."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.urls import URLPattern, reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.airings import save_airing
from archive.broadcast.airtimes import listed_airings, on_air, within
from archive.broadcast.channels import save_channel
from archive.broadcast.models import Airing, Channel
from archive.jobs.admin import ListOnlyAdmin
from archive.notation.messages import attempt
from archive.programs.admin.display import clock
from archive.programs.admin.forms import RowForm
from archive.programs.admin.overview import MOST_SHOWN, PANELS
from archive.programs.admin.pages import TABS, Tab
from archive.programs.admin.rows import ROW_PAGES, RowPages
from archive.programs.blocks.reading import read_moment
from archive.programs.models import Program
from archive.programs.search.query import LONGEST_QUERY, Search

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

    def get_urls(self) -> list[URLPattern]:
        return self.routes(("", self.changelist_view, "changelist"))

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
            programs = Search(search_term[:LONGEST_QUERY]).programs()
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
        choices = [*([] if row else [("", _("By its time"))]), *Airing.Status.choices]
        status = forms.ChoiceField(label=_("status"), choices=choices, required=False)
        form = super().form(row)
        form.add_input("status", status, row.status if row else "")
        return form

    def save(self, row: Airing | None, values: Mapping[str, Any] | None, revision: int) -> Program:
        return save_airing(self.program, row, values, revision=revision, author=self.user)


def _history(request: HttpRequest, program: Program) -> dict[str, Any]:
    """The earliest airing and the latest ones."""
    airings = Airing.objects.filter(program=program).order_by(*_EARLIEST_FIRST)
    count = airings.count()
    latest = airings[max(1, count - MOST_SHOWN + 1) :]
    return {"count": count, "first": airings[:1], "latest": latest, "is_cut": count > MOST_SHOWN}


PANELS.append(("broadcast/panel.html", _history))
ROW_PAGES["airings"] = AiringPages
TABS.append(Tab(20, "airings", _("Airings"), "programs_program_rows", ("airings",)))
