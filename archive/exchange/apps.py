"""What importing, exporting and partners add to the catalog at start-up."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ExchangeConfig(AppConfig):
    """Registers the app's jobs, its periodic work and its panels on a program's page."""

    name = "archive.exchange"
    verbose_name = _("Exchange")

    def ready(self) -> None:
        # Modules that use models can be imported only now, so each step imports its own.
        _register_background_work()
        _register_with_program_pages()


def _register_background_work() -> None:
    from archive.exchange.exports.background import EXPORT_JOB, remove_old_exports
    from archive.exchange.imports.background import IMPORT_JOBS
    from archive.exchange.oai.harvesting import HARVEST_JOB, queue_harvests_when_due
    from archive.jobs.kinds import register_job_kind, register_periodic_work

    register_job_kind(HARVEST_JOB)
    for kind in IMPORT_JOBS:
        register_job_kind(kind)
    register_job_kind(EXPORT_JOB)
    register_periodic_work(queue_harvests_when_due)
    register_periodic_work(remove_old_exports)


def _register_with_program_pages() -> None:
    from archive.exchange.admin.conflicts import partners_fields_panel
    from archive.exchange.admin.exports import too_long_panel
    from archive.exchange.admin.originals import original_panel
    from archive.programs.admin.panels import Panel, register_panel

    register_panel(Panel("exchange/excess.html", too_long_panel, rank=0))
    register_panel(Panel("exchange/theirs.html", partners_fields_panel, rank=40))
    register_panel(Panel("exchange/original.html", original_panel, rank=90))
