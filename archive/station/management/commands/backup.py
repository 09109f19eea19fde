from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.command_files import replacing
from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.notation.messages import ArchiveError, Message
from archive.station.backups.folder import note_backup_by_command
from archive.station.backups.tables import is_in_use
from archive.station.backups.writing import write_backup


class Command(ArchiveCommand):
    """``backup`` writes one zip, and exits with 1 if an uploaded file is missing or changed."""

    help = gettext_noop("Write the whole catalog to one file. The server may keep running.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--without-files", action="store_true", help=_("Leave out uploaded files.")
        )

    def run(self, **options: Any) -> CommandResult:
        path = options["file"]
        _refuse_to_replace_with_empty_catalog(path)
        with replacing(path) as file, self.progress(path.name) as progress:
            is_device = path.exists() and not path.is_file()
            if not is_device:
                # The backup holds password hashes, tokens and prices.
                Path(file.name).chmod(0o600)
            summary = write_backup(file, progress, with_files=not options["without_files"])
        note_backup_by_command()
        data = asdict(summary)
        lines = [f"{_('Missing or changed files')}: {name}" for name in summary.faulty]
        lines.append(_("Backed up: %(programs)s programs and %(files)s files.") % data)
        return CommandResult(data, lines, status=1 if summary.faulty else 0)


def _refuse_to_replace_with_empty_catalog(path: Path) -> None:
    # Most likely the settings were forgotten, and a new catalog was made just now.
    has_content = path.is_file() and path.stat().st_size > 0
    if has_content and not is_in_use():
        message = Message(
            "The catalog in %(folder)s is empty, so %(path)s was not replaced.",
            folder=str(settings.ARCHIVE_DATA_DIR),
            path=str(path),
        )
        raise ArchiveError(message)
