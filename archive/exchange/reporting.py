"""Problems as commands print them."""

from collections.abc import Mapping
from typing import Any

from archive.exchange.models import ImportProblem

# Of each level. A report of millions would only fill memory.
MOST_REPORTED = 10_000


def problem_line(problem: Mapping[str, Any]) -> str:
    record = f"#{problem['record']} ({problem['place']})" if problem["record"] else ""
    rule = f"[{problem['rule']}]" if problem.get("rule") else ""
    where = filter(None, [problem.get("file"), record, problem["number"], problem["field"], rule])
    fix = f" → {problem['fix']}" if problem.get("fix") else ""
    level = ImportProblem.Level(problem["level"]).label
    return f"{level} {' '.join(where)}: {problem['message']}{fix}"
