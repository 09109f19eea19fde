"""The command that checks the media files whose proxies were made without a check."""

from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.jobs.running import finish_job
from archive.media.quality.earlier import request_check, unchecked_files


class Command(ArchiveCommand):
    help = gettext_noop("Find bars, black, silence, freezes and loudness in unchecked files.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--wait", action="store_true", help=_("Do the work now, with or without a server.")
        )

    def run(self, **options: Any) -> CommandResult:
        files = list(unchecked_files().select_related("program").order_by("pk"))
        checked = 0
        problems = []
        for media in files:
            job = request_check(media, is_backlog=not options["wait"])
            if not options["wait"]:
                continue
            with self.progress(media.name) as progress:
                finish_job(job, progress)
            if job.status == job.Status.DONE:
                checked += 1
            else:
                problems.append(f"{media.subject}: {job.error_text or job.get_status_display()}")

        queued = 0 if options["wait"] else len(files)
        data = {"queued": queued, "checked": checked, "problems": problems}
        summary = _("Files queued: %(queued)s. Files checked: %(checked)s.") % data
        return CommandResult(data, [summary, *problems], 1 if problems else 0)
