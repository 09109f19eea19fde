"""Times bulk work and the commonest questions on a large catalog, each beside its baseline.

Usage: python -m benchmarks.scale [PROGRAMS]. It works in a scratch catalog, on SQLite unless
ARCHIVE_DATABASE_URL names an empty database. Memory is measured on Linux.
"""

import io
import os
import random
import shutil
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
import pymarc

from benchmarks.desk import HANZI, PAGE, command, invented_record


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def process(label: str, baseline: float, *arguments: object) -> None:
    start = time.perf_counter()
    child = subprocess.Popen(list(map(str, arguments)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, label
    taken = time.perf_counter() - start
    print(f"{label:28} {taken:8.2f} s, {taken / baseline:.2f} × pymarc, {usage.ru_maxrss >> 10} MB")


def write_records(path: Path, count: int) -> None:
    from archive.marc.reading import read_records
    from archive.marc.records import pack
    from archive.marc.writing import Writer

    chance, writer = random.Random(1), Writer()
    with path.open("wb") as file:
        for start in range(0, count, 1000):
            numbers = range(start, min(count, start + 1000))
            text = "".join(invented_record(number, chance) for number in numbers)
            records = (received.record for received in read_records(io.BytesIO(text.encode())))
            file.writelines(writer.encode(pack(record)) for record in records if record)


def time_files(folder: Path, count: int) -> None:
    write_records(path := folder / "records.iso", count)
    with path.open("rb") as file:
        baseline = seconds(lambda: sum(1 for _ in pymarc.MARCReader(file, force_utf8=True)))
    print(
        f"pymarc reads {count:,} records of {path.stat().st_size // count} bytes: {baseline:.2f} s"
    )
    manage = (sys.executable, Path(__file__).parent.parent / "manage.py")
    process("import_marc", baseline, *manage, "import_marc", path)
    process("export_marc", baseline, *manage, "export_marc", "--output", folder / "out.iso")
    if shutil.which("yaz-marcdump"):
        process("yaz-marcdump -o marc", baseline, "yaz-marcdump", "-o", "marc", path)


def time_questions() -> None:
    from django.contrib.auth.models import User
    from django.db.models import Q
    from django.test import Client

    from archive.programs.models import Program, SearchEntry
    from archive.programs.search.text import PARTS

    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.get(), "django.contrib.auth.backends.ModelBackend")

    def slowest(url: str, **query: Any) -> float:
        """The 95th percentile of 20, in milliseconds, after one to warm up."""
        assert client.get(url, query).status_code == 200
        times = [seconds(partial(client.get, url, query)) for _ in range(20)]
        return 1000 * statistics.quantiles(times, n=20, method="inclusive")[-1]

    first = Program.objects.order_by("pk")[0]
    queries = {
        "rare": first.title[:4],
        "common": "专题",
        "one character": HANZI[0],
        "pinyin": "bai",
    }
    for label, query in queries.items():
        holds = Q(*((f"{part}__icontains", query) for part in PARTS), _connector=Q.OR)
        scan = 1000 * seconds(SearchEntry.objects.filter(holds).count)
        print(f"search, {label:20} {slowest(PAGE, q=query):8.0f} ms, icontains {scan:.0f} ms")
    slot = {"channel": "频道1", "at": "2000-07-15T19:40"}
    latest = Program.objects.latest("updated_at").updated_at
    since = {"from": f"{latest:%Y-%m-%dT%H:%M:%SZ}", "metadataPrefix": "marcxchange"}
    for label, taken in {
        "at": slowest("/api/v1/airings/", **slot),
        "a day's grid": slowest("/admin/broadcast/airing/grid/", date="2000-07-15"),
        "candidates": slowest("/api/v1/candidates/", seconds=1530, **slot),
        "a program's page": slowest(f"{PAGE}{first.pk}/"),
        "OAI, 200 latest records": slowest("/oai", verb="ListRecords", **since),
    }.items():
        print(f"{label:28} {taken:8.0f} ms")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(ARCHIVE_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="config.settings")
        django.setup()
        command("add_user", "bench", "--role", "archivist")
        time_files(Path(folder), int(sys.argv[1]) if sys.argv[1:] else 100_000)
        time_questions()


if __name__ == "__main__":
    main()
