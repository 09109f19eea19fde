"""The admin site: its name, its menu and its home page."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

_MENU = [
    (_("Programs"), "programs_program_changelist", "programs.view_program"),
    (_("Schedule"), "broadcast_airing_grid", "broadcast.view_airing"),
    (_("Names"), "programs_heading_changelist", "programs.view_heading"),
    (_("Columns"), "programs_column_changelist", "programs.view_column"),
    (_("Media"), "media_mediafile_changelist", "media.view_mediafile"),
    (_("Tape library"), "media_copy_changelist", "media.view_copy"),
    (_("Shot lists"), "media_shotlist_changelist", "programs.view_program"),
    (_("Imports"), "exchange_importbatch_changelist", "exchange.view_importbatch"),
]
_MORE = [
    (_("Records with problems"), "programs_program_problems", "programs.view_program"),
    (_("Bulk edits"), "programs_bulkedit_changelist", "programs.change_program"),
    (_("Jobs"), "jobs_job_changelist", "jobs.view_job"),
    (_("Partners"), "exchange_partner_changelist", "exchange.view_partner"),
    (_("Conflicts"), "exchange_conflict_changelist", "programs.import_program"),
    (_("Exports"), "exchange_exportfile_changelist", "programs.view_program"),
    (_("Channels"), "broadcast_channel_changelist", "broadcast.view_channel"),
    (_("Vocabularies"), "programs_term_changelist", "programs.view_term"),
    (_("Users"), "auth_user_changelist", "auth.view_user"),
]
# Django's own Chinese for these reads like a translation, so our catalog has its own.
REWORDED = (
    gettext_noop("Select %s to change"),
    gettext_noop("Select %s to view"),
    gettext_noop("Add %s"),
    gettext_noop("Add %(name)s"),
    gettext_noop("Change %s"),
    gettext_noop("Filter"),
    gettext_noop(" By %(filter_title)s "),
    gettext_noop("Action:"),
)


class StationSite(admin.AdminSite):
    site_header = site_title = _("Television archive")
    index_title = _("Home")
    site_url = None
    enable_nav_sidebar = False

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        menus = {"menu": _links(request, _MENU), "more_menu": _links(request, _MORE)}
        return super().each_context(request) | menus

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        # The site is created before the models are loaded, so the page is named, not imported.
        return super().index(request, import_string("archive.station.home.home_context")(request))

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> Any:
        return redirect("admin:index")


def _links(
    request: HttpRequest, entries: list[tuple[Any, str, str]]
) -> list[tuple[Any, str, bool]]:
    allowed = [
        (label, reverse(f"admin:{r}")) for label, r, p in entries if request.user.has_perm(p)
    ]
    return [
        (label, url, request.path.startswith(url.removesuffix("grid/"))) for label, url in allowed
    ]
