"""Invented footage with burned-in text, as it comes off a tape: interlaced, noisy and compressed.

Behind the text, textured scenes stand, pan and cut. It needs the extra ``ocr`` and a Chinese font.
"""

import random
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

# 4:3 in square pixels. It is stored 720 wide.
WIDTH, HEIGHT = 768, 576
_FIELDS_PER_SECOND = 50
_CRAWL = (
    "本台消息：今天夜间到明天白天全市多云转阴，东北风三到四级，最高气温十八度，请市民注意添衣　　"
)
_CRAWL_PIXELS_PER_SECOND = 100

Picture = NDArray[np.uint8]


class Lettering(NamedTuple):
    """A line of text from ``start`` to ``end``, in seconds. Without ``left`` it is centred."""

    start: float
    end: float
    text: str
    top: int = 490
    size: int = 30
    left: int | None = None
    is_on_strap: bool = False
    font: str = "sans-serif:lang=zh-cn"


def headline(start: float, end: float, text: str) -> Lettering:
    """Return a headline on its strap, above the subtitles."""
    return Lettering(start, end, text, top=430, size=34, left=150, is_on_strap=True)


def furniture(seconds: float) -> list[Lettering]:
    """Return what a reader must leave out: two logos, and a running clock."""
    clock = [
        Lettering(second, second + 1, f"19:{second // 60:02}:{second % 60:02}", 400, 22, 640)
        for second in range(int(seconds) + 1)
    ]
    logos = [
        Lettering(0, seconds, "青川一台", 40, 28, 50),
        Lettering(0, seconds, "晚间剧场", 350, 22, 640),
    ]
    return [*logos, *clock]


@cache
def _font(pattern: str, size: int) -> ImageFont.FreeTypeFont:
    found = subprocess.check_output(["fc-match", "-f", "%{file}|%{index}", pattern], text=True)
    path, index = found.split("|")
    return ImageFont.truetype(path, size, index=int(index))


@cache
def _drawn(lettering: Lettering) -> Picture:
    """Return the line in RGBA: white with a dark edge, or white on a blue strap."""
    font = _font(lettering.font, lettering.size)
    width = int(font.getlength(lettering.text)) + 24
    ground = (20, 50, 140, 255) if lettering.is_on_strap else (0, 0, 0, 0)
    image = Image.new("RGBA", (width, lettering.size + 22), ground)
    edge = 0 if lettering.is_on_strap else 2
    middle = (12, image.height // 2)
    ImageDraw.Draw(image).text(
        middle, lettering.text, "#ebebeb", font, "lm", stroke_width=edge, stroke_fill="#101010"
    )
    return np.asarray(image)


def _lay_over(picture: Picture, drawn: Picture, left: int, top: int) -> None:
    area = picture[top : top + drawn.shape[0], left : left + drawn.shape[1]]
    drawn = drawn[: area.shape[0], : area.shape[1]]
    opacity = drawn[..., 3:].astype(np.uint16)
    area[:] = (drawn[..., :3] * opacity + area * (255 - opacity)) // 255


def invented_scene(seed: int) -> Picture:
    """Return a picture twice as wide as the screen, with clouds, grain, poles and boxes."""
    numbers = np.random.default_rng(seed)
    size = (2 * WIDTH, HEIGHT)
    scene = np.full((HEIGHT, 2 * WIDTH, 3), numbers.uniform(60, 190), np.float32)
    for cells, strength in [(4, 45), (20, 25), (150, numbers.uniform(3, 25))]:
        layer = numbers.normal(0, strength, (cells, 2 * cells, 3)).astype(np.float32)
        scene += cv2.resize(layer, size, interpolation=cv2.INTER_CUBIC)
    for _ in range(60):
        left, top = numbers.integers(size)
        width, height = numbers.integers((3, 10), (60, 200))
        scene[top : top + height, left : left + width] += numbers.normal(0, 50, 3)
    return scene.clip(0, 255).astype(np.uint8)


class _Camera:
    """Cuts to another scene every few seconds. Half of the scenes pan."""

    def __init__(self, seed: int, scenes: Sequence[Picture]) -> None:
        self._choices = random.Random(seed)
        self._scenes = scenes
        self._next_cut = 0.0

    def picture_at(self, seconds: float) -> Picture:
        if seconds >= self._next_cut:
            self._scene = self._choices.choice(self._scenes)
            self._left = self._choices.uniform(0, 200)
            self._speed = self._choices.choice([0, 0, 0, 4, 20, 90])
            self._began = seconds
            self._next_cut = seconds + self._choices.uniform(2, 6)
        left = int(self._left + self._speed * (seconds - self._began))
        return self._scene[:, left : left + WIDTH].copy()


def write_footage(
    path: Path,
    seconds: float,
    letterings: Sequence[Lettering],
    *,
    ffmpeg: str,
    seed: int = 0,
    scenes: Sequence[Picture] = (),
) -> Path:
    """Write PAL MPEG-2 at 3.5 Mbit/s, with these lines and a crawl, and return the path."""
    camera = _Camera(seed, scenes or [invented_scene(seed + number) for number in range(4)])
    crawl = np.tile(_drawn(Lettering(0, 0, _CRAWL, size=20, is_on_strap=True)), (1, 2, 1))
    command = [ffmpeg, "-v", "error", "-y", "-f", "rawvideo", "-pix_fmt", "rgb24"]
    command += ["-s", f"{WIDTH}x{HEIGHT}", "-r", "25", "-i", "pipe:"]
    # Scaling down and up again gives the softness of a tape.
    worn = "scale=480:576,scale=720:576,format=yuv420p,noise=alls=12:allf=t,setfield=tff"
    command += ["-vf", worn, "-aspect", "4:3", "-flags", "+ilme+ildct"]
    command += ["-c:v", "mpeg2video", "-b:v", "3500k", "-f", "matroska", str(path)]

    def field_at(time: float) -> Picture:
        picture = camera.picture_at(time)
        passed = int(time * _CRAWL_PIXELS_PER_SECOND) % (crawl.shape[1] // 2)
        picture[HEIGHT - 36 :] = crawl[3:39, passed : passed + WIDTH, :3]
        for lettering in letterings:
            if lettering.start <= time < lettering.end:
                drawn = _drawn(lettering)
                left = lettering.left or (WIDTH - drawn.shape[1]) // 2
                _lay_over(picture, drawn, left, lettering.top)
        return picture

    with subprocess.Popen(command, stdin=subprocess.PIPE) as encoder:
        assert encoder.stdin
        for field in range(0, round(seconds * _FIELDS_PER_SECOND), 2):
            frame = field_at(field / _FIELDS_PER_SECOND)
            frame[1::2] = field_at((field + 1) / _FIELDS_PER_SECOND)[1::2]
            encoder.stdin.write(frame.tobytes())
    assert encoder.returncode == 0
    return path
