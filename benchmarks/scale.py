"""Times the import and export of a large catalog beside pymarc, and then questions to it.

Usage: python -m benchmarks.scale PROGRAMS [FOLDER]. It works in FOLDER, which is kept, or else in a
scratch one; on SQLite, unless ARCHIVE_DATABASE_URL names an empty database. It needs Linux.
"""

import filecmp
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pymarc

from benchmarks.desk import MANAGE, command
from benchmarks.records import invented_records


def pymarc_reading(path: Path) -> float:
    start = time.perf_counter()
    with path.open("rb") as file:
        assert all(pymarc.MARCReader(file, force_utf8=True))
    return time.perf_counter() - start


def process(*arguments: object) -> tuple[float, int]:
    """Its seconds, start-up included, and its most memory in MB."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(list(map(str, arguments)), stdout=subprocess.DEVNULL) as child:
        while child.poll() is None:
            # The peak that wait() reports would count this process's memory too.
            stated = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())
            peak = int(stated[1]) if stated else peak
            time.sleep(0.02)
    assert child.returncode == 0, arguments
    return time.perf_counter() - start, peak >> 10


def time_files(folder: Path, count: int) -> None:
    path, exported = folder / "records.iso", folder / "exported.iso"
    with path.open("wb") as file:
        file.writelines(invented_records(count))
    readings = [pymarc_reading(path)]
    results = {"import_marc": process(*MANAGE, "import_marc", path)}
    readings.append(pymarc_reading(path))
    results["export_marc"] = process(*MANAGE, "export_marc", "--output", exported)
    assert filecmp.cmp(path, exported, shallow=False)
    if shutil.which("yaz-marcdump"):
        results["yaz-marcdump -o marc"] = process("yaz-marcdump", "-o", "marc", path)

    baseline, shown = statistics.mean(readings), " and ".join(f"{s:.1f}" for s in readings)
    print(f"pymarc reads {count:,} records of {path.stat().st_size // count} bytes in {shown} s")
    for label, (taken, memory) in results.items():
        print(
            f"{label:24} {taken:8.1f} s, {taken / baseline:.2f} × pymarc, {memory} MB", flush=True
        )
    for file_path in (path, exported):
        file_path.unlink()


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[2] if sys.argv[2:] else scratch).resolve()
        os.environ["ARCHIVE_DATA_DIR"] = str(folder)
        command("add_user", "bench", "--role", "archivist")
        time_files(folder, int(sys.argv[1]))
        subprocess.run([sys.executable, "-m", "benchmarks.questions", folder], check=True)


if __name__ == "__main__":
    main()
