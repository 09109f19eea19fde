"""Running the worker, and keeping its reports in a journal, from which a later job resumes."""

import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import archive
from archive.jobs.kinds import Progress
from archive.media.ffmpeg.processes import Run
from archive.media.recognition.worker import Report
from archive.notation.messages import ArchiveError, Message

# The worker imports the same code as this process, wherever it is started.
_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from archive.media.recognition.worker import main; main(*sys.argv[2:])"
)


class Journal:
    """The reports so far on one file. Those of work with other ``settings`` are dropped."""

    def __init__(self, path: Path, settings: dict[str, Any]) -> None:
        self._path = path
        self._heading = json.dumps(settings)
        self._reports: list[Report] = []
        # The last line is cut short if the machine went down while it was written.
        with suppress(FileNotFoundError, ValueError):
            heading, *lines = path.read_text("ascii").splitlines()
            for line in lines if heading == self._heading else []:
                self._reports.append(json.loads(line))

    @property
    def done(self) -> float:
        """The second up to which the file has been dealt with."""
        return self._reports[-1]["done"] if self._reports else 0.0

    @property
    def found(self) -> list[Any]:
        return [each for report in self._reports for each in report["found"]]

    @property
    def unclear_count(self) -> int:
        return sum(report.get("unclear_count", 0) for report in self._reports)

    def work(
        self, function: str, arguments: dict[str, Any], seconds: float, progress: Progress
    ) -> None:
        """Run a function of the worker, and add what it reports. ``seconds`` is the file's length.

        Raise ``ArchiveError`` if it fails.
        """
        package_folder = str(Path(archive.__file__).parent.parent)
        command = [sys.executable, "-P", "-c", _START, package_folder, function]
        run = Run("python", [*command, json.dumps(arguments)])
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with (
            self._path.open("w", encoding="ascii", buffering=1) as file,
            run.output(in_background=True) as lines,
        ):
            file.write("\n".join([self._heading, *map(json.dumps, self._reports), ""]))
            # A library may print something too.
            for line in (line for line in lines if line.startswith(b"{")):
                run.heard()
                report: Report = json.loads(line)
                if "error" in report:
                    raise ArchiveError(Message.from_json(report["error"]))
                # Work that resumes may begin a little early, with what is reported already.
                if "done" in report and report["done"] > self.done - 0.001:
                    self._reports.append(report)
                    file.write(json.dumps(report) + "\n")
                progress(self.done / seconds)

    def discard(self) -> None:
        """Delete the journal, once its results are stored."""
        self._path.unlink(missing_ok=True)
