"""Times importing and undoing thousands of airings of one promo, and measures the disk they take.

Usage: python -m benchmarks.promo. Each run has an empty SQLite catalog of its own, and Python's
start-up is not counted. It fails if 5,000 airings cost more than 15 times what 500 do.
"""

import io
import json
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import scratch_catalog, seconds_taken

_SIZES = (500, 5000)
_MOST_TIMES = 15
_RECORD = """LDR 00000ngm0#2200000###450#
001 PROMO
200 1#$a台庆宣传片
205 ##$a购买
960 ##$d00:01:00
962 ##$c同意播出
"""


class Case(NamedTuple):
    """When the airings lie, whether they are planned first, and whether their lengths differ."""

    year: int
    has_plan: bool = False
    has_own_lengths: bool = False


_CASES = {
    "aired": Case(2020),
    "planned": Case(2040),
    "as-run of a plan": Case(2020, has_plan=True),
    "many lengths": Case(2020, has_own_lengths=True),
}


def write_schedule(path: Path, count: int, case: Case, *, is_plan: bool = False) -> Path:
    """Write a promo every half hour. A log runs three seconds behind its plan."""
    lines = ["播出时间,频道,节目名称,时长,状态"]
    first = datetime(case.year, 1, 1, 6, 0, 0 if is_plan else 3)
    for number in range(count):
        start = first + timedelta(minutes=30 * number)
        seconds, frames = divmod(number % 1250, 25) if case.has_own_lengths else (0, 0)
        status = "计划播出" if is_plan else ""
        lines.append(f"{start},一套,台庆宣传片,00:01:{seconds:02}:{frames:02},{status}")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def run(*arguments: object) -> dict[str, int]:
    """Run a command within this process, and return what it reports."""
    from django.core.management import call_command

    output = io.StringIO()
    call_command(*map(str, arguments), "--json", stdout=output)
    report: dict[str, int] = json.loads(output.getvalue())
    return report


def used_bytes() -> int:
    """Return the size of the database without its free pages."""
    from django.db import connection

    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT (page_count - freelist_count) * page_size"
            " FROM pragma_page_count, pragma_freelist_count, pragma_page_size"
        )
        return int(cursor.fetchone()[0])


def measure(name: str, count: int) -> dict[str, float]:
    """Return the seconds and the kilobytes that the import and its undo take."""
    case = _CASES[name]
    with scratch_catalog() as folder:
        from archive.broadcast.models import Airing, Licence
        from archive.programs.models import Program

        (folder / "promo.txt").write_text(_RECORD, encoding="utf-8")
        run("import_marc", folder / "promo.txt")
        Licence.objects.create(program=Program.objects.get(), starts_on="2000-01-01", runs=10_000)
        # A first small import loads the modules that the timed one needs.
        run("import_schedule", write_schedule(folder / "first.csv", 1, Case(2010)))
        if case.has_plan:
            run("import_schedule", write_schedule(folder / "plan.csv", count, case, is_plan=True))
        path = write_schedule(folder / "timed.csv", count, case)

        report: dict[str, int] = {}
        empty = used_bytes()
        importing = seconds_taken(lambda: report.update(run("import_schedule", path)))
        imported = used_bytes()
        assert Airing.objects.filter(program__number="PROMO").count() == count + 1
        assert report["updated" if case.has_plan else "created"] == count
        undoing = seconds_taken(lambda: report.update(run("undo_import", report["batch"])))
        assert report["reverted"] == count
        return {"import s": importing, "undo s": undoing, "disk KB": (imported - empty) / 1024}


def main() -> None:
    if sys.argv[1:]:
        print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
        return
    worst = 0.0
    for name in _CASES:
        # Django can open only one catalog in a process.
        line = [sys.executable, "-m", "benchmarks.promo", name]
        few, many = (json.loads(subprocess.check_output([*line, str(size)])) for size in _SIZES)
        for key in few:
            ratio = many[key] / few[key]
            worst = max(worst, ratio)
            print(f"{name:18} {key:9} {few[key]:9.2f} {many[key]:9.2f} {ratio:5.1f}×", flush=True)
    sys.exit(worst > _MOST_TIMES)


if __name__ == "__main__":
    main()
