"""A revised plan that replaces the old."""

import pytest

from archive.broadcast.models import Airing
from archive.broadcast.store.states import state_of
from archive.exchange.imports.schedules import importing
from tests.broadcast.factories import license_set, lineup, plan_serial, serial, titled
from tests.exchange.reports import messages


@pytest.fixture(params=[1, 100])
def old_plan(request, db, monkeypatch):
    """A serial that has used all its runs. Where transactions end must make no difference."""
    monkeypatch.setattr(importing, "CHUNK_SIZE", request.param)
    program_set = serial(3, fields="205 ##$a购买")
    license_set(program_set, runs=1)
    plan_serial(program_set, "2040-03-05 20:00")
    titled("天气", "2040-03-05 19:30")
    titled("别的频道", "2040-03-05 19:30", channel="二套")


@pytest.fixture
def replace(load):
    def replace(*rows, options=()):
        table = "\n".join(["播出时间,节目名称", *rows])
        return load(table, "--channel", "一套", "--replace", *options)

    return replace


REVISED = ["2040-03-05 20:00,球赛", "2040-03-06 21:00,渡口(1)", "2040-03-06 21:45,渡口(2)"]


def test_the_covered_days_are_replaced_and_what_moves_is_shown(old_plan, replace):
    first = Airing.objects.get(program__episode=1)

    report = replace(*REVISED)

    assert lineup() == [
        "03-05 19:30 别的频道",
        "03-05 20:00 球赛",
        "03-06 21:00 渡口 第1集",
        "03-06 21:45 渡口 第2集",
        "03-07 20:00 渡口 第3集",
    ]
    assert Airing.objects.get(program__episode=1).pk == first.pk
    assert [report["created"], report["updated"], report["removed"]] == [1, 2, 1]
    assert "渡口 第1集 moves from 2040-03-05 20:00:00 to 2040-03-06 21:00:00" in messages(report)
    assert "天气 is not in the new plan" in messages(report)
    assert replace(*REVISED)["unchanged"] == 3


def test_a_dry_run_reports_the_same_and_an_undo_restores_the_old_plan(old_plan, replace, run):
    def states():
        return {airing.pk: state_of(airing) for airing in Airing.objects.all()}

    before = states()
    dry = replace(*REVISED, options=["--dry-run"])
    assert states() == before
    real = replace(*REVISED)
    assert dry == real | {"batch": None}

    assert run("undo_import", real["batch"])[1]["kept"] == 0
    assert states() == before


def test_nothing_is_removed_while_a_row_is_rejected(old_plan, replace):
    report = replace("2040-03-05 20:00,渡口(1)", "2040-03-05 19:7x,天气")

    assert "nothing was removed" in messages(report)
    assert "03-05 19:30 天气" in lineup()


def test_a_file_of_one_calendar_day_leaves_the_evening_before_alone(old_plan, replace):
    titled("次日凌晨", "2040-03-07 01:00")

    replace("2040-03-06 00:30,夜话", "2040-03-06 20:00,渡口(2)")

    assert len(lineup()) == 7


def test_what_has_aired_is_never_replaced(db, replace):
    titled("已播", "2020-03-05 19:30")

    replace("2020-03-05 20:00,另一条")

    assert lineup() == ["03-05 19:30 已播", "03-05 20:00 另一条"]


def test_a_revised_plan_that_does_not_replace_is_warned_of(db, load):
    plan_serial(serial(1), "2040-03-05 20:00")

    report = load("播出时间,频道,节目名称\n2040-03-05 20:05,一套,渡口1")

    assert "already planned for 2040-03-05 20:00:00" in messages(report)
