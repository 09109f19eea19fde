"""The admin site: its name, its menu and its home page."""

from typing import TYPE_CHECKING, Any, NamedTuple

from django.contrib import admin
from django.http import HttpRequest
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, reverse
from django.utils.module_loading import import_string
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from archive.station.administering import ADMINISTER
from archive.station.guide.topics import help_url

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class _MenuEntry(NamedTuple):
    """A page in a menu, and the permission without which it is not listed."""

    label: "StrOrPromise"
    route: str
    permission: str


class MenuLink(NamedTuple):
    """A link in a menu. It is current on its page, and on the pages below that."""

    label: "StrOrPromise"
    url: str
    is_current: bool


_MENU = [
    _MenuEntry(_("Programs"), "programs_program_changelist", "programs.view_program"),
    _MenuEntry(_("Sets"), "programs_programset_changelist", "programs.view_program"),
    _MenuEntry(_("Schedule"), "broadcast_airing_grid", "broadcast.view_airing"),
    _MenuEntry(_("Names"), "programs_heading_changelist", "programs.view_heading"),
    _MenuEntry(_("Columns"), "programs_column_changelist", "programs.view_column"),
    _MenuEntry(_("Media"), "media_mediafile_changelist", "media.view_mediafile"),
    _MenuEntry(_("Tape library"), "media_copy_changelist", "media.view_copy"),
    _MenuEntry(_("Shot lists"), "media_shotlist_changelist", "programs.view_program"),
    _MenuEntry(_("Imports"), "exchange_importbatch_changelist", "exchange.view_importbatch"),
]
_MORE = [
    _MenuEntry(_("My queue"), "programs_program_queue", "programs.change_program"),
    _MenuEntry(
        _("Who catalogued how much"), "programs_program_workload", "programs.lead_cataloguing"
    ),
    _MenuEntry(_("Records with problems"), "programs_program_problems", "programs.view_program"),
    _MenuEntry(_("Duplicates"), "programs_merge_changelist", "programs.change_program"),
    _MenuEntry(_("Bulk edits"), "programs_bulkedit_changelist", "programs.change_program"),
    _MenuEntry(
        _("Footage requests"), "media_footagerequest_changelist", "media.add_footagerequest"
    ),
    _MenuEntry(_("Jobs"), "jobs_job_changelist", "jobs.view_job"),
    _MenuEntry(_("Partners"), "exchange_partner_changelist", "exchange.view_partner"),
    _MenuEntry(_("Conflicts"), "exchange_conflict_changelist", "programs.import_program"),
    _MenuEntry(_("Exports"), "exchange_exportfile_changelist", "programs.view_program"),
    _MenuEntry(_("Channels"), "broadcast_channel_changelist", "broadcast.view_channel"),
    _MenuEntry(
        _("Templates"), "programs_stationtemplate_changelist", "programs.change_stationtemplate"
    ),
    _MenuEntry(_("Vocabularies"), "programs_term_changelist", "programs.view_term"),
    _MenuEntry(_("Users"), "auth_user_changelist", "auth.view_user"),
    _MenuEntry(_("Backups"), "station_backups", ADMINISTER),
    _MenuEntry(_("Settings"), "station_settings", ADMINISTER),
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
# Django has no Chinese for these.
UNTRANSLATED = (
    gettext_noop("After you’ve created a user, you’ll be able to edit more user options."),
    gettext_noop("Error:"),
)


class StationSite(admin.AdminSite):
    """Django's admin site, with our menus and home page instead of its lists of apps."""

    site_header = site_title = _("Television archive")
    index_title = _("Home")
    site_url = None
    enable_nav_sidebar = False

    def each_context(self, request: HttpRequest) -> dict[str, Any]:
        """Give every page the station's name, its help, and the menus that this person may use."""
        # The site is created before the models are loaded, so their users are named, not imported.
        station_name = import_string("archive.programs.station_settings.station_name")
        name = station_name() or self.site_title
        frame = {"site_title": name, "site_header": name, "help_url": help_url(request)}
        menus = {"menu": _links(request, _MENU), "more_menu": _links(request, _MORE)}
        return super().each_context(request) | frame | menus

    def get_urls(self) -> list[URLPattern | URLResolver]:
        """Add the pages that belong to no model. Django's own routes end in one that takes all."""
        station_routes = import_string("archive.station.admin.routes.station_routes")
        return [*station_routes(self), *super().get_urls()]

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        """Show the home page."""
        # The site is created before the models are loaded, so the page is named, not imported.
        home_context = import_string("archive.station.home.home_context")
        return super().index(request, home_context(request))

    def app_index(self, request: HttpRequest, app_label: str, extra_context: Any = None) -> Any:
        """Lead to the home page, since an app has no page of its own."""
        return redirect("admin:index")


def _links(request: HttpRequest, entries: list[_MenuEntry]) -> list[MenuLink]:
    links = []
    for entry in entries:
        if not request.user.has_perm(entry.permission):
            continue
        url = reverse(f"admin:{entry.route}")
        # The schedule's link leads to the grid, but stands for all the pages beside it too.
        section = url.removesuffix("grid/")
        links.append(MenuLink(entry.label, url, is_current=request.path.startswith(section)))
    return links
