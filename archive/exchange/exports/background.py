"""Exports that are made in the background and kept for a week."""

from collections.abc import Sequence
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop

from archive.exchange.exports.options import ExportOptions, export_for
from archive.exchange.exports.writing import Export
from archive.exchange.models import ExportFile
from archive.jobs.kinds import JobKind, Progress
from archive.jobs.queueing import queue_job
from archive.marc.problems import Problem
from archive.media.files.storage import producing, remove_leftovers
from archive.programs.admin.search import selected_programs

EXPORT = "export"
_KEPT_FOR = timedelta(days=7)
# Of those that were rejected, and again of those that were shortened.
_MOST_PROGRAMS_LISTED = 1000


@transaction.atomic
def queue_export(
    author: User, name: str, selection: Sequence[Sequence[str]], options: ExportOptions
) -> ExportFile:
    """Queue a job that writes a file of this name, and return the entry that will describe it.

    ``selection`` is a ``Selection.carried``. The programs are looked up only when the job runs.
    """
    file = ExportFile.objects.create(author=author, name=name, selection=selection, options=options)
    queue_job(EXPORT, file.pk, name)
    return file


def _write_file(file_id: int, progress: Progress) -> None:
    file = ExportFile.objects.filter(pk=file_id).first()
    if file is None:
        return
    programs = selected_programs(file.selection)
    export = export_for(file.author, programs, file.options)
    total = max(1, programs.count())

    remove_leftovers(file.location)
    with producing(file.location) as unfinished, unfinished.open("wb") as output:
        for data in export:
            output.write(data)
            progress(export.written / total)

    file.problems = [problem.to_json() for problem in _problems_of(export)]
    file.written = export.written
    file.save()


def _problems_of(export: Export) -> list[Problem]:
    listed = export.rejections[:_MOST_PROGRAMS_LISTED] + export.shortened[:_MOST_PROGRAMS_LISTED]
    named = [Problem(each.message, each.problem.field, each.problem.level) for each in listed]
    return named + export.remarks


def remove_old_exports() -> None:
    """Delete the exports that were asked for over a week ago, with their files."""
    for file in ExportFile.objects.filter(created_at__lt=timezone.now() - _KEPT_FOR):
        file.location.unlink(missing_ok=True)
        file.delete()


EXPORT_JOB = JobKind(
    name=EXPORT,
    label=gettext_noop("Export"),
    permission="programs.import_program",
    run=_write_file,
    at_once=1,
    is_cancellable=True,
)
