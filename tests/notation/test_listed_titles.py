"""What a schedule's title may mean."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from archive.notation.listed_titles import is_marked_as_rerun, readings_of


def episodes_of(listed, title="渡口"):
    return [each.episodes for each in readings_of(listed) if each.title == title and each.episodes]


@pytest.mark.parametrize(
    ("listed", "episodes"),
    [
        ("渡口(20)重播", (20,)),
        ("渡口(30)(大结局)", (30,)),
        ("黄金剧场 渡口 19", (19,)),
        ("渡口(25/30)", (25,)),
        ("连续剧-渡口-24", (24,)),
        ("渡口 EP23", (23,)),
        ("渡口（重播第28集）", (28,)),
        ("30集电视连续剧《渡口》第三集", (3,)),
        ("渡口_03.mxf", (3,)),
        ("第3集 渡口", (3,)),
        ("【重播】渡口 廿一", (21,)),
        ("渡口之三", (3,)),
        ("渡口（第3集/共30集）", (3,)),
        ("渡口第30集大结局", (30,)),
        ("电视剧渡口③", (3,)),
        ("风雨夜（渡口 第3集）", (3,)),
        ("★渡口(5)*", (5,)),
        ("下午剧场(渡口5)", (5,)),
        ("渡口(共30集)第5集", (5,)),
        ("渡口 第一〇五集", (105,)),
        ("渡口(5.6)", (5, 6)),
        ("渡口第12-13集", (12, 13)),
        ("渡口（15、16）", (15, 16)),
        ("渡口23-24", (23, 24)),
        ("渡口(15)(16)", (15, 16)),
        ("渡口 第5集～第7集", (5, 6, 7)),
        ("渡口第十二、十三集", (12, 13)),
    ],
)
def test_a_spelling_gives_its_episodes(listed, episodes):
    assert episodes_of(listed) == [episodes]


@pytest.mark.parametrize(
    "listed",
    [
        "渡口(3)预告",
        "预告：渡口(3)",
        "渡口 3 片花",
        "渡口(3)(上)",
        "渡口两集",
        "渡口三",
        "渡口 12-25",
        '渡口15"',
        "即将播出：渡口(5)",
        "渡口(5)抢先看",
        "渡口2 第3集",
        "渡口(1-30)",
    ],
)
def test_what_is_not_a_whole_episode_gives_none(listed):
    assert episodes_of(listed) == []


@pytest.mark.parametrize("listed", ["渡口 S02E03", "渡口第二季(3)", "渡口 Season 2 EP3"])
def test_a_season_is_read_beside_the_episode(listed):
    (reading,) = [each for each in readings_of(listed) if each.title == "渡口"]

    assert reading.season == 2
    assert reading.episodes == (3,)


@pytest.mark.parametrize(
    "listed", ["青川故事 渡口 4", "渡口(4) 风雨夜", "走遍中国：渡口(3)", "电影：渡口2", "渡口(9)-2"]
)
def test_leaving_out_unknown_words_is_a_guess(listed):
    assert [each.is_guess for each in readings_of(listed) if each.title == "渡口"] == [True]


@pytest.mark.parametrize(
    ("listed", "is_rerun"),
    [
        ("渡口(20)重播", True),
        ("渡口（重播第28集）", True),
        ("重播：渡口3", True),
        ("渡口(3,重)", True),
        ("渡口重播(3)", True),
        ("渡口[R]", True),
        ("渡口(7) 回放", True),
        ("渡口(3)首播", False),
        ("九九重阳", False),
    ],
)
def test_the_mark_of_a_rerun(listed, is_rerun):
    assert is_marked_as_rerun(listed) is is_rerun


@given(st.text("渡口第集0123456789一十()（）-/、 :重播ep季", max_size=40))
def test_no_reading_is_empty_or_has_episodes_out_of_order(listed):
    for reading in readings_of(listed):
        assert reading.title
        assert list(reading.episodes) == sorted(set(reading.episodes))
        assert 0 not in reading.episodes
