"""Files whose proxies are generated footage."""

import shutil
from functools import cache

import pytest

from archive.media.models import MediaFile
from archive.media.same_shot.fingerprint_files import fingerprint_path
from archive.media.same_shot.fingerprinting import index_keyframes, take_fingerprint
from tests.copies import OVERLAYS, copied, shot
from tests.factories import catalogue
from tests.footage import encode

# The original has a pan, a studio and a still. Most copies have its frames 7 to 109.
_EXCERPT = "trim=start_frame=7:end_frame=110,setpts=PTS-STARTPTS"
FILTERS = {
    "original": "null",
    "aired": f"{_EXCERPT},eq=brightness=0.08:contrast=0.9,{OVERLAYS}",
    "letterboxed": f"{_EXCERPT},pad=320:240:0:30,{OVERLAYS}",
    "pillarboxed": f"{_EXCERPT},crop=240:180,pad=320:180:40:0,{OVERLAYS}",
    "squeezed": f"{_EXCERPT},scale=192:144,setsar=1",
    "ntsc": f"{_EXCERPT},fps=30",
    "twice": "trim=end_frame=40,tpad=stop=130,loop=1:170,setpts=N/25/TB,trim=end_frame=210",
}


@pytest.fixture(scope="session")
def proxy_of(tmp_path_factory):
    """A function that returns the path of the video with a name, which it makes only once."""
    folder = tmp_path_factory.mktemp("same-shot")
    frames = shot(1, "pan", 40) + shot(2, "studio", 50) + shot(3, "still", 1) * 40
    source = encode(folder / "source.mov", frames)

    @cache
    def proxy_of(name):
        if name == "another day":
            return encode(folder / "day.mp4", shot(2, "studio", 50, take=1))
        return copied(source, folder / f"{name}.mp4", FILTERS[name], quality=23)

    return proxy_of


@pytest.fixture
def held(db, proxy_of):
    """A function that returns a new program's file, with the named video as its proxy."""

    def held(name, *, is_fingerprinted=True):
        media = MediaFile.objects.create(
            program=catalogue(f"001 N{MediaFile.objects.count()}\n200 1#$a{name}"),
            name=f"{name}.mxf",
            size=1,
            status="ready",
            video_codec="h264",
            frame_rate="30/1" if name == "ntsc" else "25/1",
            start_timecode="10:00:00:00",
            proxy_seconds=8.4 if name == "twice" else 5.2,
        )
        media.derived.mkdir(parents=True)
        shutil.copyfile(proxy_of(name), media.proxy)
        taken_before = proxy_of(name).with_suffix(".bin")
        if is_fingerprinted and taken_before.exists():
            shutil.copyfile(taken_before, fingerprint_path(media))
            index_keyframes(media)
        elif is_fingerprinted:
            take_fingerprint(media.pk, lambda done: None)
            shutil.copyfile(fingerprint_path(media), taken_before)
        return media

    return held
