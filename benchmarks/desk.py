"""Times the pages of a very long program, and holds what the other benchmarks share.

Usage: python -m benchmarks.desk. It works in a scratch catalog.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import django

PAGE = "/admin/programs/program/"
MANAGE = (sys.executable, str(Path(__file__).parent.parent / "manage.py"))


def long_record() -> str:
    shots = "".join(
        f"968 ##$a镜头{n}$d{n}秒-{n + 1}秒$f远景，晨雾中的桥头堡\n" for n in range(2000)
    )
    days = (f"{1990 + n // 300}{n // 25 % 12 + 1:02}{n % 25 + 1:02}" for n in range(5000))
    return (
        f"001 LONG\n200 1#$a常播\n961 ##{''.join(f'$d{day}200000$e一套' for day in days)}\n{shots}"
    )


def report(label: str, work: Callable[[], object], repeats: int = 1) -> None:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    print(f"{label:44} {statistics.median(times):8.3f} s")


def command(*arguments: object) -> bytes:
    return subprocess.run([*MANAGE, *map(str, arguments)], check=True, capture_output=True).stdout


def logged_in_client() -> Any:
    from django.contrib.auth.models import User
    from django.test import Client

    client = Client(headers={"Host": "localhost"})
    user = User.objects.get(username="bench")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return client


def time_pages() -> None:
    from archive.programs.models import Program

    client = logged_in_client()

    def get(url: str, **query: str) -> Any:
        response = client.get(url, query)
        assert response.status_code == 200
        return response

    program = Program.objects.get(number="LONG")
    for tab in ("", "change/", "rows/shots/", "rows/airings/", "marc/"):
        report(f"long program: open /{tab}", partial(get, f"{PAGE}{program.pk}/{tab}"), 5)

    def save() -> None:
        program.refresh_from_db()
        seen = f'{{"id": {program.title_rows.get().pk}}}'
        form = {
            "revision": program.revision,
            "titles-0-seen": seen,
            "titles-0-title": program.title + "又",
        }
        assert client.post(f"{PAGE}{program.pk}/change/", form).status_code == 302

    report("long program: save a new title", save, 5)
    report("long program: open /history/", partial(get, f"{PAGE}{program.pk}/history/"), 5)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(ARCHIVE_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        command("add_user", "bench", "--role", "archivist")
        Path(folder, "long.txt").write_text(long_record(), encoding="utf-8")
        command("import_marc", Path(folder, "long.txt"))
        time_pages()


if __name__ == "__main__":
    main()
