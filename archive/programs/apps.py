"""What the catalog adds at start-up: its blocks, its bulk edits and a program's tabs."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ProgramsConfig(AppConfig):
    """The app of the catalog itself."""

    name = "archive.programs"
    verbose_name = _("Catalog")

    def ready(self) -> None:
        """Register what the catalog adds. Django calls this once the models are loaded."""
        # Modules that use models can be imported only now, so each step imports its own.
        _register_blocks()
        _register_background_work()
        _register_tabs()
        _register_shared_marks()


def _register_blocks() -> None:
    from archive.programs.blocks import cnmarc, coded, nanjing, segments
    from archive.programs.blocks.registry import register_blocks

    register_blocks(coded)
    register_blocks(cnmarc)
    register_blocks(nanjing)
    register_blocks(segments)


def _register_background_work() -> None:
    from archive.jobs.commands import register_upgrade_step
    from archive.jobs.kinds import register_job_kind, register_periodic_work
    from archive.programs.authorities.renaming import MOVE_COLUMN, RENAME_HEADING
    from archive.programs.bulk_edits.running import BULK_EDIT_JOB, register_operation
    from archive.programs.bulk_edits.subfields import CHANGE_SUBFIELD
    from archive.programs.bulk_edits.values import CHANGE_VALUE
    from archive.programs.rereading import finish_upgrade
    from archive.programs.search.totals import compact_totals
    from archive.programs.sets.editing import ADD_REVIEW, RENAME_SET

    register_job_kind(BULK_EDIT_JOB)
    register_operation("value", CHANGE_VALUE)
    register_operation("subfield", CHANGE_SUBFIELD)
    register_operation("heading", RENAME_HEADING)
    register_operation("column", MOVE_COLUMN)
    register_operation("review", ADD_REVIEW)
    register_operation("set_title", RENAME_SET)
    register_periodic_work(compact_totals)
    register_upgrade_step(finish_upgrade)


def _register_tabs() -> None:
    from archive.programs.admin.program_page import Tab, register_tab

    register_tab(Tab("overview", _("Overview"), "programs_program_overview", rank=0))
    edit = _("Edit")
    register_tab(
        Tab(
            "edit",
            _("Short form"),
            "programs_program_short",
            10,
            permission="programs.change_program",
            group=edit,
        )
    )
    register_tab(Tab("fields", _("All fields"), "programs_program_change", 12, group=edit))
    register_tab(Tab("marc", "MARC", "programs_program_marc", 14, group=edit))
    register_tab(Tab("segments", _("Segments and shots"), "programs_program_segments", rank=20))
    register_tab(Tab("history", _("History"), "programs_program_history", rank=90))


def _register_shared_marks() -> None:
    from archive.programs.merging.likeness import SharedMark, register_shared_mark
    from archive.programs.models import Isrc, StandardNumber

    register_shared_mark("isrcs", SharedMark(_("Same ISRC"), Isrc.objects.all, "code"))
    isbn = SharedMark(_("Same ISBN"), StandardNumber.objects.all, "code")
    register_shared_mark("standard_numbers", isbn)
