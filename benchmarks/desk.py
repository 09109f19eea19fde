"""Times the pages of a very long program, and holds what the other benchmarks share.

Usage: python -m benchmarks.desk. It works in a scratch catalog.
"""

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

# The first level of GB 2312, drawn so that a few characters are common and most are rare.
HANZI = [bytes([0xB0 + n // 94, 0xA1 + n % 94]).decode("gb2312") for n in range(3755)]
WEIGHTS = [sum(1 / (k + 10) for k in range(n + 1)) for n in range(len(HANZI))]
PAGE = "/admin/programs/program/"


def invented_record(number: int, chance: random.Random) -> str:
    def words(count: int) -> str:
        return "".join(chance.choices(HANZI, cum_weights=WEIGHTS, k=count))

    def slot() -> str:
        day = f"{year}{chance.randint(1, 12):02}{chance.randint(1, 28):02}"
        return f"{day}{chance.randint(6, 23):02}{chance.choice(('00', '30'))}00"

    # A larger station has more channels, not more programs in one slot.
    year, channel = chance.randint(1990, 2025), f"频道{number // 20_000 + 1}"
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
961 ##$a{min(times := (slot(), slot()))}$b{channel}$d{max(times)}$e{channel}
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
