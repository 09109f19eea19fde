"""Twenty readers and three editors use a running server while a file is imported.

Usage: python -m benchmarks.crowd [RECORDS]. It works in a scratch catalog, on SQLite unless
ARCHIVE_DATABASE_URL names an empty database. It fails on any error or lost edit.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import httpx

from benchmarks.desk import MANAGE, command
from benchmarks.records import HANZI, invented_records

READERS, EDITORS = 20, 3
# The editors share so few programs that they often collide.
CONTESTED = 2
_AT_FIRST = 1000


@dataclass
class Crowd:
    """Each person waits about a second between requests, for as long as the import runs."""

    client: httpx.Client
    importing: subprocess.Popen[bytes]
    seconds: dict[str, list[float]] = field(default_factory=lambda: {"GET": [], "PATCH": []})
    saved: list[str] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)

    def ask(self, method: str, path: str, **options: Any) -> httpx.Response:
        response = self.client.request(method, path, **options)
        assert response.status_code in (200, 409), (path, response.status_code)
        self.seconds[method].append(response.elapsed.total_seconds())
        return response

    def read(self, chance: random.Random) -> None:
        while self.importing.poll() is None:
            paths = (
                f"programs/?q={chance.choice(HANZI)}&facets=true&page_size=25",
                f"programs/{chance.randint(1, _AT_FIRST)}/",
                "airings/?channel=频道1&at=2025-12-15T19:31",
            )
            self.ask("GET", chance.choice(paths))
            time.sleep(2 * chance.random())

    def edit(self, chance: random.Random) -> None:
        while self.importing.poll() is None:
            path, mark = f"programs/{chance.randint(1, CONTESTED)}/", f"镜头{chance.random()}"
            revision = self.ask("GET", path).json()["revision"]
            reply = self.ask("PATCH", path, json={"revision": revision, "shots": [{"entry": mark}]})
            (self.saved if reply.status_code == 200 else self.refused).append(mark)
            time.sleep(2 * chance.random())

    def report(self) -> None:
        programs = [self.ask("GET", f"programs/{n + 1}/").json() for n in range(CONTESTED)]
        marks = [shot["entry"] for program in programs for shot in program["shots"][2:]]
        assert self.saved and sorted(marks) == sorted(self.saved), "an edit was lost or doubled"
        print(f"{len(self.saved)} edits saved, {len(self.refused)} refused as stale, none lost")
        for method, seconds in self.seconds.items():
            median, slow = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1]
            print(f"{len(seconds)} × {method}: median {median:.2f} s, p95 {slow:.2f} s")


def gather(client: httpx.Client, path: Path) -> None:
    with subprocess.Popen([*MANAGE, "import_marc", path], stdout=subprocess.DEVNULL) as importing:
        crowd = Crowd(client, importing)
        people = [crowd.read] * READERS + [crowd.edit] * EDITORS
        with ThreadPoolExecutor(len(people)) as pool:
            for work in [pool.submit(act, random.Random(n)) for n, act in enumerate(people)]:
                work.result()
    assert importing.returncode == 0
    crowd.report()


def main() -> None:
    records = invented_records(_AT_FIRST + (int(sys.argv[1]) if sys.argv[1:] else 20_000))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["ARCHIVE_DATA_DIR"] = folder
        account = json.loads(command("add_user", "bench", "--role", "archivist", "--json"))
        (path := Path(folder, "records.iso")).write_bytes(b"".join(islice(records, _AT_FIRST)))
        command("import_marc", path)
        path.write_bytes(b"".join(records))
        serving = [*MANAGE, "serve", "--port", "0", "--json"]
        with subprocess.Popen(serving, stdout=subprocess.PIPE) as server:
            try:
                assert server.stdout
                address = json.loads(server.stdout.readline())["address"]
                with httpx.Client(base_url=f"{address}api/v1/", trust_env=False) as client:
                    client.headers["Authorization"] = f"Token {account['token']}"
                    client.timeout = httpx.Timeout(120)
                    gather(client, path)
            finally:
                server.terminate()
        command("verify")


if __name__ == "__main__":
    main()
