"""Proposing where a program starts and ends. Here a frame lasts a second."""

import pytest

from archive.media.quality.bounds import picture_bounds
from archive.media.quality.results import Finding, Kind

pytestmark = pytest.mark.once


def bounds(count=1000, **stretches):
    findings = [Finding(Kind(kind), *span) for kind, spans in stretches.items() for span in spans]
    return picture_bounds(findings, count, 1)


def test_a_silent_slate_after_bars_is_passed_over():
    assert bounds(bars=[(0, 60)], black=[(80, 83)], silence=[(60, 83)]) == (83, 1000)


def test_an_opening_with_sound_is_kept_although_black_follows():
    assert bounds(bars=[(0, 60)], black=[(80, 83)]) == (60, 1000)


def test_a_remnant_before_the_bars_is_passed_over():
    assert bounds(bars=[(8, 60)]) == (60, 1000)


def test_sound_over_black_belongs_to_the_program():
    assert bounds(black=[(0, 20), (900, 1000)], silence=[(0, 15), (910, 1000)]) == (15, 910)


def test_a_dead_screen_after_the_program_is_left_out():
    assert bounds(freeze=[(900, 1000)], silence=[(900, 1000)]) == (0, 900)


def test_a_tape_of_bars_and_black_has_no_program():
    assert bounds(bars=[(0, 60)], black=[(60, 1000)]) is None
