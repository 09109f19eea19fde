"""Finding dissolves and fades."""

import numpy as np
import pytest

from archive.media.shots.transitions import TransitionFinder
from tests.footage import encode
from tests.transitions import mix, shot

pytestmark = pytest.mark.once


def filmed(kind, seed, length=40):
    return shot(np.random.default_rng(seed), kind, 0, length, 0)


def joined_by(kind, old, new):
    """Return 65 frames, with a transition whose middle is frame 32."""
    between = [mix(kind, old[25 + n], new[n], (n + 1) / 16) for n in range(15)]
    return [*old[:25], *between, *new[15:]]


def starts_in(frames, cuts=()):
    finder = TransitionFinder(25)
    for frame in frames:
        thumbnail = frame.reshape(36, 5, 320, 3).mean(axis=1).reshape(36, 64, 5, 3).mean(axis=2)
        finder.add(thumbnail.astype(np.uint8).transpose(2, 0, 1).tobytes())
    return finder.between(cuts)


@pytest.fixture(scope="module")
def shots():
    return filmed("pan", 1), filmed("zoom", 2)


@pytest.mark.parametrize("kind", ["dissolve", "black", "white"])
def test_a_transition_begins_one_shot_at_its_middle(shots, kind):
    assert starts_in(joined_by(kind, *shots)) == [32]


def test_a_transition_that_holds_a_cut_is_left_to_it(shots):
    assert starts_in(joined_by("dissolve", *shots), cuts=[30]) == []


def test_a_dissolve_is_found_across_two_batches(shots):
    frames = joined_by("dissolve", *shots)
    assert starts_in([frames[0]] * 1168 + frames) == [1200]


def test_a_fade_that_opens_the_file_begins_no_second_shot(shots):
    assert starts_in(joined_by("black", *shots)[32:]) == []


@pytest.mark.parametrize("kind", ["light", "swing", "focus", "fast pan"])
def test_a_change_within_a_shot_is_no_transition(kind):
    assert starts_in(filmed(kind, 3)) == []


def test_detection_proposes_shots_at_a_dissolve_and_a_cut(raw, run, tmp_path, shots):
    path = encode(tmp_path / "a.mov", joined_by("dissolve", *shots) + shots[0][:10])
    _, report = run("add_media", raw.number, path, "--wait", "--detect-shots")
    assert [round(each["start_seconds"] * 25) for each in report["shots"]] == [0, 32, 65]
