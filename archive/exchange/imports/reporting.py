"""An import's counts and problems, as the commands print them."""

from collections import Counter
from collections.abc import Sequence
from typing import NotRequired, TypedDict

from django.utils.translation import gettext as _

from archive.exchange.imports.batches import BatchRun
from archive.exchange.models import COUNTS, ImportBatch, ImportProblem
from archive.jobs.commands import CommandResult

# Of each level. A report of millions would only fill memory.
MOST_REPORTED = 10_000
_MOST_PRINTED = 200


class ReportedProblem(TypedDict):
    """One problem as ``--json`` gives it. Only validating a file gives a ``rule`` and a ``fix``."""

    file: NotRequired[str]
    # The record's position in the file, or ``None`` for a problem with the whole file.
    record: int | None
    place: str
    number: str
    field: str
    level: str
    rule: NotRequired[str]
    message: str
    fix: NotRequired[str]


def problem_line(problem: ReportedProblem) -> str:
    """Return the problem as a line such as ``Warning a.txt #3 (line 40) X9 961$a: …``."""
    where = [problem.get("file", "")]
    if problem["record"]:
        where.append(f"#{problem['record']} ({problem['place']})")
    elif problem["place"]:
        where.append(f"({problem['place']})")
    where += [problem["number"], problem["field"]]
    if rule := problem.get("rule"):
        where.append(f"[{rule}]")

    level = ImportProblem.Level(problem["level"]).label
    location = " ".join(part for part in where if part)
    line = f"{level} {location}: {problem['message']}"
    if fix := problem.get("fix"):
        line += f" → {fix}"
    return line


def batch_outcome(run: BatchRun) -> CommandResult:
    """Return a command's result for a finished run. Its status is 1 if anything was rejected."""
    batch = run.batch
    problems = [_as_reported(problem) for problem in _first_problems(run)]
    counts = {name: getattr(batch, name) for name in COUNTS}
    return CommandResult(
        data={"batch": batch.pk, **counts, "problems": problems},
        lines=_problem_lines(problems) + _summary_lines(run),
        status=1 if batch.rejected else 0,
    )


def _first_problems(run: BatchRun) -> list[ImportProblem]:
    """Return errors and then warnings. Each has its own limit, so neither crowds out the other."""
    seen: Counter[str] = Counter()
    errors, warnings = [], []
    for problem in run.problems():
        seen[problem.level] += 1
        if seen[problem.level] > MOST_REPORTED:
            continue
        if problem.level == ImportProblem.Level.ERROR:
            errors.append(problem)
        else:
            warnings.append(problem)
    if run.batch.kind == ImportBatch.Kind.SCHEDULE:
        # A schedule's rows are not imported in their order.
        for problems in (errors, warnings):
            problems.sort(key=lambda problem: problem.record or 0)
    return errors + warnings


def _as_reported(problem: ImportProblem) -> ReportedProblem:
    return {
        "file": problem.file,
        "record": problem.record,
        "place": problem.place_text,
        "number": problem.number,
        "field": problem.field,
        "level": problem.level,
        "message": str(problem),
    }


def _problem_lines(problems: Sequence[ReportedProblem]) -> list[str]:
    lines = [problem_line(problem) for problem in problems[:_MOST_PRINTED]]
    if len(problems) > _MOST_PRINTED:
        lines.append(_("There are more problems; see --json or the import's page in the admin."))
    return lines


def _summary_lines(run: BatchRun) -> list[str]:
    batch = run.batch
    lines = [", ".join(f"{label} {count}" for label, count in batch.counts)]
    if run.is_dry:
        lines.append(_("This was a dry run; nothing was stored."))
    elif batch.created or batch.updated or batch.layout.get("left_over", {}).get("removed"):
        lines.append(_("To take it back: undo_import %(number)s") % {"number": batch.pk})
    return lines
