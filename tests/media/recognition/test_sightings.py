"""Which of the lines that were seen are kept, and which are headlines."""

import pytest

from archive.media.recognition.screen.headlines import stories_in
from archive.media.recognition.screen.sightings import Box, Sighting, sort_sightings

pytestmark = pytest.mark.once

SUBTITLE = Box(0.3, 0.85, 0.7, 0.92)
STRAP = Box(0.15, 0.74, 0.6, 0.82)
LOW_CORNER = Box(0.82, 0.8, 0.95, 0.85)


def seen(start, end, text, box=SUBTITLE, confidence=0.99):
    return Sighting(start, end, text, confidence, box, is_on_strap=box == STRAP)


def kept(*sightings):
    return [line[:3] for line in sort_sightings(sightings, 60).lines]


def headlines(*sightings):
    return [tuple(story) for story in stories_in(sort_sightings(sightings, 60).lines, 60)]


def test_a_cut_behind_a_line_does_not_repeat_it():
    assert kept(seen(1, 2, "你来了"), seen(2.2, 4, "你来了。")) == [(1, 4, "你来了")]


def test_words_that_are_said_again_later_are_another_line():
    assert kept(seen(1, 2, "你来了"), seen(3, 4, "你来了")) == [(1, 2, "你来了"), (3, 4, "你来了")]


def test_clear_lines_may_differ_in_one_character_but_a_doubtful_one_is_a_misreading():
    first = seen(1, 3, "他是第一名")
    assert len(kept(first, seen(3, 5, "他是第二名"))) == 2
    assert kept(first, seen(3, 5, "他是第二名", confidence=0.8)) == [(1, 5, "他是第一名")]


def test_a_line_that_is_revealed_bit_by_bit_is_one():
    assert kept(seen(1, 1.6, "大桥"), seen(1.6, 5, "大桥今天通车")) == [(1, 5, "大桥今天通车")]


def test_the_halves_of_a_row_are_joined_and_rows_are_read_downwards():
    left, right = Box(0.2, 0.85, 0.45, 0.92), Box(0.5, 0.85, 0.8, 0.92)
    lines = kept(
        seen(1, 3, "快走", right), seen(1, 3, "来不及了", left), seen(1.2, 3, "上一行", STRAP)
    )
    assert lines == [(1, 3, "上一行"), (1, 3, "来不及了 快走")]


@pytest.mark.parametrize("clock", ["19:00", "7：05：33", "10:00:00:12", "12月24日 星期四 19:02"])
def test_a_clock_is_left_out(clock):
    assert kept(seen(1, 2, clock, LOW_CORNER), seen(3, 4, "19:00开始")) == [(3, 4, "19:00开始")]


def test_logos_and_unclear_lines_are_left_out_and_reported():
    logo = [seen(start, start + 15, "晚间剧场", LOW_CORNER) for start in (0, 15, 30, 45)]
    name = seen(5, 9, "单小禾", Box(0.1, 0.7, 0.25, 0.76))
    found = sort_sightings([*logo, name, seen(20, 21, "川", confidence=0.8)], 60)
    assert [line.text for line in found.lines] == ["单小禾"]
    assert (found.logos, found.unclear_count) == (["晚间剧场"], 1)


def test_a_story_runs_from_its_headline_to_the_next_even_if_that_is_shown_twice():
    first, second = "跨江大桥今天通车", "茶农冬修茶园"
    lines = [seen(2, 6, first, STRAP), seen(15, 19, first, STRAP), seen(30, 34, second, STRAP)]
    assert headlines(*lines) == [(2, 30, first), (30, 60, second)]


@pytest.mark.parametrize("text", ["本台记者 单小禾", "市农业局局长乐一帆", "解雨桐 云岭乡村民"])
def test_a_name_strap_is_no_headline(text):
    assert headlines(seen(2, 8, text, STRAP)) == []


def test_the_subtitles_of_a_drama_are_no_headlines():
    assert headlines(seen(1, 5, "你怎么现在才回来"), seen(8, 13, "路上遇到一个老朋友")) == []
