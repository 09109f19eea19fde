"""Listening to tracks as they pass through a run of ffmpeg, by ITU-R BS.1770."""

import math
import re
from array import array
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from archive.media.ffmpeg.tools import Ffmpeg, Stream

# The standard measures blocks of 0.4 seconds, and one begins every step.
STEP_SECONDS = 0.1
STEPS_IN_BLOCK = 4

# "[ebur128@track3 @ 0x…] [info] t: 1.29998  TARGET:-23 LUFS  M: -21.1 S:…", at a block's end.
_READING = re.compile(r"track(\d+) @ .* t: *([\d.]+) .* M: *(-?\d+\.\d)")
_LOG_LEVEL = re.compile(r"\[(info|warning|error|fatal|panic)\] ")


class Meter:
    """Gathers how loud each block of each track is."""

    def __init__(self) -> None:
        # By track: the number of each block that was reported, and its loudness in LUFS.
        self._blocks: dict[int, array[int]] = defaultdict(lambda: array("l"))
        self._readings: dict[int, array[float]] = defaultdict(lambda: array("f"))

    def tap(self, sound: Stream, track_number: int) -> Stream:
        """Return the same sound, which is measured on its way if ``MeteredRun`` runs it."""
        measured = sound.filter(f"ebur128@track{track_number}", framelog="info")
        return measured.filter("aformat", sample_fmts="fltp")

    def read(self, line: str) -> None:
        """Take the reading from a line of ffmpeg's log, if it has one."""
        if reading := _READING.search(line):
            block = round(float(reading[2]) / STEP_SECONDS) - STEPS_IN_BLOCK
            if block >= 0:
                self._blocks[int(reading[1])].append(block)
                self._readings[int(reading[1])].append(float(reading[3]))

    def powers(self, track_number: int, seconds: float) -> NDArray[np.float64]:
        """Return the power of each block of a file so long. 1 is 0 LUFS, and no sound is 0."""
        count = max(0, math.floor(seconds / STEP_SECONDS + 1e-6) - STEPS_IN_BLOCK + 1)
        blocks = np.array(self._blocks[track_number], int)
        readings = np.array(self._readings[track_number], float)
        powers = np.zeros(count)
        powers[blocks[blocks < count]] = 10 ** (readings[blocks < count] / 10)
        return powers


class MeteredRun(Ffmpeg):
    """A run that reports its progress, and gives its readings to a meter."""

    def __init__(self, output: Stream, meter: Meter) -> None:
        super().__init__(output, "-v", "level+info", "-hide_banner", "-progress", "pipe:1")
        self._meter = meter
        self._is_error = True

    def note(self, line: str) -> None:
        """Keep only errors, as other runs do, so that a failure is told by its cause."""
        # A line that states no level goes on from the one before.
        if level := _LOG_LEVEL.search(line):
            self._is_error = level[1] not in ("info", "warning")
        if self._is_error:
            super().note(_LOG_LEVEL.sub("", line, count=1))
        else:
            self._meter.read(line)
