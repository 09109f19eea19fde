"""The ``import_marc`` command."""

from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.exchange.imports.bundles import bundle_name
from archive.exchange.imports.record_files import RecordFileImporter
from archive.exchange.imports.reporting import batch_outcome
from archive.exchange.management.import_options import (
    about_file,
    add_matching_options,
    chosen_encoding,
    chosen_partner,
)
from archive.exchange.models import ImportBatch
from archive.jobs.command_files import open_input
from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.marc.problems import NotMarcError
from archive.notation.messages import Message


class Command(ArchiveCommand):
    """Imports files, zips and folders as one batch. A file that holds none costs no other file."""

    help = gettext_noop("Import CNMARC, UNIMARC, MARC 21, PBCore or DCM records.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "files",
            nargs="+",
            type=Path,
            metavar="FILE",
            help=_("A file of records, or a zip or folder of such files."),
        )
        parser.add_argument("--encoding", help=_("Normally told from the content."))
        parser.add_argument(
            "--profile",
            choices=ImportBatch.Profile.values,
            default="auto",
            help=_("Only “nanjing” reads 015 and 96x. “auto” decides for each record."),
        )
        add_matching_options(parser)

    def run(self, **options: Any) -> CommandResult:
        # A folder that is given as "." needs a name too.
        paths = [path.resolve() if path.is_dir() else path for path in options["files"]]
        _require_readable(paths)
        batch = ImportBatch(
            name=bundle_name([path.name for path in paths]),
            encoding=chosen_encoding(options["encoding"]),
            profile=options["profile"],
            on_match=options["on_match"],
            partner=chosen_partner(options["partner"]),
        )
        if not options["dry_run"]:
            batch.save()
        importer = RecordFileImporter(batch)
        refusals = self._import_files(importer, paths)
        importer.finish()

        result = batch_outcome(importer)
        if importer.has_refused_files:
            result.status = 1
        if not refusals:
            return result
        if len(paths) == 1:
            # The only file was refused, so there is no import to look at or to undo.
            if batch.pk:
                batch.delete()
            return self.failure(refusals[0].render(_), result.data | {"batch": None})
        result.status = 2 if len(refusals) == len(paths) else 1
        return result

    def _import_files(self, importer: RecordFileImporter, paths: Sequence[Path]) -> list[Message]:
        """Import each file, and return a refusal for each that held no records."""
        refusals = []
        for path in paths:
            try:
                with self.progress(path.name) as progress:
                    importer.import_path(path, progress)
            except NotMarcError as error:
                refusals.append(about_file(path, error.message))
                importer.refuse_file(path.name, error.message)
        return refusals


def _require_readable(paths: Sequence[Path]) -> None:
    """Raise ``ArchiveError`` for a mistyped name before anything has been imported."""
    for path in paths:
        # A pipe can be opened only once.
        if not (path.is_fifo() or path.is_dir()):
            open_input(path).close()
