"""Reading the screen of generated SD footage, with the real models."""

import json
import sys

import pytest

from archive.jobs.kinds import Cancelled
from archive.media.captions.tracks import lines_of
from archive.media.ffmpeg.tools import find_tool
from archive.media.recognition.jobs import read_screen
from archive.media.shots import proposals
from benchmarks.lettered_footage import Lettering, furniture, headline, write_footage
from tests.media.helpers import logged

pytestmark = pytest.mark.once

SCRIPT = [
    Lettering(0.3, 1.5, "他得了第一名"),
    headline(1, 4.4, "跨江大桥今天通车"),
    Lettering(1.5, 2.7, "他得了第二名"),
    Lettering(3.3, 4.6, "渡船从此停航"),
]


@pytest.fixture(scope="module")
def bulletin(tmp_path_factory):
    path = tmp_path_factory.mktemp("lettered") / "新闻.mkv"
    return write_footage(path, 5, [*SCRIPT, *furniture(5)], ffmpeg=find_tool("ffmpeg"))


def assert_reads_as_written(captions):
    assert [text for _start, _end, text in captions] == [line.text for line in SCRIPT]
    for (start, end, _text), line in zip(captions, SCRIPT, strict=True):
        assert (start, end) == pytest.approx((line.start, line.end), abs=0.3)


@pytest.mark.ffmpeg
def test_each_line_is_one_caption_and_the_headline_a_proposed_story(raw, run, bulletin):
    status, report = run("add_media", raw.number, bulletin, "--wait", "--read-screen")

    assert (status, report["warnings"], report["shots"]) == (0, [], [])
    assert {caption["source"] for caption in report["captions"]} == {"screen"}
    assert_reads_as_written(
        [(each["start_seconds"], each["end_seconds"], each["text"]) for each in report["captions"]]
    )
    assert [story["entry"] for story in report["stories"]] == ["跨江大桥今天通车"]
    assert logged(raw) == []

    media = raw.media_files.get()
    proposals.accept(media, [media.proposals.get().pk])
    (line,) = logged(raw)
    assert "$a跨江大桥今天通车" in line
    assert "$l片段" in line


def test_a_cancelled_reading_goes_on_from_its_journal(raw, ingest, bulletin):
    media = ingest(raw, bulletin)

    def cancel_after_a_line(fraction):
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_screen(media.pk, cancel_after_a_line)
    assert not media.tracks.exists()
    journal = media.derived / "screen.journal"
    assert json.loads(journal.read_text().splitlines()[-1])["done"] > 2.5

    fractions = []
    read_screen(media.pk, fractions.append)
    assert min(fractions) > 0.5
    assert_reads_as_written(
        [(each.start, each.end, each.text) for each in lines_of(media.tracks.get())]
    )
    assert not journal.exists()


def test_without_the_extra_the_page_and_the_command_say_how_to_get_it(
    media, tape, archivist, run, monkeypatch
):
    # Python takes this for a module that is not there.
    monkeypatch.setitem(sys.modules, "rapidocr", None)
    advice = "scripts/start --with ocr"

    for page in ("recognition/", f"program/{media.program_id}/player/"):
        assert advice in archivist.get(f"/admin/media/mediafile/{page}").content.decode()
    status, report = run("add_media", media.program.number, tape, "--read-screen")
    assert status == 2
    assert advice in report["error"]
