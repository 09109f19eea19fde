"""Telling bars, black and freezes from pictures that are like them."""

import subprocess

import numpy as np
import pytest

from archive.media.ffmpeg.tools import find_tool
from archive.media.quality.pictures import check_pictures

pytestmark = pytest.mark.once

IDENT = "drawbox=iw/4:ih/5:iw/2:ih/4:black:fill"
WORN = "hue=h=10:s=0.6,noise=alls=25:allf=t"


def thumbnails(source):
    """Return 15 thumbnails of one of ffmpeg's sources, with its filters."""
    command = [find_tool("ffmpeg"), "-v", "error", "-f", "lavfi", "-i", source, "-frames", "15"]
    command += ["-vf", "scale=64:36:flags=area", "-f", "rawvideo", "-pix_fmt", "gbrp", "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout


def found_in(frames, noise=0.0):
    """Return the findings in grey frames of 36 by 64."""
    frames = np.array(frames, float)
    frames += np.random.default_rng(0).normal(0, noise, frames.shape)
    planes = frames.clip(0, 255).round().astype(np.uint8)[:, None].repeat(3, axis=1)
    return check_pictures([planes.tobytes()], 25)


def scene(shift=0.0):
    rows, columns = np.mgrid[:36, :64]
    return 120 + 40 * np.sin((columns + shift) / 3) + 30 * np.cos(rows / 2 + (columns + shift) / 7)


@pytest.mark.parametrize("bars", ["smptebars", "smptehdbars", "pal75bars", "pal100bars"])
def test_worn_bars_are_found_under_an_ident(bars):
    assert check_pictures([thumbnails(f"{bars},{IDENT},{WORN}")], 25) == [("bars", 0, 15)]


def test_bars_are_found_between_pillars():
    frames = thumbnails("pal75bars=s=240x180,pad=320:180:40:0")
    assert check_pictures([frames], 25) == [("bars", 0, 15)]


@pytest.mark.parametrize("graphic", ["testsrc", "testsrc2", "pal75bars,hflip"])
def test_other_coloured_stripes_are_not_bars(graphic):
    assert check_pictures([thumbnails(graphic)], 25) == []


def test_lifted_noisy_black_is_black_and_no_freeze():
    assert found_in(np.full((60, 36, 64), 19), noise=1.5) == [("black", 0, 60)]


def test_a_night_scene_is_not_black():
    assert found_in([scene(shift) / 8 for shift in range(60)]) == []


def test_a_noisy_freeze_lasts_through_a_dropout():
    frames = [scene(shift) for shift in [*range(20), *[20] * 60, *range(21, 30)]]
    frames[50][10] = 255
    assert found_in(frames, noise=1.5) == [("freeze", 20, 80)]


def test_a_talking_head_is_no_freeze():
    frames = np.array([scene()] * 100)
    frames[:, 20, 31:33] -= 25 * np.abs(np.sin(np.arange(100) / 2))[:, None]
    assert found_in(frames, noise=0.7) == []


def test_a_very_slow_pan_is_no_freeze():
    assert found_in([scene(number / 100) for number in range(100)], noise=0.7) == []


def test_a_caption_card_is_no_freeze():
    card = np.full((36, 64), 60)
    card[12:20, 10:50] = 220
    assert found_in([scene(), *[card] * 60]) == []
