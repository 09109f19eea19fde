"""Reads the screen of generated SD footage, and compares the result with what was written on it.

Usage: python -m benchmarks.screen_text [--seconds N] [--seed N] [--scenes FOLDER] [--keep FILE].
It needs the extra ``ocr``. ``--scenes`` names photographs to use behind the text. It fails if
over 3% of the characters are wrong, or if reading takes over half the footage's length.
"""

import argparse
import os
import random
import sys
from collections.abc import Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image
from pypinyin.phrases_dict import phrases_dict

from archive.notation.folding import simplify
from benchmarks import lettered_footage as footage
from benchmarks.harness import scratch_catalog, seconds_taken
from benchmarks.lettered_footage import Lettering

if TYPE_CHECKING:
    from archive.media.captions.reading import Line

_MOST_WRONG = 0.03
_MOST_OF_ITS_LENGTH = 0.5
_STORY_SECONDS = 15
_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK SC:bold", "Noto Serif CJK SC:bold")
_FIRST_UNCOMMON_CODE = b"\xd8"


def _common_words() -> list[str]:
    """Return the words of pypinyin's dictionary that have only the 3,755 common characters."""
    words = [word for word in phrases_dict if len(word) <= 4 and simplify(word) == word]
    codes = {word: [each.encode("gb2312", "ignore") for each in word] for word in words}
    return [
        word for word in words if all(b"" < code < _FIRST_UNCOMMON_CODE for code in codes[word])
    ]


def _script(seconds: float, chance: random.Random) -> list[Lettering]:
    """Return subtitles throughout, half of them without a pause between, and some headlines."""
    words = _common_words()
    lines = []
    start = 0.5
    while (end := start + chance.uniform(1, 3.5)) < seconds:
        text = "".join(chance.sample(words, chance.randint(1, 4)))
        size, font = chance.choice((26, 30, 34)), chance.choice(_FONTS)
        lines.append(Lettering(start, end, text, top=486, size=size, font=font))
        start = end + chance.choice((0, 0, 0.2, 1.5))
    for story in range(1, int(seconds) - 8, _STORY_SECONDS):
        lines.append(footage.headline(story, story + 7, "".join(chance.sample(words, 3))))
    return lines


def _wrong_characters(written: str, read: str) -> int:
    steps = SequenceMatcher(None, written, read, autojunk=False).get_opcodes()
    return sum(max(i2 - i1, j2 - j1) for step, i1, i2, j1, j2 in steps if step != "equal")


def _compare(script: Sequence[Lettering], captions: Sequence["Line"]) -> float:
    """Print what differs, and return the share of characters that are wrong, missed or added."""
    spare = list(captions)
    wrong = mistimed = 0
    worst_seconds = 0.0
    for line in script:
        during = [each for each in spare if each.start < line.end and line.start < each.end]
        read = min(during, key=lambda each: _wrong_characters(line.text, each.text), default=None)
        if read is None or _wrong_characters(line.text, read.text) >= len(line.text):
            print(f"missed {line.start:6.1f} {line.text}")
            wrong += len(line.text)
            continue
        spare.remove(read)
        off = max(abs(read.start - line.start), abs(read.end - line.end))
        worst_seconds = max(worst_seconds, off)
        mistimed += off > 0.5
        wrong += _wrong_characters(line.text, read.text)
        if read.text != line.text or off > 0.5:
            print(f"differs {line.start:6.1f} {line.text} {read.text} {off:.2f} s")
    for each in spare:
        print(f"added {each.start:6.1f} {each.end:6.1f} {each.text}")
        wrong += len(each.text)
    total = sum(len(line.text) for line in script)
    print(f"{len(script)} lines, {wrong} of {total} characters wrong ({wrong / total:.2%})")
    print(f"{len(spare)} added, {mistimed} off by over 0.5 s, the worst by {worst_seconds:.2f} s")
    return wrong / total


def _scenes_in(folder: Path) -> list[footage.Picture]:
    size = (footage.WIDTH, footage.HEIGHT)
    photographs = [
        Image.open(path).convert("RGB").resize(size) for path in sorted(folder.iterdir())
    ]
    return [np.hstack([each, np.fliplr(each)]) for each in map(np.asarray, photographs)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=180)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scenes", type=Path)
    parser.add_argument("--keep", type=Path, help="keep the footage here, and use it again")
    options = parser.parse_args()
    with scratch_catalog() as folder:
        from archive.jobs.queueing import latest_job
        from archive.jobs.running import finish_job
        from archive.media.captions.tracks import lines_of
        from archive.media.ffmpeg.tools import find_tool
        from archive.media.files.attaching import attach_media
        from archive.media.files.proxies import PROXY
        from archive.media.recognition.asking import SCREEN_READER
        from archive.programs.changes import Changes, RowChange
        from archive.programs.editing import create_program

        script = _script(options.seconds, random.Random(options.seed))
        path = options.keep or folder / "bulletin.mkv"
        if not path.exists():
            footage.write_footage(
                path,
                options.seconds,
                [*script, *footage.furniture(options.seconds)],
                ffmpeg=find_tool("ffmpeg"),
                seed=options.seed,
                scenes=_scenes_in(options.scenes) if options.scenes else (),
            )
        program = create_program(Changes([RowChange("titles", None, {"title": "新闻"})]))
        media, probe = attach_media(program, path.name, [path.read_bytes()])
        finish_job(probe)
        finish_job(latest_job(PROXY, media.pk) or probe)

        job = SCREEN_READER.request(media)
        before = os.times()
        share = seconds_taken(lambda: finish_job(job)) / options.seconds
        processor_seconds = sum(os.times()[:4]) - sum(before[:4])
        assert not job.error, job.error_text
        wrong = _compare(script, lines_of(media.tracks.get()))
        headlines = {line.text for line in script if line.is_on_strap}
        stories = list(media.proposals.values_list("entry", flat=True))
        exact = len(headlines.intersection(stories))
        print(f"{len(stories)} stories, {exact} of {len(headlines)} headlines exact")
        print(
            f"{share:.2f} of its length, and {processor_seconds / options.seconds:.2f} on one core"
        )
    return int(wrong > _MOST_WRONG or share > _MOST_OF_ITS_LENGTH)


if __name__ == "__main__":
    sys.exit(main())
