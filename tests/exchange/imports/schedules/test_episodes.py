"""Episodes as schedules spell them, and the rows that stay unlinked."""

import lxml.html
import pytest

from archive.broadcast.airings import remove_airing, save_airing
from archive.broadcast.models import Airing, PlanChange, TitleLink
from archive.broadcast.planning.undoing import undo_plan_change
from tests.broadcast.factories import episode, film, lineup, serial
from tests.exchange.reports import messages
from tests.factories import change, tagged

AIRINGS = "/admin/broadcast/airing/"


@pytest.fixture
def listed(load):
    """A function that imports one row a day for each title, from 1 March on."""

    def listed(*titles, year=2040, month=3):
        rows = [f"{year}-{month:02}-{day:02} 20:00\t{title}" for day, title in enumerate(titles, 1)]
        return load("\n".join(["播出时间\t节目名称", *rows]), "--channel", "一套")

    return listed


def linked():
    return list(Airing.objects.order_by("start").values_list("program__episode", flat=True))


def test_each_spelling_is_linked_without_a_word(db, listed):
    serial(30)
    spellings = {
        "渡口(20)重播": 20,
        "渡口(30)(大结局)": 30,
        "黄金剧场 渡口 19": 19,
        "渡口(25/30)": 25,
        "连续剧-渡口-24": 24,
        "渡口 EP23": 23,
        "渡口（重播第28集）": 28,
        "渡口(29/30)": 29,
    }

    report = listed(*spellings)

    assert linked() == list(spellings.values())
    assert report["problems"] == []


@pytest.mark.parametrize("title", ["渡口第2-3集", "渡口（2、3）", "渡口2-3", "渡口2/3"])
def test_two_episodes_are_two_airings_back_to_back(db, listed, title):
    serial(6)

    report = listed(title)

    assert lineup() == ["03-01 20:00 渡口 第2集", "03-01 20:45 渡口 第3集"]
    assert report["created"] == 2
    assert listed(title)["unchanged"] == 2


def test_each_of_two_episodes_is_cleared(db, listed):
    change(episode(serial(3), 3), "reviews", None, {"opinion": "禁播"})

    report = listed("渡口2-3")

    assert linked() == [2, None]
    assert "渡口 第3集 is not cleared" in messages(report)


def test_an_episode_that_is_missing_from_a_pair_keeps_its_slot(db, listed):
    serial(3, held=[2])

    report = listed("渡口2-3")

    assert lineup(program=None) == ["03-01 20:45 渡口 第3集"]
    assert "but not episode 3" in messages(report)


@pytest.mark.parametrize(
    "title", ["青川故事 渡口 2", "渡口(2) 风雨夜", "渡口(大结局)", "渡口(2/40)", "渡口2集"]
)
def test_a_guess_is_linked_and_reported(db, listed, title):
    serial(2)

    assert "was taken to be" in messages(listed(title))
    assert linked() == [2]


@pytest.mark.parametrize(
    "title", ["渡口(2)预告", "度口(2)", "渡囗(2)", "渡口(2)(上)", "渡口", "新渡口 2"]
)
def test_a_row_that_resembles_a_title_is_listed_with_suggestions(db, listed, title):
    serial(2)

    assert "It could be" in messages(listed(title))
    assert linked() == [None]


def test_a_sequel_goes_before_a_range_of_episodes(db, listed):
    serial(6, title="欢乐颂")
    serial(5, title="欢乐颂2")

    report = listed("欢乐颂2-4", "欢乐颂Ⅱ(5)", "欢乐颂第二部(3)", "欢乐颂2-6")

    assert [line[12:] for line in lineup()] == [
        "欢乐颂2 第4集",
        "欢乐颂2 第5集",
        "欢乐颂2 第3集",
        "欢乐颂2-6",
    ]
    assert "but not episode 6" in messages(report)


def test_the_total_may_stand_first_if_it_is_the_sets(db, listed):
    serial(6)

    listed("渡口 6-5", "渡口(6之4)", "渡口 3-1")

    assert linked() == [5, 4, None]


def test_namesakes_are_told_apart_by_what_the_row_says(db, listed):
    serial(2, fields="210 ##$d1986")
    remake = serial(3, fields="210 ##$d2011")

    report = listed("渡口(1)", "渡口(1/3)", "渡口(2011版)(2)")

    sets = Airing.objects.order_by("start").values_list("program__set", flat=True)
    assert list(sets) == [None, remake.pk, remake.pk]
    assert "It could be" in messages(report)


@pytest.mark.parametrize("year", [2020, 2040])
def test_a_marked_row_is_a_rerun_even_if_it_is_the_earliest(db, listed, year):
    serial(1)

    listed("渡口(1)重播", "渡口(1)", year=year)

    assert list(Airing.objects.values_list("kind", flat=True)) == ["rerun", "rerun"]


def test_a_marked_rerun_stays_one_when_it_moves_or_the_first_run_goes(db, listed):
    program_set = serial(1)
    listed("渡口(1)", "渡口(1)重播", year=2020)
    first, rerun = Airing.objects.order_by("start")

    remove_airing(first)
    rerun.refresh_from_db()
    save_airing(rerun.program, rerun, {"time": "2020-03-02 21:00"})

    assert tagged(episode(program_set, 1), "961") == ["961 ##$d20200302210000$e一套"]


def test_linking_one_row_offers_its_like_and_is_remembered(archivist, listed):
    program_set = serial(4)
    listed("老码头(1)", "老码头(2)重播", "别的剧(2)")
    first = Airing.objects.earliest("start")
    form = lxml.html.fromstring(archivist.get(f"{AIRINGS}{first.pk}/change/").text)
    version = form.xpath("//input[@name='version']/@value")

    asked = {"version": version, "program": episode(program_set, 1).pk}
    offer = archivist.post(f"{AIRINGS}{first.pk}/change/", asked, follow=True)
    assert linked() == [1, None, None]
    confirmation = dict(lxml.html.fromstring(offer.text).forms[-1].form_values(), confirm="")
    archivist.post(f"{AIRINGS}{first.pk}/link/", confirmation)
    assert linked() == [1, 2, None]

    report = listed("老码头3-4", month=4)
    assert linked() == [1, 2, None, 3, 4]
    assert "as somebody has linked its like" in messages(report)


def test_the_list_suggests_a_link_and_undoing_it_forgets_it(archivist, listed):
    program = film("", title="雪线之上")
    listed("雪线之上导演剪辑", "雪线之上导演剪辑")
    page = lxml.html.fromstring(archivist.get(f"{AIRINGS}unlinked/?to=2040-12-31").text)

    (url,) = page.xpath("//a[text()='Link']/@href")
    offer = lxml.html.fromstring(archivist.get(url).text)
    archivist.post(url, dict(offer.forms[-1].form_values(), confirm=""))
    assert program.airing_rows.count() == 2
    assert TitleLink.objects.get().program == program

    undo_plan_change(PlanChange.objects.get(), author=None)
    assert program.airing_rows.count() == 0
    assert not TitleLink.objects.exists()


def test_the_bare_title_of_a_set_is_not_remembered_for_one_bulletin(db, listed):
    bulletin = film("", title="青川新闻$i秋粮收购")
    listed("青川新闻")

    save_airing(bulletin, Airing.objects.get(), {})

    assert not TitleLink.objects.exists()
