"""Measures what a tape's check adds to its proxy, and scores the finding of dissolves and fades.

Usage: python -m benchmarks.tapes overhead, or python -m benchmarks.tapes transitions [SEED].
It works in a scratch catalog. Times are CPU time, with that of ffmpeg, so it needs Linux or macOS.
"""

import os
import statistics
import sys
from collections import Counter
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING
from unittest.mock import patch

from benchmarks.harness import scratch_catalog
from benchmarks.media import SOURCES, do_job, ingest, run_tool

if TYPE_CHECKING:
    from archive.media.models import MediaFile

_SECONDS = {"sd.mxf": 10, "hd.ts": 4, "sound.wav": 40}
_RUNS = 3
_SHOTS = 91
# The thresholds were chosen on seeds below 100.
_SEED = 500


def proxy_cpu_seconds(media: "MediaFile", *, with_check: bool) -> float:
    """Make the file's proxy again, and return the CPU time that it took."""
    from archive.media.quality.checking import Checker
    from archive.media.quality.results import TapeCheck

    with ExitStack() as patches:
        if not with_check:
            nothing = TapeCheck([], None, None, [])
            patches.enter_context(patch.object(Checker, "tapped", side_effect=dict))
            patches.enter_context(patch.object(Checker, "finish", return_value=nothing))
        before = sum(os.times()[:4])
        do_job("proxy", media)
        return sum(os.times()[:4]) - before


def generate_files(folder: Path) -> list[Path]:
    """Write noisy, interlaced pictures with sound, and a file of sound alone."""
    sound = "anoisesrc=c=pink:r=48000:a=0.2:d={},aformat=channel_layouts=stereo"
    for name, size, encoding in SOURCES:
        picture = f"testsrc2=s={size}:r=25:d={_SECONDS[name]},noise=alls=12:allf=t,setfield=tff"
        inputs = ["-f", "lavfi", "-i", picture, "-f", "lavfi", "-i", sound.format(_SECONDS[name])]
        run_tool("ffmpeg", *inputs, *encoding.split(), "-flags", "+ildct+ilme", folder / name)
    run_tool(
        "ffmpeg", "-f", "lavfi", "-i", sound.format(_SECONDS["sound.wav"]), folder / "sound.wav"
    )
    return [folder / name for name in _SECONDS]


def time_checks(folder: Path) -> None:
    """Print the median time of each proxy without its check and with it. They run in turns."""
    for path in generate_files(folder):
        media = ingest(path)
        times = [
            [proxy_cpu_seconds(media, with_check=with_check) for with_check in (False, True)]
            for _ in range(_RUNS)
        ]
        bare, checked = map(statistics.median, zip(*times, strict=True))
        added = checked / bare - 1
        print(f"{path.name:10} {bare:6.2f} s, checked {checked:6.2f} s, {added:+.0%}", flush=True)


def score_transitions(folder: Path, seed: int) -> None:
    """Print how many joins of each kind are found in generated footage, and how many false ones."""
    # Imported by name, so that mypy does not follow them into the untyped tests.
    footage, transitions = import_module("tests.footage"), import_module("tests.transitions")
    joins: list[tuple[str, int, int]] = []
    media = ingest(footage.encode(folder / "joined.mov", transitions.joined(seed, _SHOTS, joins)))
    do_job("detect", media)
    # The first shot starts with the file.
    starts = [shot.start for shot in media.proposals.all()][1:]
    missed, false = transitions.tally(joins, starts)
    misses = Counter(kind for kind, _first, _last in missed)
    for kind, count in Counter(kind for kind, _first, _last in joins).items():
        print(f"{kind:10} {count - misses[kind]} of {count}")
    print(f"false      {len(false)} in {media.frame_count} frames")


def main() -> None:
    with scratch_catalog() as folder:
        match sys.argv[1:]:
            case ["overhead"]:
                time_checks(folder)
            case ["transitions", *seed]:
                score_transitions(folder, int(seed[0]) if seed else _SEED)
            case _:
                sys.exit(__doc__)


if __name__ == "__main__":
    main()
