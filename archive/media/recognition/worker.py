"""The process that holds a model.

A model takes every core and much memory, so it runs apart from the server, at a low priority. It
is given its task as JSON, and prints a ``Report`` on each line.
"""

import json
import os
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from archive.media.ffmpeg.processes import Run
from archive.notation.messages import ArchiveError, StoredMessage


class Report(TypedDict, total=False):
    """One line of the worker's output. An empty one only shows that it is alive."""

    # All before this second has been reported.
    done: float
    # Each a ``Sighting`` or a ``Phrase``.
    found: list[Any]
    unclear_count: int
    error: StoredMessage


def read_screen(
    command: list[str], width: int, height: int, start: float, interval: float
) -> Iterator[Report]:
    """Read the grey samples that an ffmpeg command writes, the first of which is at ``start``."""
    from archive.media.recognition.screen.models import Models
    from archive.media.recognition.screen.watching import Watcher

    watcher = Watcher(Models(), interval)
    decoding = Run("ffmpeg", command)
    seconds = start
    with decoding.output() as samples:
        while len(data := samples.read(width * height)) == width * height:
            decoding.heard()
            picture = np.frombuffer(data, np.uint8).reshape(height, width)
            found = list(watcher.watch(seconds, picture))
            seconds += interval
            if found or int(seconds) > int(seconds - interval):
                yield Report(done=seconds, found=found)
    yield Report(done=seconds, found=list(watcher.finish()))


def transcribe(samples: str, model: str, store: str, start: float) -> Iterator[Report]:
    """Transcribe a file of samples from ``start`` on. Models are kept in the folder ``store``."""
    from archive.media.recognition.speech import transcribing
    from archive.media.recognition.speech.model_files import model_folder

    for block in transcribing.transcribe(Path(samples), model_folder(model, Path(store)), start):
        yield Report(done=block.end, found=block.captions, unclear_count=block.unclear_count)


_printing = threading.Lock()


def _send(report: Report) -> None:
    with _printing:
        sys.stdout.write(json.dumps(report) + "\n")
        sys.stdout.flush()


def _show_life() -> None:
    """Let the job notice that it was cancelled, even while a model is fetched or is busy."""
    try:
        while True:
            _send(Report())
            time.sleep(0.5)
    except OSError:
        # Nobody is listening any more.
        os._exit(1)


def main(function: str, arguments: str) -> None:
    """Do the task of one of the two functions above."""
    os.environ.update(
        ORT_DISABLE_TELEMETRY="1", HF_HUB_DISABLE_TELEMETRY="1", HF_HUB_DISABLE_PROGRESS_BARS="1"
    )
    threading.Thread(target=_show_life, daemon=True).start()
    work: Any = {"read_screen": read_screen, "transcribe": transcribe}[function]
    try:
        for report in work(**json.loads(arguments)):
            _send(report)
    except ArchiveError as error:
        _send(Report(error=error.message.to_json()))
    # The other thread must not be printing while Python shuts down.
    _printing.acquire()
