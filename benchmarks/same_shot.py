"""Scores the search for the same shot on generated footage, or on a video of your own.

Usage: python -m benchmarks.same_shot [SEED | VIDEO]. It works in a scratch catalog.
"""

import os
import shutil
import sys
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.harness import scratch_catalog

if TYPE_CHECKING:
    from archive.media.models import MediaFile

_SHOTS = 12
_FRAMES_PER_SHOT = 50
_RATE = 25
# Each copy starts this much later, so that its keyframes are other frames.
_FRAMES_CUT_OFF = 7
_ASK_EVERY = 11
_COMPARE_EVERY = 6
_TREATMENTS = {
    "re-encoded": "scale=480:270",
    "logo, strap, subtitles": "scale=640:360,{overlays}",
    "brighter, other gamma": "scale=480:270,eq=brightness=0.1:contrast=0.85:gamma=1.25",
    "letterboxed, overlays": "scale=480:270,pad=480:360:0:45,{overlays}",
    "pillarboxed, overlays": "scale=640:360,crop=480:360,pad=640:360:80:0,{overlays}",
    "squeezed to 4:3, noisy": "scale=480:360,noise=alls=14:allf=t",
    "30 frames a second": "scale=480:270,fps=30",
    "2% cropped": "crop=iw*0.98:ih*0.98,scale=480:270",
}


def cpu_seconds() -> float:
    """Return the processor time of this process and its finished children."""
    return sum(os.times()[:4])


def add_file(name: str, rate: int, seconds: float) -> "MediaFile":
    """Return a measured video file of a new program. It has no proxy on disk yet."""
    from archive.media.models import MediaFile

    number = MediaFile.objects.count()
    program = import_module("tests.factories").catalogue(f"001 N{number}\n200 1#$a{name}")
    media = MediaFile.objects.create(
        program=program,
        name=name,
        size=0,
        status=MediaFile.Status.READY,
        video_codec="h264",
        frame_rate=f"{rate}/1",
        proxy_seconds=seconds,
    )
    media.derived.mkdir(parents=True)
    return media


def add_copy(source: Path, name: str, filters: str, quality: int = 30) -> "MediaFile":
    """Return a fingerprinted file whose proxy is a treated copy of the source."""
    from archive.media.ffmpeg.header import read_header
    from archive.media.same_shot.fingerprinting import take_fingerprint

    made = source.with_name("copy.mp4")
    import_module("tests.copies").copied(source, made, f"{filters},setsar=1", quality)
    seconds = read_header(made).seconds or 0
    media = add_file(name, 30 if "fps=30" in filters else _RATE, seconds)
    shutil.move(made, media.proxy)
    began = cpu_seconds()
    take_fingerprint(media.pk, lambda _done: None)
    if name == "original":
        print(
            f"Fingerprinting {seconds:.0f} s took {cpu_seconds() - began:.2f} s of CPU", flush=True
        )
    return media


def generate(path: Path, seed: int, take: int) -> Path:
    """Write shots of every kind. Another take has other shots, in the same studios."""
    copies = import_module("tests.copies")
    kinds = [*copies.KINDS, "studio"]
    frames = []
    for number in range(_SHOTS):
        kind = kinds[number % len(kinds)]
        scenery = seed * 1000 + number + (0 if kind == "studio" else 100 * take)
        frames += copies.shot(scenery, kind, _FRAMES_PER_SHOT, take)
    import_module("tests.footage").encode(path, frames)
    return path


def score(original: "MediaFile", copy: "MediaFile", decoy: "MediaFile") -> Counter[str]:
    """Ask from frames of the copy, and count how the original and the decoy are answered."""
    from archive.media.same_shot.finding import find_same_shot
    from archive.media.same_shot.overlays import cleaner_copies

    counts: Counter[str] = Counter()
    for frame in range(3, copy.frame_count - 2, _ASK_EVERY):
        true_frame = copy.timebase.seconds(frame) * _RATE + _FRAMES_CUT_OFF
        finds = find_same_shot(copy, frame).finds
        counts["asked"] += 1
        is_found = False
        for find in finds:
            error = abs(find.alignment.frame - true_frame)
            if find.media == original and error < _FRAMES_PER_SHOT:
                if is_found:
                    counts["listed twice"] += 1
                    continue
                is_found = True
                counts["found"] += 1
                counts["within a frame"] += error <= 1
                if counts["found"] % _COMPARE_EVERY == 0:
                    counts[f"cleaner: {cleaner_copies([find])[0]}"] += 1
            elif find.media in (original, decoy):
                counts["false" if find.alignment.moves_alike else "false, shown as unsure"] += 1
    return counts


def main(argument: str) -> None:
    """Print a line of counts for each treatment."""
    with scratch_catalog() as folder:
        from archive.media.same_shot.fingerprinting import forget_fingerprint

        copies = import_module("tests.copies")
        if argument.isdigit():
            source = generate(folder / "source.mov", int(argument), take=0)
            other = generate(folder / "other.mov", int(argument), take=1)
            decoy = add_copy(other, "decoy", "scale=640:360")
        else:
            source = copies.copied(argument, folder / "source.mov", "fps=25,scale=640:360", 18)
            decoy = add_copy(source, "decoy", "hflip")
        original = add_copy(source, "original", "scale=640:360", quality=26)
        for name, filters in _TREATMENTS.items():
            trimmed = f"trim=start_frame={_FRAMES_CUT_OFF},setpts=PTS-STARTPTS"
            copy = add_copy(source, name, f"{trimmed},{filters.format(overlays=copies.OVERLAYS)}")
            print(f"{name:24} {dict(score(original, copy, decoy))}", flush=True)
            forget_fingerprint(copy)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "1")
