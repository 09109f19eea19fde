"""A playout log against the plan."""

from datetime import date, time

import pytest

from archive.broadcast.airings import mark_aired
from archive.broadcast.channels import require_channel
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import Airing, Channel
from archive.broadcast.reconciling.differences import differences
from archive.broadcast.store.states import state_of
from archive.media.models import Copy
from archive.media.tapes.copies import save_copy
from tests.broadcast.factories import episode, license_set, lineup, plan_serial, serial, titled
from tests.exchange.reports import messages
from tests.factories import tagged

DAY = "2020-03-02"


@pytest.fixture
def log(load):
    """A function that imports rows of "time,title,length" for one day of one channel."""

    def log(*rows, options=()):
        table = "\n".join(["播出时间,节目名称,时长,素材ID", *rows])
        return load(table, "--channel", "一套", "--date", DAY, *options)

    return log


@pytest.fixture
def planned(db):
    """A bought serial, with two episodes planned for a night that is past."""
    program_set = serial(2, fields="205 ##$a购买")
    license_set(program_set, runs=2)
    plan_serial(program_set, f"{DAY} 20:00", per_day=2)
    return program_set


def runs_left(program):
    usage = Ledger([program.pk]).usage_of(program.pk)
    return usage.counts(usage.licences[0]).left


def pairs():
    """Return each airing's planned and actual time of day."""
    airings = Airing.objects.order_by("start")
    return [(each.planned_time[8:], each.when[11:], each.status) for each in airings]


def states():
    return {airing.pk: state_of(airing) for airing in Airing.objects.all()}


def test_a_logged_row_is_its_planned_airing(log, planned):
    ids = list(Airing.objects.order_by("start").values_list("pk", flat=True))

    report = log("20:00:07:12,渡口(1),00:45:00:03", "20:46:30:00,黄金剧场 渡口 2,00:44:10:00")

    assert [report["created"], report["updated"], report["problems"]] == [0, 2, []]
    assert list(Airing.objects.order_by("start").values_list("pk", flat=True)) == ids
    assert pairs() == [("200000", "20:00:07", "aired"), ("204500", "20:46:30", "aired")]
    assert tagged(episode(planned, 1), "961") == ["961 ##$a20200302200007$b一套"]
    assert tagged(episode(planned, 2), "961") == ["961 ##$a20200302204630$b一套$g00:44:10"]
    assert runs_left(episode(planned, 1)) == 1


@pytest.mark.parametrize(
    ("start", "minutes", "updated"),
    [("20:10:00", 10, 1), ("20:10:01", 10, 0), ("19:50:00", 10, 1), ("20:25:00", 30, 1)],
)
def test_the_channels_tolerance_decides(log, planned, start, minutes, updated):
    Channel.objects.update(tolerance_minutes=minutes)

    assert log(f"{start},渡口(1)")["updated"] == updated


def test_a_row_without_its_episode_takes_that_of_the_plan(log, planned):
    report = log("20:00:07,渡口", "20:45:09,渡口")

    assert report["problems"] == []
    assert lineup(status="aired") == ["03-02 20:00 渡口 第1集", "03-02 20:45 渡口 第2集"]


def test_another_episode_is_not_the_plan(log, planned):
    report = log("20:00:07,渡口(2)")

    assert [report["created"], report["unlogged"]] == [1, 2]


def test_a_house_number_finds_its_program(log, planned):
    save_copy(Copy(barcode="T0000042"), [episode(planned, 2)])

    log(f"20:00:07,,,{episode(planned, 1).number}", "20:45:09,,,T0000042", "21:30:09,,30秒,AD-17")

    assert lineup(status="aired") == [
        "03-02 20:00 渡口 第1集",
        "03-02 20:45 渡口 第2集",
        "03-02 21:30 AD-17",
    ]


def test_neither_the_log_nor_the_plan_imported_again_changes_anything(log, planned):
    rows = ["20:00:07,渡口(1)", "20:45:09,渡口(2)"]
    log(*rows)
    before = states()

    assert log(*rows)["unchanged"] == 2
    assert log("20:00,渡口(1)", "20:45,渡口(2)")["unchanged"] == 2
    assert states() == before


def test_the_plan_imported_again_does_not_confirm_what_the_log_lacked(log, planned):
    log("19:30:02,新闻,30分", "20:45:09,渡口(2)")

    report = log("20:00,渡口(1)", "20:45,渡口(2)")

    assert lineup(status="planned") == ["03-02 20:00 渡口 第1集"]
    assert "logged without this airing" in messages(report)


def test_a_few_seconds_under_an_episodes_title_are_not_its_airing(log, planned):
    report = log("19:59:00,渡口(1),15秒", "20:02:00,渡口(1),45分")

    assert pairs()[:2] == [("", "19:59:00", "aired"), ("200000", "20:02:00", "aired")]
    assert "taken for a trailer" in messages(report)
    assert runs_left(episode(planned, 1)) == 1


def test_a_row_that_overruns_its_licence_is_taken_and_reported(log, planned):
    report = log("08:00:02,渡口(1)", "12:00:02,渡口(1)")

    assert len(lineup(status="aired", program__episode=1)) == 2
    assert "渡口 第1集 aired outside its licence: All 2 licensed runs" in messages(report)


def test_a_log_corrects_what_was_marked_as_aired(log, planned):
    mark_aired(require_channel("一套"), date.fromisoformat(DAY))

    log("20:00:07,渡口(1)", "20:45:09,渡口(2)")

    assert pairs() == [("200000", "20:00:07", "aired"), ("204500", "20:45:09", "aired")]
    assert tagged(episode(planned, 1), "961") == ["961 ##$a20200302200007$b一套"]


def test_a_log_corrects_a_plan_that_was_imported_after_its_day(log, db):
    serial(1)
    log("20:00,渡口(1)")

    report = log("20:03:07,渡口(1)")

    assert pairs() == [("200000", "20:03:07", "aired")]
    assert "entered as aired at 2020-03-02 20:00:00" in messages(report)


@pytest.mark.parametrize(
    ("logged", "paired"),
    [
        (["19:05:01", "19:13:01"], [("190000", "19:05:01"), ("190800", "19:13:01")]),
        (["19:10:01"], [("", "19:00:00"), ("190800", "19:10:01")]),
        (["19:08:02", "19:16:02"], [("", "19:00:00"), ("190800", "19:08:02"), ("", "19:16:02")]),
    ],
)
def test_a_promo_that_runs_every_few_minutes_finds_the_right_plans(log, db, logged, paired):
    for start in ("19:00", "19:08"):
        titled("宣传片", f"{DAY} {start}", "30秒", status="planned")

    log(*(f"{start},宣传片,30秒" for start in logged))

    assert [(plan, actual) for plan, actual, _status in pairs()] == paired


def test_a_plan_before_the_days_start_is_found_after_it(log, db):
    titled("晨曲", f"{DAY} 05:59:00", status="planned")

    log("06:00:30,晨曲")

    assert pairs() == [("055900", "06:00:30", "aired")]


def test_the_segments_of_one_episode_are_one_run(log, planned):
    report = log("20:00:07,渡口(1),00:20:00", "20:20:07,广告,00:03:00", "20:23:07,渡口(1),00:25:00")

    assert [report["updated"], report["created"], report["skipped"]] == [1, 1, 1]
    assert "further segment" in messages(report)
    assert runs_left(episode(planned, 1)) == 1


def test_what_the_log_covers_but_lacks_is_offered_as_cancelled(log, planned, archivist):
    titled("早间", f"{DAY} 07:00", status="planned")
    report = log("19:30:02,新闻,30分", "20:45:09,渡口(2)")
    assert "20:00:00 一套 渡口 第1集 was planned, but is not in the log" in messages(report)
    assert lineup(status="planned") == ["03-02 07:00 早间", "03-02 20:00 渡口 第1集"]
    page = f"/admin/exchange/importbatch/{report['batch']}/change/"
    assert "Planned, but not in the log" in archivist.get(page).text

    everything = list(Airing.objects.values_list("pk", flat=True))
    archivist.post(page, {"stage": "cancel", "ids": everything})

    assert lineup(status="cancelled") == ["03-02 20:00 渡口 第1集"]
    assert runs_left(episode(planned, 1)) == 2


def test_a_dry_run_reports_the_same_and_an_undo_restores_the_plan(log, planned, run):
    before = states()
    rows = ["19:30:02,新闻,30分", "20:45:09,渡口(2),00:44:00"]

    dry = log(*rows, options=["--cancel-missing", "--dry-run"])
    assert states() == before
    real = log(*rows, options=["--cancel-missing"])
    assert dry == real | {"batch": None}
    assert lineup(status="cancelled") == ["03-02 20:00 渡口 第1集"]

    assert run("undo_import", real["batch"])[1]["reverted"] == 3
    assert states() == before
    assert tagged(episode(planned, 2), "961") == []


def test_the_report_shows_the_differences(log, planned):
    titled("准点", f"{DAY} 19:00", status="planned")
    log(
        "19:00:00,准点,30分", "19:30:02,加播,30分", "20:44:51,渡口(2)", options=["--cancel-missing"]
    )
    day = date.fromisoformat(DAY)

    assert [[row[0], *row[2:]] for row in differences(day, day).rows] == [
        ["加播", "Not planned", None, f"{DAY} 19:30:02", None],
        ["渡口 第1集", "Cancelled", f"{DAY} 20:00:00", None, None],
        ["渡口 第2集", "Early", f"{DAY} 20:45:00", f"{DAY} 20:44:51", -9],
    ]


def test_a_morning_rerun_logged_first_does_not_become_the_first_run(load, db):
    program_set = serial(1)
    plan_serial(program_set, f"{DAY} 20:00", rerun_time=time(9))

    load("播出时间,频道,节目名称\n2020-03-03 09:00:04,一套,渡口(1)")

    assert list(Airing.objects.order_by("start").values_list("kind", "status")) == [
        ("first", "planned"),
        ("rerun", "aired"),
    ]
