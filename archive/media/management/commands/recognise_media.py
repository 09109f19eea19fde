"""The command that asks for machine text for many files."""

from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.jobs.running import finish_job
from archive.media.models import MediaFile
from archive.media.recognition.asking import RECOGNISERS
from archive.notation.messages import ArchiveError, Message
from archive.programs.search.query import Search


class Command(ArchiveCommand):
    help = gettext_noop("Read the screen or transcribe the speech of the files that are new.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--read-screen", action="store_true", help=_("Read the text in the picture.")
        )
        parser.add_argument("--transcribe", action="store_true", help=_("Write down what is said."))
        parser.add_argument("--query", default="", help=_("Only programs that this search finds."))
        parser.add_argument(
            "--again",
            action="store_true",
            help=_("Also those that are done. Corrections are kept."),
        )
        parser.add_argument(
            "--wait", action="store_true", help=_("Do the work now, with or without a server.")
        )

    def run(self, **options: Any) -> CommandResult:
        chosen = [recogniser for name, recogniser in RECOGNISERS.items() if options[name]]
        if not chosen:
            raise ArchiveError(Message("Give --read-screen, --transcribe or both."))
        for recogniser in chosen:
            recogniser.extra.require()
        files = MediaFile.objects.all()
        if options["query"]:
            files = files.filter(program__in=Search(options["query"]).programs().values("pk"))

        queued = sum(each.request_many(files, again=options["again"]) for each in chosen)
        failures = []
        for recogniser in chosen if options["wait"] else []:
            jobs = recogniser.pending_jobs().filter(object_id__in=files.values("pk"))
            for job in list(jobs.order_by("pk")):
                with self.progress(job.subject) as progress:
                    finish_job(job, progress)
                if job.error:
                    failures.append(f"{job.subject}: {job.error_text}")
        lines = [_("Files queued: %(count)s.") % {"count": queued}, *failures]
        return CommandResult({"queued": queued, "failures": failures}, lines, 1 if failures else 0)
