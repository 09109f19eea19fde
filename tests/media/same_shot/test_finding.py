"""Finding the same footage in other files."""

import subprocess

import numpy as np
import pytest

from archive.media.ffmpeg.tools import find_tool
from archive.media.same_shot import finding, overlays
from archive.media.same_shot.finding import find_same_shot
from archive.media.same_shot.overlays import cleaner_copies
from archive.media.same_shot.signatures import HEIGHT, WIDTH, signatures_of
from archive.programs.editing import withdraw_program


def places(media, frame):
    return [(find.media.name, find.alignment.frame) for find in find_same_shot(media, frame).finds]


@pytest.mark.once
@pytest.mark.parametrize("treatment", ["aired", "letterboxed", "pillarboxed", "squeezed"])
def test_a_treated_copy_and_its_original_find_each_other_to_the_frame(held, treatment):
    original, copy = held("original"), held(treatment)

    assert places(copy, 10) == [("original.mxf", 17)]
    assert places(original, 17) == [(f"{treatment}.mxf", 10)]


def test_frames_on_both_sides_of_a_cut_are_found(held):
    held("original")
    aired = held("aired")

    assert places(aired, 32) == [("original.mxf", 39)]
    assert places(aired, 33) == [("original.mxf", 40)]


@pytest.mark.once
def test_the_shared_stretch_runs_across_cuts_to_the_ends_of_the_excerpt(held):
    held("original")

    (find,) = find_same_shot(held("aired"), 20).finds

    assert (find.start, find.end, find.seconds) == (7, 110, 4.12)


@pytest.mark.once
def test_a_copy_at_another_frame_rate_is_found(held):
    held("ntsc")

    assert places(held("original"), 27) == [("ntsc.mxf", 24)]


@pytest.mark.once
def test_a_shot_that_a_file_has_twice_is_listed_twice(held):
    held("twice")

    assert sorted(places(held("original"), 20)) == [("twice.mxf", 20), ("twice.mxf", 190)]


@pytest.mark.once
def test_the_same_studio_on_another_day_is_not_the_same_shot(held):
    held("another day")
    held("aired")

    assert places(held("original"), 65) == [("aired.mxf", 58)]


def test_a_withdrawn_program_is_not_listed(held):
    program = held("original").program
    withdraw_program(program, revision=program.revision)

    assert places(held("aired"), 10) == []


@pytest.mark.once
def test_an_answer_says_when_it_leaves_finds_out(held, monkeypatch):
    monkeypatch.setattr(finding, "MOST_FINDS", 1)
    held("twice")

    answer = find_same_shot(held("original"), 20)

    assert (len(answer.finds), answer.is_cut_short) == (1, True)


@pytest.mark.once
@pytest.mark.parametrize(
    ("asked", "found", "verdict"),
    [
        ("letterboxed", "original", "found"),
        ("original", "aired", "asked"),
        ("original", "squeezed", "no_difference"),
    ],
)
def test_the_copy_without_overlays_is_called_cleaner(held, asked, found, verdict):
    held(found)

    assert cleaner_copies(find_same_shot(held(asked), 15).finds) == [verdict]


@pytest.mark.once
@pytest.mark.parametrize(
    "source", ["color=c=black:", "color=c=blue:", "smptebars=", "smptehdbars="]
)
def test_black_flat_and_bars_have_no_signature_even_with_noise(source):
    command = [find_tool("ffmpeg"), "-v", "error", "-f", "lavfi", "-i", f"{source}s=640x360"]
    command += ["-vf", f"noise=alls=12,scale={WIDTH}:{HEIGHT}:flags=area", "-vframes", "1"]
    command += ["-f", "rawvideo", "-pix_fmt", "gray", "pipe:"]
    pixels = subprocess.run(command, capture_output=True, check=True).stdout

    signatures = signatures_of(np.frombuffer(pixels, np.uint8).reshape(1, HEIGHT, WIDTH))

    assert np.count_nonzero(signatures) == 0


def test_the_detail_that_a_strap_hides_is_not_taken_for_text():
    numbers = np.random.default_rng(0)
    clean = np.tile(np.linspace(60, 200, 320), (1, 180, 1)).astype(np.uint8)
    clean[0, 140:160] = numbers.integers(0, 255, (20, 80)).repeat(4, axis=1)
    aired = clean.copy()
    aired[0, 136:164, 10:310] = 40

    assert (overlays._compare(clean, 0, aired), overlays._compare(aired, 0, clean)) == (
        "asked",
        "found",
    )
