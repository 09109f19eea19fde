"""Taking a night from a serial. 5 March 2040 is a Monday."""

from datetime import time

import pytest

from archive.broadcast.models import Airing
from archive.broadcast.planning.pre_empting import propose_pre_emption
from archive.broadcast.planning.proposals import RefusedPlanError, carry_out
from archive.programs.station_time import read_moment
from tests.broadcast.factories import episode, license_set, lineup, plan, plan_serial, serial

WEEKNIGHTS = [1, 2, 3, 4, 5]


def pre_empt(program_set, start, instead=""):
    airing = Airing.objects.get(start=read_moment(start).instant, channel__name="一套")
    return carry_out(lambda: propose_pre_emption(program_set, airing.pk, instead), author=None)[0]


def test_the_rest_and_its_reruns_move_on_by_one_slot(db):
    program_set = serial(3)
    plan_serial(program_set, "2040-03-07 20:00", weekdays=WEEKNIGHTS, rerun_time=time(9))

    pre_empt(program_set, "2040-03-08 20:00", instead="球赛")

    assert lineup() == [
        "03-07 20:00 渡口 第1集",
        "03-08 09:00 渡口 第1集",
        "03-08 20:00 球赛",
        "03-09 20:00 渡口 第2集",
        "03-10 09:00 渡口 第2集",
        "03-12 20:00 渡口 第3集",
        "03-13 09:00 渡口 第3集",
    ]


def test_the_second_episode_of_a_night_takes_the_whole_night(db):
    program_set = serial(3)
    plan_serial(program_set, "2040-03-05 20:00", per_day=2)

    pre_empt(program_set, "2040-03-05 20:45")

    assert [line[:11] for line in lineup()] == ["03-06 20:00", "03-06 20:45", "03-07 20:00"]


def test_pre_empting_a_rerun_leaves_the_evenings_alone(db):
    program_set = serial(2)
    plan_serial(program_set, "2040-03-05 20:00", rerun_time=time(9))

    pre_empt(program_set, "2040-03-06 09:00")

    assert [line[:11] for line in lineup(kind="first")] == ["03-05 20:00", "03-06 20:00"]
    assert [line[:11] for line in lineup(kind="rerun")] == ["03-07 09:00", "03-08 09:00"]


def test_a_later_run_of_the_whole_serial_stays(db):
    program_set = serial(2)
    plan_serial(program_set, "2040-03-05 20:00")
    plan_serial(program_set, "2040-06-04 20:00")

    pre_empt(program_set, "2040-03-05 20:00")

    assert [line[:5] for line in lineup()] == ["03-06", "03-07", "06-04", "06-05"]


@pytest.mark.parametrize(
    ("days", "new_last_day"),
    [((5, 6, 7, 8, 9), "03-12"), ((5, 6, 7), "03-08"), ((3, 10), "03-17"), ((5, 7, 9), "03-12")],
)
def test_the_weekdays_of_a_serial_planned_one_by_one_are_told_from_its_slots(
    db, days, new_last_day
):
    program_set = serial(len(days))
    for number, day in enumerate(days, start=1):
        plan(episode(program_set, number), f"2040-03-{day:02} 20:00")

    pre_empt(program_set, f"2040-03-{days[-1]:02} 20:00")

    assert lineup()[-1][:5] == new_last_day


def test_pushing_an_episode_past_its_licence_moves_nothing(db):
    program_set = serial(2, fields="205 ##$a购买")
    license_set(program_set, runs=1, ends="2040-03-06")
    plan_serial(program_set, "2040-03-05 20:00")

    with pytest.raises(RefusedPlanError) as refusal:
        pre_empt(program_set, "2040-03-05 20:00")

    assert [reason.code for reason in refusal.value.reasons] == ["licence-expired"]
    assert [line[:5] for line in lineup()] == ["03-05", "03-06"]
