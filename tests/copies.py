"""Generated shots, and what a station does to them on their way to air."""

import subprocess

import numpy as np

from archive.media.ffmpeg.tools import find_tool
from tests.footage import HEIGHT, WIDTH, _scenery

KINDS = ("pan", "zoom", "passer-by", "fast pan", "still")

_LETTERS = "drawbox=x=iw*{x}:y=ih*{y}:w=iw*0.014:h=ih*0.06:c=white:t=fill"
LOGO = ",".join(_LETTERS.format(x=0.06 + 0.028 * each, y=0.07) for each in range(5))
SUBTITLES = ",".join(_LETTERS.format(x=0.25 + 0.03 * each, y=0.87) for each in range(17))
STRAP = "drawbox=x=iw*0.05:y=ih*0.69:w=iw*0.9:h=ih*0.15:c=navy:t=fill," + ",".join(
    _LETTERS.format(x=0.1 + 0.03 * each, y=0.73) for each in range(20)
)
OVERLAYS = f"{LOGO},{STRAP},{SUBTITLES}"


def shot(seed, kind, length, take=0):
    """Return the frames of a shot. In a "studio", another ``take`` has only the same set."""
    random = np.random.default_rng(seed)
    scenery = _scenery(random, random.uniform(70, 170, 3))
    speed = {"pan": random.uniform(1, 5), "fast pan": random.uniform(10, 20)}.get(kind, 0)
    sway = np.random.default_rng([seed, take]).uniform(0.05, 0.4, (2, 3))
    frames = []
    for number in range(length):
        scale = 1.5 * 0.99**number if kind == "zoom" else 1
        rows = 256 + (np.arange(HEIGHT) - HEIGHT / 2) * scale + number * speed / 5
        columns = 512 + (np.arange(WIDTH) - WIDTH / 2) * scale + number * speed
        frame = scenery.take(rows.astype(int), 0, mode="wrap")
        frame = frame.take(columns.astype(int), 1, mode="wrap")
        if kind == "passer-by":
            frame[40:, 20 + number * 4 : 70 + number * 4] = scenery[:140, :1] // 2
        if kind == "studio":
            down, across = (2 * np.sin(sway * (number + 40)).sum(axis=1)).astype(int)
            frame[45 + down : 105 + down, 140 + across : 180 + across] = scenery[:60, :40] // 2
        frames.append(frame.astype(np.uint8))
    return frames


def copied(source, path, filters, quality=28):
    """Encode a video again through ffmpeg's filters, and return the path of the copy."""
    command = [find_tool("ffmpeg"), "-v", "error", "-y", "-i", f"file:{source}", "-an"]
    command += ["-vf", filters, "-c:v", "libx264", "-preset", "ultrafast", "-crf", str(quality)]
    subprocess.run([*command, "-pix_fmt", "yuv420p", f"file:{path}"], check=True)
    return path
