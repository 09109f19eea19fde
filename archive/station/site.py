"""The admin site: its name, its menu and its home page."""

from typing import Any

from django.apps import apps
from django.contrib import admin
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

_MENU = [
    (_("Programs"), "programs_program_changelist", "programs.view_program"),
    (_("Airings"), "broadcast_airing_changelist", "broadcast.view_airing"),
    (_("Media"), "media_mediafile_changelist", "media.view_mediafile"),
    (_("Imports"), "exchange_importbatch_changelist", "exchange.view_importbatch"),
    (_("Jobs"), "jobs_job_changelist", "jobs.view_job"),
]
_SETTINGS = [
    (_("Channels"), "broadcast_channel_changelist", "broadcast.view_channel"),
    (_("Vocabularies"), "programs_term_changelist", "programs.view_term"),
    (_("Users"), "auth_user_changelist", "auth.view_user"),
]


class StationSite(admin.AdminSite):
    site_header = site_title = _("Television archive")
    index_title = _("Home")
    site_url = None
    enable_nav_sidebar = False

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        menus = {"menu": _links(request, _MENU), "settings_menu": _links(request, _SETTINGS)}
        return super().each_context(request) | menus

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        # The site is created before the models are loaded.
        programs = apps.get_model("programs", "Program").objects.filter(withdrawn_at=None)
        recent = programs.defer("marc", "original").order_by("-updated_at", "-pk")[:10]
        return super().index(request, {"recent": recent})


def _links(
    request: HttpRequest, entries: list[tuple[Any, str, str]]
) -> list[tuple[Any, str, bool]]:
    allowed = [
        (label, reverse(f"admin:{r}")) for label, r, p in entries if request.user.has_perm(p)
    ]
    return [(label, url, request.path.startswith(url)) for label, url in allowed]
