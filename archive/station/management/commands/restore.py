from argparse import ArgumentParser
from datetime import datetime
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.command_files import open_input
from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.media.files.proxies import remake_missing_proxies
from archive.programs.models import Program
from archive.station.backups.background import forget_backup_jobs
from archive.station.backups.restoring import restore_backup
from archive.station.roles import ensure_roles


class Command(ArchiveCommand):
    """``restore`` loads a backup, and queues jobs for the proxies, which no backup holds."""

    help = gettext_noop("Load a backup into a new data folder or an empty database.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def prepare_database(self) -> None:
        """Do nothing, because the backup says which version of the tables to make."""

    def warn_of_start_up_faults(self) -> None:
        """Do nothing, because there are no tables to check yet."""

    def run(self, **options: Any) -> CommandResult:
        path = options["file"]
        with open_input(path) as file, self.progress(path.name) as progress:
            manifest = restore_backup(file, progress)
        with transaction.atomic():
            ensure_roles()
            forget_backup_jobs()
            remake_missing_proxies()
        data = {"programs": Program.objects.count(), "made_at": manifest["made_at"]}
        made_at = timezone.localtime(datetime.fromisoformat(manifest["made_at"]))
        shown = {**data, "made_at": f"{made_at:%Y-%m-%d %H:%M:%S}"}
        lines = [_("Restored: %(programs)s programs, as of %(made_at)s.") % shown]
        if not manifest.get("with_files", True):
            lines.append(_("This backup has no files. Copy media/ from the old data folder."))
        return CommandResult(data, lines)
