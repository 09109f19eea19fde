from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.console import ArchiveCommand, Outcome
from archive.programs.search.index import ensure_index
from archive.station.roles import ensure_roles


class Command(ArchiveCommand):
    help = gettext_noop("Bring the tables and roles up to date, as serve does when it starts.")

    def run(self, **options: Any) -> Outcome:
        ensure_roles()
        ensure_index()
        return Outcome({}, [_("Done")])
