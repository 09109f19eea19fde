from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.exchange.exporting import PROFILES, Export
from archive.jobs.console import ArchiveCommand, Outcome, replacing
from archive.marc.charsets import OUTPUT_ENCODINGS
from archive.marc.writing import FORMS
from archive.programs.search.query import Search


class Command(ArchiveCommand):
    help = gettext_noop("Export records, in the order they entered the catalog.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--output", required=True, type=Path, metavar="FILE")
        parser.add_argument("--format", choices=FORMS, default=FORMS[0])
        parser.add_argument("--encoding", choices=OUTPUT_ENCODINGS, default="utf-8", type=str.lower)
        parser.add_argument(
            "--profile",
            choices=PROFILES,
            default=PROFILES[0],
            help=_("“partner” leaves out purchase amounts, reviews, shelf marks and local fields."),
        )
        parser.add_argument(
            "--query", default="", help=_("Words that must all occur in the record.")
        )

    def run(self, **options: Any) -> Outcome:
        programs = Search(options["query"]).programs()
        export = Export(programs, options["format"], options["encoding"], options["profile"])
        total = max(1, programs.count())
        with replacing(options["output"]) as file, self.progress(_("Exporting")) as progress:
            for data in export:
                file.write(data)
                if export.written % 1000 == 0:
                    progress(export.written / total)

        problems = [
            {
                "record": rejection.position,
                "number": rejection.number,
                "field": rejection.problem.field,
                "level": "error",
                "message": rejection.message.render(_),
            }
            for rejection in export.rejections
        ]
        counts = {"written": export.written, "rejected": len(problems)}
        lines = [str(problem["message"]) for problem in problems]
        lines.append(_("Written %(written)s, rejected %(rejected)s.") % counts)
        return Outcome({**counts, "problems": problems}, lines, int(bool(problems)))
