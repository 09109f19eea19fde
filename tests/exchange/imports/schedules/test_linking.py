"""Finding the program that a row means."""

import pytest

from archive.broadcast.models import Airing
from tests.broadcast.factories import film
from tests.exchange.reports import messages
from tests.factories import catalogue


@pytest.fixture
def load_row(load):
    """Import one row into a catalog of episodes, news and namesakes, and return the report."""
    catalogue("001 E26\n200 1#$a今生有你$h第26集")
    catalogue("001 E27\n200 1#$a今生有你\n960 ##$i27")
    catalogue("001 NEWS\n200 1#$a舟山新闻")
    catalogue("001 N30\n200 1#$a新闻30")
    catalogue("001 A\n200 1#$a同名")
    catalogue("001 B\n200 1#$a同名")

    def load_row(title, number=""):
        return load(f"日期,频道,播出时间,节目名称,节目编号\n2020-07-01,一套,20:00,{title},{number}")

    return load_row


@pytest.mark.parametrize(
    ("title", "number", "linked"),
    [
        ("随便写", "E26", "E26"),
        ("今生有你(26)", "", "E26"),
        ("《今生有你》27（高清版）", "", "E27"),
        ("黄金剧场：今生有你 第二十六集", "", "E26"),
        ("今生有你-26/40", "", "E26"),
        ("舟山新聞（重播）", "", "NEWS"),
        ("重播：舟山新闻", "", "NEWS"),
        ("新闻30", "", "N30"),
    ],
)
def test_a_row_is_linked_by_its_number_or_title(load_row, title, number, linked):
    load_row(title, number)

    airing = Airing.objects.get()
    assert airing.program.number == linked
    assert airing.listed_title == title


def test_an_episode_that_we_lack_stays_unlinked(load_row):
    report = load_row("今生有你(28)")

    airing = Airing.objects.get()
    assert airing.program is None
    assert airing.listed_title == "今生有你(28)"
    assert "but not episode 28" in messages(report)


@pytest.mark.parametrize("title", ["今生有你", "同名"])
def test_a_title_of_several_programs_stays_unlinked_and_is_reported(load_row, title):
    report = load_row(title)

    airing = Airing.objects.get()
    assert airing.program is None
    assert airing.listed_title == title
    assert "could be" in messages(report)


@pytest.fixture
def load_listed(load):
    """Import one row into a catalog of a film, two episodes and a news item."""
    for title in ("雪线之上", "巷口人家$h第1集", "巷口人家$h第2集", "青川新闻$i秋粮收购"):
        film(title=title)

    def load_listed(title):
        return load(f"时间,节目\n2024-03-15 19:00,{title}", "--channel", "一套")

    return load_listed


@pytest.mark.parametrize(
    ("listed", "linked"),
    [
        ("电影《雪线之上》", "雪线之上"),
        ("雪线之上(复)", "雪线之上"),
        ("巷口人家-2", "巷口人家 第2集"),
        ("青川新闻：秋粮收购", "青川新闻 秋粮收购"),
    ],
)
def test_titles_are_understood_as_listings_write_them(load_listed, listed, linked):
    report = load_listed(listed)

    assert str(Airing.objects.get().program) == linked
    assert "It could be" not in messages(report)


def test_half_a_program_is_only_suggested(load_listed):
    report = load_listed("雪线之上（上）")

    assert Airing.objects.get().program is None
    assert "It could be" in messages(report)
