"""Times an import, an export, searches, and the pages of a very long program.

Usage: python benchmarks/desk.py [PROGRAMS]. It works in a scratch catalog, on SQLite unless
ARCHIVE_DATABASE_URL names an empty database.
"""

import io
import os
import random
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

# The first level of GB 2312, drawn so that a few characters are common and most are rare.
HANZI = [bytes([0xB0 + n // 94, 0xA1 + n % 94]).decode("gb2312") for n in range(3755)]
WEIGHTS = [sum(1 / (k + 10) for k in range(n + 1)) for n in range(len(HANZI))]
PAGE = "/admin/programs/program/"


def invented_record(number: int, chance: random.Random) -> str:
    def words(count: int) -> str:
        return "".join(chance.choices(HANZI, cum_weights=WEIGHTS, k=count))

    year = chance.randint(1990, 2025)
    return f"""LDR 00000ngm0#2200000###450#
001 21{year}{number:06}
100 ##$a{year}0702d{year}####em#y0chiy50######ea
115 ##$ac026bahoxbxb###czxxc
200 1#$a{words(7)}$b录像制品$f{words(3)}编导
205 ##$a自制$b播出版
307 ##$aBetacam SP
330 ##$a{words(90)}
606 0#$a{words(4)}$y{words(2)}
701 #0$a{HANZI[chance.randrange(50)]}{HANZI[chance.randrange(80)]}$4编导
801 #0$aCN$bBENCH$c{year}0702
960 ##$a专题$d00:25:{chance.randrange(60):02}$e栏目{chance.randrange(40)}
961 ##$a{year}07{chance.randint(10, 28)}193000$b一套$d{year}0801013000$e二套
962 ##$a审查人$b{year}0620$c同意播出
968 ##$a{words(5)}$d00:00:00-00:01:12$f{words(20)}
968 ##$a{words(5)}$d00:01:12-00:06:40$f{words(20)}

"""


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


def command(*arguments: object) -> None:
    manage = Path(__file__).parent.parent / "manage.py"
    subprocess.run([sys.executable, manage, *map(str, arguments)], check=True, capture_output=True)


def time_files(folder: Path, count: int) -> None:
    from archive.marc.reading import read_records
    from archive.marc.records import pack
    from archive.marc.writing import Writer

    chance, writer, path = random.Random(1), Writer(), folder / "records.iso"
    text = "".join(invented_record(number, chance) for number in range(count))
    records = (received.record for received in read_records(io.BytesIO(text.encode())))
    path.write_bytes(b"".join(writer.encode(pack(record)) for record in records if record))
    command("add_user", "bench", "--role", "archivist")
    with path.open("rb") as file:
        report(
            f"pymarc reads {count:,}",
            lambda: sum(1 for _ in pymarc.MARCReader(file, force_utf8=True)),
        )
    report("import_marc", partial(command, "import_marc", path))
    report("export_marc", partial(command, "export_marc", "--output", folder / "out.iso"))
    (folder / "long.txt").write_text(long_record(), encoding="utf-8")
    command("import_marc", folder / "long.txt")


def time_pages() -> None:
    from django.contrib.auth.models import User
    from django.test import Client

    from archive.programs.models import Program

    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.get(), "django.contrib.auth.backends.ModelBackend")

    def get(url: str, **query: str) -> Any:
        response = client.get(url, query)
        assert response.status_code == 200
        return response

    rare = Program.objects.order_by("pk")[0].title[:4]
    for label, query in [
        ("rare", rare),
        ("common", "专题"),
        ("one character", HANZI[0]),
        ("pinyin", "bai"),
    ]:
        report(f"search page with facets: {label}", partial(get, PAGE, q=query), 5)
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
        time_files(Path(folder), int(sys.argv[1]) if sys.argv[1:] else 20_000)
        time_pages()


if __name__ == "__main__":
    main()
