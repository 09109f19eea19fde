from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.programs.station_settings import agency
from archive.station.changed_settings import convert_to_settings


class Command(ArchiveCommand):
    """``convert_settings`` may be run again if it breaks off, and does nothing if all agrees."""

    help = gettext_noop("Bring the catalog into line with a changed time zone or agency code.")

    def warn_of_start_up_faults(self) -> None:
        """Do nothing, because this command is what those warnings ask for."""

    def run(self, **options: Any) -> CommandResult:
        with self.progress(_("airings")) as progress:
            count = convert_to_settings(progress)
        data = {
            "time_zone": settings.TIME_ZONE,
            "agency": agency(),
            "airings": count,
        }
        text = _(
            "The catalog is now in %(time_zone)s as %(agency)s. Airings timed anew: %(airings)s."
        )
        return CommandResult(data, [text % data])
