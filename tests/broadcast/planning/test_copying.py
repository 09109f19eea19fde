"""Copying days. 5 March 2040 is a Monday."""

from datetime import time

import pytest

from archive.broadcast.airings import save_airing
from archive.broadcast.models import Airing
from tests.broadcast.factories import film, lineup, plan, plan_serial, serial, titled


@pytest.fixture
def copy(archivist):
    def copy(first, last, onto, **more):
        body = {"channel": "一套", "from": first, "to": last, "onto": onto, **more}
        return archivist.post("/api/v1/schedule/copy/", body, content_type="application/json")

    return copy


def test_a_day_is_copied_with_its_small_hours_and_fixed_times(copy):
    titled("新闻", "2040-03-05 19:00", is_fixed=True)
    plan(film(""), "2040-03-05 25:00")
    titled("别的频道", "2040-03-05 19:00", channel="二套")

    assert copy("2040-03-05", "2040-03-05", "2040-03-08").status_code == 201

    assert lineup(start__gt="2040-03-07T00:00Z") == ["03-08 19:00 新闻", "03-09 01:00 影片"]
    assert Airing.objects.filter(is_fixed=True).count() == 2


def test_a_serial_moves_on_by_its_new_episodes_and_not_by_its_repeats(copy):
    plan_serial(serial(12), "2040-03-05 20:00", per_day=2, last=4, rerun_time=time(9))
    Airing.objects.filter(start__gt="2040-03-06T20:00Z").delete()
    # An imported plan does not say which airings are repeats.
    Airing.objects.update(is_marked_rerun=False)

    copy("2040-03-06", "2040-03-06", "2040-03-07", advance=True)

    assert lineup(start__gt="2040-03-06T20:00Z") == [
        "03-07 09:00 渡口 第3集",
        "03-07 09:45 渡口 第4集",
        "03-07 20:00 渡口 第5集",
        "03-07 20:45 渡口 第6集",
    ]


def test_a_second_copy_of_one_day_goes_on_from_the_first_until_the_serial_ends(copy):
    plan_serial(serial(3), "2040-03-05 20:00", last=1)
    titled("长河(7)重播", "2040-03-05 22:00")

    for day in ("06", "07", "08"):
        answer = copy("2040-03-05", "2040-03-05", f"2040-03-{day}", advance=True).json()

    assert [each[12:] for each in lineup(program__isnull=False)] == [
        f"渡口 第{n}集" for n in (1, 2, 3)
    ]
    assert lineup(program=None)[-1] == "03-08 22:00 长河(10)重播"
    assert answer["notes"] == ["渡口 has no more episodes. Slots left empty: 1."]


def test_episodes_of_other_lengths_still_follow_each_other(copy):
    serial(4, held=[3, 4], length="50分")
    plan_serial(serial(4, held=[1, 2]), "2040-03-05 20:00", per_day=2, last=2)

    copy("2040-03-05", "2040-03-05", "2040-03-06", advance=True)

    assert lineup()[2:] == ["03-06 20:00 渡口 第3集", "03-06 20:50 渡口 第4集"]


def test_what_has_aired_is_copied_as_it_was_planned(copy):
    planned = titled("新闻", "2020-03-05 19:00", status="planned")
    save_airing(None, planned, {"time": "2020-03-05 19:00:07", "status": "aired"})
    titled("取消的", "2020-03-05 20:00", status="cancelled")

    (copied,) = copy("2020-03-05", "2020-03-05", "2040-03-05").json()["airings"]

    assert copied["start"] == "2040-03-05T19:00:00+08:00"
    assert copied["status"] == "planned"


def test_copying_twice_or_from_nothing_is_refused(copy):
    titled("新闻", "2040-03-05 19:00")
    copy("2040-03-05", "2040-03-05", "2040-03-06")

    assert copy("2040-03-05", "2040-03-05", "2040-03-06").status_code == 409
    assert copy("2040-04-05", "2040-04-05", "2040-04-06").status_code == 400
    assert Airing.objects.count() == 2


@pytest.mark.parametrize("evening", [11, 5])
def test_two_runs_of_one_serial_each_move_on_by_themselves(copy, evening):
    program_set = serial(20)
    plan_serial(program_set, "2040-03-05 13:00", per_day=2, last=4)
    plan_serial(program_set, "2040-03-05 20:00", first=evening, last=evening + 1)

    airings = copy("2040-03-05", "2040-03-06", "2040-03-07", advance=True).json()["airings"]

    assert [airing["episode"] for airing in airings] == [5, 6, evening + 2, 7, 8, evening + 3]


@pytest.mark.parametrize(
    ("existing", "titles"), [("keep", ["新闻", "球赛"]), ("replace", ["新闻", "剧场"])]
)
def test_what_the_new_day_holds_is_kept_or_replaced(copy, existing, titles):
    titled("新闻", "2040-03-05 19:00")
    titled("剧场", "2040-03-05 20:00")
    titled("球赛", "2040-03-06 20:10")

    assert copy("2040-03-05", "2040-03-05", "2040-03-06", existing=existing).status_code == 201

    assert [line[12:] for line in lineup()[2:]] == titles
