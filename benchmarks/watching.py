"""Times a look at a watch folder that holds 100,000 known files.

Usage: python -m benchmarks.watching. It works in a scratch catalog.
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from django.conf import settings

from benchmarks.harness import scratch_catalog

_FOLDERS = 1000
_FILES_PER_FOLDER = 100
_NEW_FILES = 200


def report_processor_time(label: str, work: Callable[[], object]) -> None:
    """Do the work, and print the processor time that it took."""
    start = time.process_time()
    work()
    print(f"{label:44} {time.process_time() - start:8.3f} s")


def fill(root: Path) -> None:
    """Write the files, and store each as one that was taken in earlier."""
    from archive.media.models import Arrival, MediaFile
    from archive.programs.changes import Changes
    from archive.programs.editing import create_program

    program = create_program(Changes(values={"title": "收录"}))
    for number in range(_FOLDERS):
        (root / f"磁带{number}").mkdir()
        paths = [f"磁带{number}/节目{each}.mxf" for each in range(_FILES_PER_FOLDER)]
        for path in paths:
            (root / path).touch()
        files = [MediaFile(program=program, root="nas", path=path, size=0) for path in paths]
        Arrival.objects.bulk_create(
            Arrival(root="nas", path=media.path, state=Arrival.State.TAKEN, media=media)
            for media in MediaFile.objects.bulk_create(files)
        )


def time_looks(root: Path) -> None:
    """Print what a look costs when nothing is new, and when some files are."""
    from archive.media.watching.folders import watch_folder
    from archive.media.watching.looking import look_at

    folder = watch_folder("nas")

    def look() -> None:
        look_at(folder, lambda _fraction: None)

    report_processor_time("look, nothing new", look)
    for number in range(_NEW_FILES):
        (root / f"渡口{number}.mxf").write_bytes(b"media")
    report_processor_time(f"look, {_NEW_FILES} new files for the inbox", look)
    report_processor_time("look, nothing new again", look)


def main() -> None:
    with scratch_catalog(), tempfile.TemporaryDirectory() as root:
        settings.ARCHIVE_MEDIA_ROOTS = {"nas": Path(root)}
        settings.ARCHIVE_SETTLE_SECONDS = 0
        fill(Path(root))
        time_looks(Path(root))


if __name__ == "__main__":
    main()
