"""Times the search for the same shot among a million keyframes, beside a scan of them all.

Usage: python -m benchmarks.same_shot_index. Its scratch catalog takes 2 GB of disk while it runs.

The signatures are invented, and as uneven as an archive's: all lean the same way, as pictures with
a sky do, and a quarter of the shots are in recurring studios, of which a few are very common.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from django.db import connection
from django.db.models import Count

from benchmarks.harness import scratch_catalog
from benchmarks.same_shot import add_file

if TYPE_CHECKING:
    from archive.media.models import MediaFile

_KEYFRAMES = 1_000_000
_RATE = 25
_STEP = 12
_KEYFRAMES_PER_SHOT = 10
_FRAMES_PER_SHOT = _STEP * _KEYFRAMES_PER_SHOT
_SHOTS_PER_FILE = 375
_STUDIOS = 200
_QUESTIONS = 20

_random = np.random.default_rng(7)
_LEANING = _random.normal(size=64) * np.linspace(1, 0, 64)
_SETS = _random.normal(size=(_STUDIOS, 64)) + _LEANING


def invent_shots(count: int, studios: Any) -> Any:
    """Return the keyframes of so many shots. ``studios`` has a number for each, or -1 for none."""
    in_studio = (studios >= 0)[:, None, None]
    scenes = (_random.normal(size=(count, 64)) + _LEANING)[:, None]
    steps = _random.normal(size=(count, _KEYFRAMES_PER_SHOT, 64))
    studio_shots = _SETS[studios][:, None] + 0.15 * steps
    return np.where(in_studio, studio_shots, scenes + 0.35 * steps.cumsum(axis=1)).reshape(-1, 64)


def store(name: str, numbers: Any, frames_each: int = 1) -> "MediaFile":
    """Return an indexed file with these signatures. Its second view is like no other picture."""
    from archive.media.same_shot.fingerprint_files import fingerprint_path
    from archive.media.same_shot.fingerprinting import index_keyframes

    signatures = (numbers / np.abs(numbers).max(axis=1, keepdims=True) * 127).astype(np.int8)
    views = np.stack([signatures, signatures[:, ::-1]], axis=1).repeat(frames_each, axis=0)
    media = add_file(name, _RATE, len(views) / _RATE)
    views.tofile(fingerprint_path(media))
    index_keyframes(media)
    return media


def fill() -> None:
    """Add files of half an hour until the index is full."""
    from archive.media.models import FrameKey

    while (FrameKey.objects.order_by("pk").values_list("pk", flat=True).last() or 0) < _KEYFRAMES:
        popular = (_random.zipf(1.3, _SHOTS_PER_FILE) - 1) % _STUDIOS
        studios = np.where(_random.random(_SHOTS_PER_FILE) < 0.25, popular, -1)
        store("filler", invent_shots(_SHOTS_PER_FILE, studios), _STEP)


def plant(name: str, studio: int) -> tuple["MediaFile", "MediaFile"]:
    """Return a file whose shots move from frame to frame, and a noisy copy of it."""
    keyframes = invent_shots(_QUESTIONS, np.full(_QUESTIONS, studio))
    moments = np.arange(len(keyframes) * _STEP) / _STEP
    frames = np.array([np.interp(moments, range(len(each)), each) for each in keyframes.T]).T
    noisy = frames + _random.normal(size=frames.shape) * (0.15 if studio < 0 else 0.04)
    return store(name, frames), store(f"copy of {name}", noisy[5:])


def timed(work: Callable[[], Any]) -> tuple[Any, float, float]:
    """Return the work's result, and its milliseconds on the processor and on the clock."""
    cpu, clock = time.process_time(), time.perf_counter()
    result = work()
    return result, 1000 * (time.process_time() - cpu), 1000 * (time.perf_counter() - clock)


def ask(original: "MediaFile", copy: "MediaFile") -> None:
    """Print how searches from the middle of each of the copy's shots went."""
    from archive.media.same_shot.finding import find_same_shot

    frames = range(_FRAMES_PER_SHOT // 2, copy.frame_count, _FRAMES_PER_SHOT)
    runs = [timed(partial(find_same_shot, copy, frame)) for frame in frames]
    answers, cpu, clock = zip(*runs, strict=True)
    finds = [find for answer in answers for find in answer.finds]
    false = [find for find in finds if find.media != original]
    print(
        f"{original.name}: CPU median {statistics.median(cpu):.0f} ms, most {max(cpu):.0f} ms; "
        f"clock median {statistics.median(clock):.0f} ms; "
        f"found {len(finds) - len(false)} of {len(answers)}; false {len(false)}, "
        f"of them sure {sum(find.alignment.moves_alike for find in false)}; "
        f"cut short {sum(answer.is_cut_short for answer in answers)}",
        flush=True,
    )


def scan(copy: "MediaFile") -> None:
    """Compare the second around one frame with every keyframe of every file."""
    from archive.media.models import MediaFile
    from archive.media.same_shot.fingerprint_files import FingerprintFile
    from archive.media.same_shot.signatures import as_directions

    asked = FingerprintFile(copy).directions(_RATE, 2 * _RATE)
    for media in MediaFile.objects.all():
        file = FingerprintFile(media)
        (as_directions(file.signatures(0, file.frames)[::_STEP]) @ asked.T).max()


def index_bytes() -> int:
    """Return how much of the database the keys and their indexes take."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_total_relation_size('media_framekey')")
        else:
            cursor.execute("SELECT SUM(pgsize) FROM dbstat WHERE name LIKE 'media_frame%'")
        return int(cursor.fetchone()[0])


def main() -> None:
    """Fill a scratch catalog, and print its sizes and times."""
    with scratch_catalog() as folder:
        from archive.media.models import FrameKey, MediaFile

        fill()
        planted = [plant("ordinary shot", -1), plant("commonest studio", 0)]
        hours = sum(media.proxy_seconds or 0 for media in MediaFile.objects.all()) / 3600
        on_disk = sum(path.stat().st_size for path in folder.rglob("fingerprint.bin"))
        commonest = FrameKey.objects.values("key").annotate(rows=Count("pk")).order_by("-rows")[0]
        print(f"{FrameKey.objects.count()} keyframes, {hours:.0f} hours; commonest: {commonest}")
        print(f"Database {index_bytes() / 1e6:.0f} MB, signatures {on_disk / 1e6:.0f} MB")
        for original, copy in planted:
            ask(original, copy)
        _nothing, cpu, clock = timed(partial(scan, planted[0][1]))
        print(f"Scanning every keyframe: CPU {cpu:.0f} ms, clock {clock:.0f} ms")


if __name__ == "__main__":
    main()
