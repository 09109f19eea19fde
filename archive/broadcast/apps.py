"""What airings and licences add to the catalog at start-up."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class BroadcastConfig(AppConfig):
    name = "archive.broadcast"
    verbose_name = _("Broadcast")

    def ready(self) -> None:
        # Modules that use models can be imported only now, so each step imports its own.
        _register_with_records()
        _register_with_merging()
        _register_with_program_pages()
        _register_with_footage_requests()


def _register_with_records() -> None:
    from archive.broadcast import blocks
    from archive.broadcast.channels import CHANNEL_FACET
    from archive.broadcast.store import following
    from archive.programs.blocks.registry import register_blocks
    from archive.programs.followers import register_follower
    from archive.programs.search.facets import register_facet

    register_blocks(blocks)
    register_follower(following.follow_planned)
    register_follower(following.mark_all_as_changed, only_after=following.SHOWN_IN_AIRINGS)
    register_follower(following.mark_planned_as_changed, only_after=following.DECIDING_CLEARANCE)
    register_facet("channel", CHANNEL_FACET)


def _register_with_merging() -> None:
    from archive.broadcast.merging import airings, licences, links
    from archive.programs.merging.moves import register_move

    register_move("airings", airings.MoveAirings, airings.MoveAiringsBack, blocks=["airings"])
    register_move("licences", licences.MoveLicences, licences.MoveLicencesBack)
    register_move("links", links.MoveLinks, links.MoveLinksBack)


def _register_with_footage_requests() -> None:
    from archive.broadcast.licences.footage_rights import licence_rights
    from archive.media.requests.rights import register_rights_source

    register_rights_source(licence_rights)


def _register_with_program_pages() -> None:
    from archive.broadcast.admin.program_airings import AiringPages, airings_panel
    from archive.programs.admin.editor.row_pages import register_row_pages
    from archive.programs.admin.panels import Panel, register_panel
    from archive.programs.admin.program_page import Tab, register_tab

    group = _("Airings and licences")
    register_tab(
        Tab("airings", _("Airings"), "programs_program_rows", 30, ("airings",), group=group)
    )
    register_tab(Tab("licences", _("Licences"), "broadcast_airing_licences", 35, group=group))
    register_row_pages("airings", AiringPages)
    register_panel(Panel("broadcast/panel.html", airings_panel, rank=30))
