from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.exchange.importing import Importer
from archive.exchange.models import COUNTS, ImportBatch, ImportProblem
from archive.exchange.reporting import MOST_REPORTED, problem_line
from archive.jobs.console import ArchiveCommand, Outcome, open_input
from archive.marc.charsets import encoding_named
from archive.marc.problems import NotMarcError
from archive.marc.received import clean_text
from archive.notation.messages import Message

_MOST_PRINTED = 200


class Command(ArchiveCommand):
    help = gettext_noop("Import records from ISO 2709, XML, JSON or text files.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--encoding", help=_("Normally told from the content."))
        parser.add_argument(
            "--profile",
            choices=ImportBatch.Profile.values,
            default="auto",
            help=_("Only “nanjing” reads 015 and 96x. “auto” decides for each record."),
        )
        parser.add_argument(
            "--on-match",
            choices=ImportBatch.OnMatch.values,
            default="skip",
            help=_("What to do with a record that differs from its program in the catalog."),
        )
        parser.add_argument("--dry-run", action="store_true", help=_("Report, but store nothing."))

    def run(self, **options: Any) -> Outcome:
        paths: list[Path] = options["files"]
        for path in paths:
            if not path.is_fifo():
                open_input(path).close()
        batch = ImportBatch(
            name=clean_text(paths[0].name) + (f" (+{len(paths) - 1})" if paths[1:] else ""),
            encoding=encoding_named(options["encoding"]) if options["encoding"] else "",
            profile=options["profile"],
            on_match=options["on_match"],
        )
        if not options["dry_run"]:
            batch.save()
        importer, refusals = Importer(batch), []
        for path in paths:
            try:
                with open_input(path) as file, self.progress(path.name) as progress:
                    importer.import_file(file, path.name, progress)
            except NotMarcError as error:
                refusals.append(Message("%(name)s: %(cause)s", name=path.name, cause=error.message))
                importer.refuse_file(path.name, error.message)
        importer.finish()

        problems = list(map(_as_json, _first_problems(importer)))
        data = {
            "batch": batch.pk,
            **{name: getattr(batch, name) for name in COUNTS},
            "problems": problems,
        }
        if len(refusals) == len(paths) == 1:
            if batch.pk:
                batch.delete()
            return self.failure(refusals[0].render(_), data | {"batch": None})
        lines = [problem_line(problem) for problem in problems[:_MOST_PRINTED]]
        if len(problems) > _MOST_PRINTED:
            lines.append(
                _("There are more problems; see --json or the import's page in the admin.")
            )
        lines.append(", ".join(f"{label} {count}" for label, count in batch.counts))
        if options["dry_run"]:
            lines.append(_("This was a dry run; nothing was stored."))
        elif batch.created or batch.updated:
            lines.append(_("To take it back: undo_import %(number)s") % {"number": batch.pk})
        status = 2 if len(refusals) == len(paths) else int(bool(batch.rejected or refusals))
        return Outcome(data, lines, status)


def _first_problems(importer: Importer) -> list[ImportProblem]:
    """Up to the limit of each level, so that warnings cannot crowd out an error."""
    room = dict.fromkeys(ImportProblem.Level.values, MOST_REPORTED)
    problems = []
    for problem in importer.problems():
        room[problem.level] -= 1
        if room[problem.level] >= 0:
            problems.append(problem)
    return sorted(problems, key=lambda problem: problem.level != "error")


def _as_json(problem: ImportProblem) -> dict[str, Any]:
    return {
        "file": problem.file,
        "record": problem.record,
        "place": problem.place_text,
        "number": problem.number,
        "field": problem.field,
        "level": problem.level,
        "message": str(problem),
    }
