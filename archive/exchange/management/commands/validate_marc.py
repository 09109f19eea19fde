"""The ``validate_marc`` command."""

from argparse import ArgumentParser
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.exchange.imports.converting import convert, mark_as_ours
from archive.exchange.imports.reporting import MOST_REPORTED, ReportedProblem, problem_line
from archive.exchange.models import ImportBatch
from archive.jobs.command_files import open_input
from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.marc.problems import Problem
from archive.marc.reading import read_records
from archive.marc.received import Received
from archive.marc.records import control_value
from archive.marc.rules import RULE_SETS, validate
from archive.notation.messages import Message
from archive.programs.station_settings import default_rules


class _NotChosen(str):
    """The default of ``--rules``. The station's own choice can be read only once tables exist."""


class Command(ArchiveCommand):
    """Reports what is wrong with each record of a file. The status is 1 if there is an error."""

    help = gettext_noop("Check a file of records against a set of rules. Nothing is stored.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--rules", choices=list(RULE_SETS), default=_NotChosen(settings.ARCHIVE_RULES)
        )
        parser.add_argument("--encoding", help=_("Normally told from the content."))

    def run(self, **options: Any) -> CommandResult:
        path = options["file"]
        rules = default_rules() if isinstance(options["rules"], _NotChosen) else options["rules"]
        problems = []
        counts = {"read": 0, "error": 0, "warning": 0}
        with open_input(path) as file, self.progress(path.name) as progress:
            size = path.stat().st_size
            for received in read_records(file, options["encoding"]):
                counts["read"] += 1
                # Checking may reject the record, and its number would then be lost.
                number = control_value(received.record, "001") if received.record else ""
                for finding in _check(received, rules):
                    counts[finding.level] += 1
                    if counts[finding.level] <= MOST_REPORTED:
                        problems.append(_as_reported(finding, received, number))
                progress(file.tell() / size if size else 0)

        lines = [problem_line(problem) for problem in problems]
        lines.append(_("Read %(read)s; errors %(error)s, warnings %(warning)s.") % counts)
        data = {"read": counts["read"], "problems": problems}
        return CommandResult(data, lines, status=1 if counts["error"] else 0)


def _check(received: Received, rules: str) -> list[Problem]:
    """Return the faults in the record's structure, and then what the rules find."""
    # The rules are for CNMARC. Under this profile, MARC 21 is rejected rather than converted.
    convert(received, ImportBatch.Profile.NANJING)
    mark_as_ours(received)
    if received.record is None:
        fix = Message("Export the record again from the system that made it.")
        return [replace(problem, rule="structure", fix=fix) for problem in received.problems]
    # What the reader has mended is only a warning to an import, but it is an error in the file.
    fix = Message("Importing the record mends this.")
    mended = [
        replace(problem, level="error", rule="structure", fix=fix) for problem in received.problems
    ]
    return mended + validate(received.record, rules, timezone.get_default_timezone())


def _as_reported(finding: Problem, received: Received, number: str) -> ReportedProblem:
    texts = finding.render(_)
    return {
        "record": received.position,
        "place": received.place.render(_),
        "number": number,
        "field": texts["field"],
        "level": texts["level"],
        "rule": texts["rule"],
        "message": texts["message"],
        "fix": texts["fix"],
    }
