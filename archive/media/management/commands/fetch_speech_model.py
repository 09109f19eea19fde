"""The command that gets a speech model ready, for this catalog or to carry to a closed network."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.media.recognition.extras import SPEECH
from archive.media.recognition.jobs import model_store


class Command(ArchiveCommand):
    help = gettext_noop("Fetch and convert a speech model, and print the folder that holds it.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "model", nargs="?", help=_("A hub id or a folder. The default is ARCHIVE_SPEECH_MODEL.")
        )
        parser.add_argument("--into", type=Path, help=_("Where to make the model's folder."))

    def run(self, **options: Any) -> CommandResult:
        SPEECH.require()
        # It imports the extra's libraries.
        from archive.media.recognition.speech.model_files import model_folder  # noqa: PLC0415

        name = options["model"] or settings.ARCHIVE_SPEECH_MODEL
        folder = str(model_folder(name, options["into"] or model_store()).resolve())
        return CommandResult({"model": name, "folder": folder}, [folder])
