"""The list of all airings, and the routes to the scheduler's pages."""

from typing import Any, cast

from django.contrib import admin
from django.core.paginator import Paginator
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest
from django.urls import URLPattern, reverse
from django.utils.functional import cached_property
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.airing_form import airing_view
from archive.broadcast.admin.downloads import feeds_view, schedule_download
from archive.broadcast.admin.fill_gap import fill_view
from archive.broadcast.admin.grid import grid_view
from archive.broadcast.admin.licences import licences_view
from archive.broadcast.admin.planning.days import copy_view, drop_view, insert_view
from archive.broadcast.admin.planning.linking import link_view, unlinked_view
from archive.broadcast.admin.program_airings import end_of
from archive.broadcast.admin.reports import report_view
from archive.broadcast.admin.trouble import trouble_view
from archive.broadcast.airtimes import with_programs
from archive.broadcast.models import Airing
from archive.broadcast.typed_questions import answering
from archive.marc.received import clean_text
from archive.programs.models.program import withdrawn_programs
from archive.programs.search.query import LONGEST_QUERY, MOST_COUNTED
from archive.web.admin_lists import ListOnlyAdmin


class LinkFilter(admin.SimpleListFilter):
    """Narrows the list to the airings that have a program, or to those that have none."""

    title = _("program")
    parameter_name = "linked"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("In the catalog")), ("no", _("Not in the catalog"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not self.value():
            return queryset
        return queryset.filter(program__isnull=self.value() == "no")


class CappedPaginator(Paginator):
    """Stops counting at a limit, since all airings would have to be tested for a common word."""

    @cached_property
    def count(self) -> int:
        airings = cast("QuerySet[Airing]", self.object_list)
        return airings.order_by().values("pk")[:MOST_COUNTED].count()

    @property
    def is_capped(self) -> bool:
        return self.count == MOST_COUNTED


@admin.register(Airing)
class AiringAdmin(ListOnlyAdmin):
    """Lists airings, the latest first. Its search box takes a typed question."""

    list_display = ["airtime", "until", "channel", "link", "column", "kind", "status"]
    list_display_links = None
    list_filter = ["kind", "status", LinkFilter, "channel"]
    search_fields = ["time"]
    search_help_text = _(
        "A day (1997-07-01), an instant (1997-07-01 19:40) or a span (1997-07-01 19:00-21:00, "
        "1997-07-01~1997-07-07), and words of a program, set or column."
    )
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    paginator = CappedPaginator

    @admin.display(description=_("airtime"), ordering="period_start")
    def airtime(self, airing: Airing) -> str:
        url = reverse("admin:broadcast_airing_change", args=[airing.pk])
        return format_html('<a href="{}">{}</a>', url, airing.when or "?")

    @admin.display(description=_("end"))
    def until(self, airing: Airing) -> str:
        return end_of(airing)

    @admin.display(description=_("program"))
    def link(self, airing: Airing) -> str:
        if not airing.program_id:
            return format_html("{} <small>{}</small>", airing.title, gettext("Not in the catalog"))
        url = reverse("admin:programs_program_overview", args=[airing.program_id])
        return format_html('<a href="{}">{}</a>', url, airing.title)

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", self.changelist_view, "changelist"),
            ("grid/", grid_view, "grid"),
            ("fill/", fill_view, "fill"),
            ("add/", airing_view, "add"),
            ("<int:pk>/change/", airing_view, "change"),
            ("<int:pk>/drop/", drop_view, "drop"),
            ("<int:pk>/link/", link_view, "link"),
            ("insert/", insert_view, "insert"),
            ("copy/", copy_view, "copy"),
            ("unlinked/", unlinked_view, "unlinked"),
            ("trouble/", trouble_view, "trouble"),
            ("feeds/", feeds_view, "feeds"),
            ("licences/<int:pk>/", licences_view, "licences"),
            ("reports/", report_view, "reports"),
            ("export/", schedule_download, "export"),
        )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Airing]:
        is_hidden = Q(program__in=withdrawn_programs()) & ~Q(status=Airing.Status.PLANNED)
        if request.GET.get("status__exact") != Airing.Status.CANCELLED:
            is_hidden |= Q(status=Airing.Status.CANCELLED)
        listed = Airing.objects.exclude(is_hidden)
        return with_programs(listed).order_by(F("period_start").desc(nulls_last=True), "-pk")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Airing], search_term: str
    ) -> tuple[QuerySet[Airing], bool]:
        question = clean_text(search_term).strip()[:LONGEST_QUERY]
        may_have_duplicates = False
        return answering(queryset, question), may_have_duplicates
