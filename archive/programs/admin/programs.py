"""The list of programs, and the routes to each one's pages."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.marc.codes import RECORD_TYPES
from archive.notation.messages import ArchiveError
from archive.programs.admin import editor, rows, views
from archive.programs.admin.display import clock
from archive.programs.admin.pages import report
from archive.programs.models import Program
from archive.programs.search import search_programs
from archive.programs.vocabularies import Vocabularies


class StateFilter(admin.SimpleListFilter):
    title, parameter_name = _("status"), "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("warnings", _("With warnings")), ("withdrawn", _("Withdrawn"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        programs = queryset.filter(withdrawn_at__isnull=self.value() != "withdrawn")
        return programs.exclude(warnings=[]) if self.value() == "warnings" else programs


class TypeFilter(admin.SimpleListFilter):
    title, parameter_name = _("type of material"), "type"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return list(Vocabularies().labels(RECORD_TYPES).items())

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(record_type=self.value()) if self.value() else queryset


@admin.register(Program)
class ProgramAdmin(admin.ModelAdmin):
    list_display = ["link", "number", "material", "length", "agency", "updated_at"]
    list_display_links = None
    list_filter = [TypeFilter, StateFilter]
    list_per_page = 50
    ordering = ["-pk"]
    search_fields = ["title"]
    search_help_text = _("Any words from the title, names, subjects, notes, shots or numbers.")
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    # Other apps add their own.
    actions: list[Any] = []

    @admin.display(description=_("title"), ordering="title")
    def link(self, program: Program) -> str:
        url = reverse("admin:programs_program_overview", args=[program.pk])
        return format_html('<a href="{}"><strong>{}</strong></a>', url, program)

    @admin.display(description=_("type of material"), ordering="record_type")
    def material(self, program: Program) -> str:
        return Vocabularies().labels(RECORD_TYPES).get(program.record_type, program.record_type)

    @admin.display(description=_("length"), ordering="duration_seconds")
    def length(self, program: Program) -> str:
        return clock(program.duration_seconds)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Program]:
        return super().get_queryset(request).defer("marc", "original", "warnings")

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Program], search_term: str
    ) -> tuple[QuerySet[Program], bool]:
        try:
            return search_programs(queryset, search_term), False
        except ArchiveError as error:
            report(request, error)
            return queryset.none(), False

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        actions = super().get_actions(request)
        # Programs are withdrawn, never deleted.
        actions.pop("delete_selected", None)
        return actions

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        return super().changelist_view(request, {"title": gettext("Programs")})

    def get_urls(self) -> list[URLPattern]:
        routes: list[tuple[str, Any, str]] = [
            ("", self.changelist_view, "changelist"),
            ("add/", editor.add_view, "add"),
            ("<int:pk>/", views.overview, "overview"),
            ("<int:pk>/change/", editor.change_view, "change"),
            ("<int:pk>/rows/<slug:name>/", rows.rows_view, "rows"),
            ("<int:pk>/marc/", views.marc_view, "marc"),
            ("<int:pk>/history/", views.history_view, "history"),
            ("<int:pk>/delete/", views.withdraw_view, "delete"),
        ]
        return [
            path(route, self.admin_site.admin_view(view), name=f"programs_program_{name}")
            for route, view, name in routes
        ]
