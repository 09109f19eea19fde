"""Times the commonest questions to a catalog that benchmarks.scale has made.

Usage: python -m benchmarks.questions FOLDER. Pages are timed whole, in the server, with no browser.
"""

import os
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

import django

from benchmarks.desk import PAGE, logged_in_client
from benchmarks.records import HANZI

Request = tuple[str, dict[str, Any]]


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def slowest(requests: Sequence[Request]) -> float:
    """The 95th percentile of 40, taking the requests in turn after each has run once."""
    client = logged_in_client()
    for request in requests:
        assert client.get(*request).status_code == 200, request
    times = [milliseconds(partial(client.get, *requests[n % len(requests)])) for n in range(40)]
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def time_searches() -> None:
    from django.db.models import Q

    from archive.notation.pinyin import syllables
    from archive.programs.models import Program, SearchEntry
    from archive.programs.search.query import Search
    from archive.programs.search.text import PARTS

    titles = list(Program.objects.order_by("pk").values_list("title", flat=True)[:5])
    spelled = list(map(syllables, titles))
    kinds = {
        "rare": [title[: 3 + n] for n, title in enumerate(titles)],
        "common": ["专题", "新闻", "录像制品", "编导", HANZI[0] + HANZI[1]],
        "one character": [HANZI[rank] for rank in (0, 10, 100, 1000, 3000)],
        "pinyin": [
            *("".join(spelled[n][: n + 2]) for n in range(3)),
            "".join(syllable[0] for syllable in spelled[3][:4]),
            "wang",
        ],
    }
    for label, queries in kinds.items():
        scans = []
        for query in queries:
            holds = Q(*((f"{part}__icontains", query) for part in PARTS), _connector=Q.OR)
            scans.append(milliseconds(SearchEntry.objects.filter(holds).count))
            assert Search(query).count, query
        taken, scan = slowest([(PAGE, {"q": query}) for query in queries]), statistics.mean(scans)
        print(f"search, {label:20} {taken:6.0f} ms, icontains {scan:.0f} ms, {scan / taken:.1f} ×")


def time_pages() -> None:
    from django.core import signing

    from archive.exchange.oai.listing import PAGE_SIZE, Listing
    from archive.programs.models import Program

    slot = {"channel": "频道1", "at": "2025-07-15T19:31"}
    before = Program.objects.order_by("-updated_at", "-pk")[PAGE_SIZE]
    last_page = Listing("marcxchange", after=before.updated_at.isoformat(), after_id=before.pk)
    token = signing.dumps(asdict(last_page), salt="oai")
    narrowed = {"q": "专题", "year": "2025", "channel": "频道1"}
    pages: dict[str, list[Request]] = {
        "search, no words": [(PAGE, {})],
        "search, narrowed": [(PAGE, narrowed)],
        "search, sorted": [(PAGE, {"q": "专题", "sort": s}) for s in ("-date", "length", "pinyin")],
        "at": [("/api/v1/airings/", slot)],
        "a day's grid": [("/admin/broadcast/airing/grid/", {"date": "2025-07-15"})],
        "candidates": [("/api/v1/candidates/", {"seconds": 1530, **slot})],
        "a program's page": [(f"{PAGE}{before.pk}/", {})],
        "the last OAI page": [("/oai", {"verb": "ListRecords", "resumptionToken": token})],
        "the home page": [("/admin/", {})],
    }
    for label, requests in pages.items():
        print(f"{label:28} {slowest(requests):6.0f} ms")


def main() -> None:
    os.environ.update(ARCHIVE_DATA_DIR=sys.argv[1], DJANGO_SETTINGS_MODULE="config.settings")
    django.setup()
    time_searches()
    time_pages()


if __name__ == "__main__":
    main()
