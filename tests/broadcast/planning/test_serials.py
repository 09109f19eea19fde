"""Planning a set into a slot. 5 March 2040 is a Monday."""

from datetime import time

import pytest

from archive.broadcast.models import Airing, PlanChange
from archive.broadcast.planning.proposals import RefusedPlanError
from archive.programs.changes import Changes
from archive.programs.editing import edit_program
from archive.programs.models import Revision
from tests.broadcast.factories import episode, license_set, lineup, plan_serial, serial, titled

WEEKNIGHTS = [1, 2, 3, 4, 5]


def post(client, program_set, **body):
    asked = {"channel": "一套", "start": "2040-03-09T20:00", "weekdays": WEEKNIGHTS, **body}
    url = f"/api/v1/sets/{program_set.pk}/plan/"
    return client.post(url, asked, content_type="application/json")


def test_two_a_night_skip_the_weekend_and_are_rerun_next_morning(db):
    plan_serial(serial(3), "2040-03-09 20:00", weekdays=WEEKNIGHTS, per_day=2, rerun_time=time(9))

    assert lineup(kind="first") == [
        "03-09 20:00 渡口 第1集",
        "03-09 20:45 渡口 第2集",
        "03-12 20:00 渡口 第3集",
    ]
    assert lineup(kind="rerun") == [
        "03-10 09:00 渡口 第1集",
        "03-10 09:45 渡口 第2集",
        "03-13 09:00 渡口 第3集",
    ]


def test_a_rerun_may_wait_for_the_next_weekday(db):
    terms = {"weekdays": WEEKNIGHTS, "rerun_time": time(9), "reruns_keep_weekdays": True}
    plan_serial(serial(1), "2040-03-09 20:00", **terms)

    assert lineup(kind="rerun") == ["03-12 09:00 渡口 第1集"]


def test_the_slot_keeps_its_time_of_day_across_summer_time(db, settings):
    settings.TIME_ZONE = "Europe/Berlin"
    plan_serial(serial(2), "2040-03-24 20:00")

    assert lineup() == ["03-24 20:00 渡口 第1集", "03-25 20:00 渡口 第2集"]


def test_planning_stores_no_revision_and_leaves_an_open_edit_fresh(db):
    program_set = serial(2)
    opened = episode(program_set, 1)

    plan_serial(program_set, "2040-03-09 20:00")
    license_set(program_set)

    assert Revision.objects.count() == 2
    assert edit_program(opened, Changes(values={"title": "改"}), revision=1).revision == 2


def test_the_history_still_shows_a_plan(archivist):
    program_set = serial(1)
    plan_serial(program_set, "2040-03-09 20:00")

    page = archivist.get(f"/admin/programs/program/{episode(program_set, 1).pk}/history/")

    assert "+ 2040-03-09 20:00:00 一套" in page.text


def test_one_uncleared_episode_refuses_them_all_unless_overridden(archivist):
    program_set = serial(3, fields="205 ##$a购买")
    license_set(program_set, ends="2040-03-12")

    refused = post(archivist, program_set)
    assert refused.status_code == 409
    assert refused.json()["reasons"] == [
        "2040-03-13 20:00:00 渡口 第3集: Its licence runs out at the end of 2040-03-12."
    ]
    assert not Airing.objects.exists()

    airings = post(archivist, program_set, override="续约已签").json()["airings"]
    assert [airing["override"] for airing in airings] == ["", "", "续约已签"]


def test_the_reruns_of_one_plan_count_against_each_other(db):
    program_set = serial(1, fields="205 ##$a购买")
    license_set(program_set, runs=1)

    with pytest.raises(RefusedPlanError) as refusal:
        plan_serial(program_set, "2040-03-09 20:00", rerun_time=time(9))

    assert [reason.code for reason in refusal.value.reasons] == ["licence-runs"]


def test_a_dry_run_answers_alike_and_stores_nothing(archivist):
    program_set = serial(4)

    dry = post(archivist, program_set, first=2, last=3, dry_run=True)
    assert not Airing.objects.exists()
    assert not PlanChange.objects.exists()
    real = post(archivist, program_set, first=2, last=3)

    assert [dry.status_code, real.status_code] == [200, 201]
    for answer in (dry, real):
        assert [(each["episode"], each["start"]) for each in answer.json()["airings"]] == [
            (2, "2040-03-09T20:00:00+08:00"),
            (3, "2040-03-12T20:00:00+08:00"),
        ]


def test_a_missing_episode_is_never_skipped_in_silence(archivist):
    program_set = serial(3, held=[1, 3])

    assert post(archivist, program_set).json()["codes"] == ["missing-episode"]
    post(archivist, program_set, override="带子在路上")

    assert lineup(program=None) == ["03-12 20:00 渡口 第2集"]


def test_an_overlap_needs_an_override_and_a_double_is_always_refused(archivist):
    program_set = serial(1)
    titled("球赛", "2040-03-09 20:30")

    assert post(archivist, program_set).json()["codes"] == ["overlap"]
    answer = post(archivist, program_set, override="球赛另排").json()
    assert [(each["titles"], each["seconds"]) for each in answer["overlaps"]] == [
        (["渡口 第1集", "球赛"], 900)
    ]
    assert post(archivist, program_set, override="再来").json()["codes"] == ["doubled"]


@pytest.mark.parametrize(
    "body",
    [
        {"weekdays": []},
        {"weekdays": [0]},
        {"per_day": 0},
        {"last": 99},
        {"rerun_channel": "二套"},
        {"first": 3, "last": 2},
        {"start": "2040-03-09"},
    ],
)
def test_a_request_that_makes_no_sense_is_a_400(archivist, body):
    assert post(archivist, serial(3), **body).status_code == 400


@pytest.mark.parametrize(
    ("start", "days"),
    [("2040-03-08 24:30", ["09", "10", "13"]), ("2040-03-05 05:30", ["05", "06", "07"])],
)
def test_the_small_hours_belong_to_the_night_before_unless_that_is_no_chosen_day(db, start, days):
    plan_serial(serial(3), start, weekdays=WEEKNIGHTS)

    assert [line[3:5] for line in lineup()] == days


def test_a_preview_tells_the_runs_that_it_uses_and_which_airings_are_reruns(archivist):
    program_set = serial(2, fields="205 ##$a购买\n961 ##$a19990101$b一套")
    license_set(program_set, runs=2, hours=24)

    answer = post(archivist, program_set, rerun_time="09:00", dry_run=True).json()

    assert answer["runs_used"] == 2
    assert [airing["kind"] for airing in answer["airings"]] == ["rerun"] * 4
