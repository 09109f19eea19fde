"""Transcribing synthetic speech, with a real small model from the hub."""

import subprocess

import pytest

from archive.media.ffmpeg.tools import find_tool
from archive.media.recognition.speech.phrases import Phrase, captions_of, is_invented
from tests.needs import tool

pytestmark = pytest.mark.once

_MUSIC = "aevalsrc='0.3*sin(2*PI*220*pow(2,mod(floor(t*3)*7,12)/12)*t)*exp(-3*mod(t*3,1))':d=12"


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    """Twelve seconds: on the left a sentence from the sixth on, and on the right a tune."""
    folder = tmp_path_factory.mktemp("speech")
    sentence = "Good morning. This is the news from the city."
    speaking = [tool("espeak-ng"), "-v", "en-us", "-s", "140", "-w", folder / "said.wav", sentence]
    subprocess.run(speaking, check=True)
    sides = "[0]aresample=44100,adelay=6000,apad=whole_dur=12[left];[left][1]join"
    inputs = ["-i", folder / "said.wav", "-f", "lavfi", "-i", _MUSIC]
    mixing = [find_tool("ffmpeg"), "-v", "error", *inputs, "-filter_complex", sides]
    subprocess.run([*mixing, folder / "sides.wav"], check=True)
    return folder / "sides.wav"


def test_speech_is_heard_on_its_side_and_nothing_in_music_or_silence(raw, run, recording, settings):
    settings.ARCHIVE_SPEECH_MODEL = "openai/whisper-tiny"

    def transcribe(track):
        status, report = run(
            "add_media", raw.number, recording, "--wait", "--transcribe", "--track", track
        )
        assert (status, report["warnings"]) == (0, [])
        return report["captions"]

    assert transcribe("1R") == []

    # As on a closed network: the folder that was made from the hub's files.
    settings.ARCHIVE_SPEECH_MODEL = run("fetch_speech_model")[1]["folder"]
    captions = transcribe("1L")
    assert "news" in " ".join(caption["text"] for caption in captions)
    assert {caption["source"] for caption in captions} == {"speech"}
    assert captions[0]["start_seconds"] == pytest.approx(6, abs=0.5)


@pytest.mark.parametrize(
    ("model", "cause"),
    [("no such folder", "neither a folder nor a hub id"), (".", "not a whole Whisper model")],
)
def test_a_model_that_cannot_be_used_is_named(run, model, cause):
    status, report = run("fetch_speech_model", model)
    assert status == 2
    assert cause in report["error"]


def test_a_track_without_sound_is_refused(media, tape, run):
    status, report = run("add_media", media.program.number, tape, "--transcribe", "--track", "9")
    assert status == 2
    assert "no sound on track “9”" in report["error"]


def test_captions_are_simplified_and_cut_at_pauses():
    words = [Phrase(0, 1, "各位觀眾,"), Phrase(1, 2, "晚上好"), Phrase(5, 6, "共1,200頭髮")]
    assert captions_of(words) == [(0, 2, "各位观众，晚上好"), (5, 6, "共1,200头发")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("字幕由Amara.org社群提供", True),
        ("請不吝點贊 訂閱", True),
        ("我们" * 12, True),
        ("♪♪", True),
        ("谢谢收看", False),
        ("100000000元", False),
    ],
)
def test_what_whisper_writes_over_music_is_known(text, expected):
    assert is_invented(text) is expected
