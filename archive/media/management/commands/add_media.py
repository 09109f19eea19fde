from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.console import ArchiveCommand, Outcome, open_input
from archive.jobs.kinds import Progress
from archive.jobs.models import Job
from archive.jobs.running import finish_job
from archive.marc.received import clean_text
from archive.media.api import MediaFileSerializer
from archive.media.attaching import attach_media
from archive.media.models import MediaFile
from archive.notation.lengths import Length
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program


class Command(ArchiveCommand):
    help = gettext_noop("Attach a video or sound file to a program, and measure it.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("number", help=_("The program's 001."))
        parser.add_argument("file", type=Path, help=_("The file. It is copied, never changed."))
        parser.add_argument(
            "--wait", action="store_true", help=_("Measure it now, with or without a server.")
        )

    def run(self, **options: Any) -> Outcome:
        number, path = clean_text(options["number"]), options["file"]
        program = Program.objects.filter(number=number).first()
        if program is None:
            raise ArchiveError(Message("No program has the number %(number)s.", number=number))
        with open_input(path) as file, self.progress(_("Copying")) as progress:
            media, job = attach_media(program, path.name, _chunks(file, path, progress))
        if options["wait"]:
            with self.progress(_("Measure media")) as progress:
                finish_job(job, progress)
        media = MediaFile.objects.get(pk=media.pk)

        failed = job.status == Job.Status.FAILED
        data = {**MediaFileSerializer(media).data, "shots": []}
        if failed:
            data |= {"status": MediaFile.Status.FAILED, "warnings": [job.error_text]}
        if job.is_pending:
            summary = _("Queued. The server measures it as soon as it runs.")
        elif media.duration_seconds:
            summary = f"{media.get_status_display()} {Length.of(media.duration_seconds)}"
        else:
            summary = media.get_status_display()
        return Outcome(
            data, [f"{media.name}: {summary}", *data["warnings"]], int(failed or media.damaged)
        )


def _chunks(file: BinaryIO, path: Path, progress: Progress) -> Iterator[bytes]:
    size, done = path.stat().st_size, 0
    while chunk := file.read(1 << 20):
        done += len(chunk)
        progress(done / max(size, done))
        yield chunk
