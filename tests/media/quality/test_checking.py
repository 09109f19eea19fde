"""Checking whole files, as they are taken in and afterwards."""

import pytest
from django.contrib.auth.models import User

from archive.jobs.models import Job
from archive.media.models import MediaFile
from archive.media.posters import find_pictures
from archive.media.quality.results import blank_frames
from archive.programs.pictures import Stretch
from tests.factories import finish_jobs
from tests.footage import numbers_in
from tests.media.helpers import FILES
from tests.media.sounds import make, master, tones

pytestmark = [pytest.mark.once, pytest.mark.ffmpeg]

# A tone of 1 kHz at this level has -23 LUFS in stereo, and -26 in one channel.
LEVEL = 0.0708


@pytest.fixture(scope="module")
def digitised(tmp_path_factory):
    """Bars with loud tone until 4 s, silent black until 6, and a program that freezes at 7."""
    picture = (
        "smptebars=s=320x180:d=4[bars];color=black:s=320x180:d=2[black];"
        "testsrc2=s=320x180:d=1,tpad=stop_mode=clone:stop=50[program];"
        "[bars][black][program]concat=3,noise=alls=4:allf=t"
    )
    wave = f"(0.9*lt(t,4)+{LEVEL}*gte(t,6))*sin(2000*PI*t)"
    sound = f"-f lavfi -i \"aevalsrc='{wave}':c=stereo:s=48000:d=9\""
    path = tmp_path_factory.mktemp("digitised") / "tape.mov"
    return master(path, sound, picture=f"-f lavfi -i '{picture}'", options="-q:v 2 -c:a pcm_s16le")


def spans(report):
    return [
        (check["kind"], round(check["start_seconds"]), round(check["end_seconds"]))
        for check in report["checks"]
    ]


def test_a_tape_is_checked_as_it_is_taken_in(add, digitised, archivist):
    _, report, program = add(digitised)
    assert spans(report) == [("bars", 0, 4), ("black", 4, 6), ("silence", 4, 6), ("freeze", 7, 9)]
    assert report["loudness_lufs"] == -23.0
    assert report["proposed_program"] == {"start_seconds": 6, "end_seconds": 9}
    assert blank_frames(MediaFile.objects.get()) == [range(100), range(100, 150)]

    page = archivist.get(f"{FILES}program/{program.pk}/player/").content.decode()
    assert 'class="band bars" style="left: 0.000%; width: 44.444%"' in page
    assert 'data-end="225"' in page
    (picture,) = find_pictures(User(is_superuser=True), [Stretch(program)])
    assert (picture.start, picture.end) == (6, 9)


def test_the_poster_avoids_bars_and_black(add, tmp_path):
    picture = "color=white:s=64x36:d=1[a];pal75bars=s=64x36:d=2[b];[a]split[c][d];[c][b][d]concat=3"
    add(make(tmp_path / "a.mov", f"-f lavfi -i '{picture}'"))
    # All ten stripes of the poster are white.
    assert numbers_in(MediaFile.objects.get().poster) == [1023]


def test_an_earlier_file_is_checked_without_a_new_proxy(add, digitised, run, archivist):
    _, _, program = add(digitised)
    checked = MediaFile.objects.get()
    made_at = checked.proxy.stat().st_mtime_ns
    MediaFile.objects.update(tape_check=None)
    page = f"{FILES}program/{program.pk}/"
    assert f'name="check" value="{checked.pk}"' in archivist.get(page).content.decode()

    assert run("check_media") == (0, {"queued": 1, "checked": 0, "problems": []})
    assert Job.objects.get(kind="tape_check").is_backlog
    archivist.post(page, {"check": checked.pk})
    assert not Job.objects.get(kind="tape_check").is_backlog
    finish_jobs()
    assert MediaFile.objects.get().tape_check == checked.tape_check
    assert checked.proxy.stat().st_mtime_ns == made_at


def test_a_file_that_cannot_be_checked_is_named(add, run, tmp_path):
    add(make(tmp_path / "a.wav", tones(1000)))
    MediaFile.objects.update(tape_check=None)
    MediaFile.objects.get().location.unlink()
    status, report = run("check_media", "--wait")
    assert status == 1
    assert report["problems"] == ["N a.wav: The file is missing from the media folder."]


@pytest.mark.parametrize(
    ("channels", "level", "lufs"),
    [
        pytest.param([1000], LEVEL, -26.0, id="mono is one channel"),
        pytest.param([1000, 1000], 1, 0.0, id="before the proxy's gain"),
        pytest.param([0, 0, 1000, 1000, 1000, 1000, 0, 0], LEVEL, -23.0, id="the first pair"),
        pytest.param([0, 0], LEVEL, None, id="silence"),
    ],
)
def test_loudness_is_that_of_the_originals_main_mix(add, tmp_path, channels, level, lufs):
    _, report, _ = add(make(tmp_path / "a.wav", tones(*channels, level=level)))
    assert report["loudness_lufs"] == lufs
    assert spans(report) == ([("silence", 0, 1)] if lufs is None else [])


def test_the_line_up_tone_of_a_sound_file_is_not_its_program(add, tmp_path):
    wave = "(0.9*lt(t,5)+0.1*gte(t,7)*sin(3*(t-7)))*sin(2000*PI*t)"
    _, report, _ = add(make(tmp_path / "a.wav", f"-f lavfi -i \"aevalsrc='{wave}':s=8000:d=10\""))
    assert spans(report) == [("silence", 5, 7)]
    assert round(report["proposed_program"]["start_seconds"]) == 7
    assert round(report["loudness_lufs"]) == -26
