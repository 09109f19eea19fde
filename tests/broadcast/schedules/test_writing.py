"""Writing airings as XMLTV, CSV, xlsx and iCalendar."""

from typing import NamedTuple

import icalendar
import pytest
from django.utils import timezone, translation
from lxml import etree

from archive.broadcast.models import Airing
from archive.exchange.models import ImportBatch
from tests.broadcast.factories import film, stored
from tests.needs import shared

# Two titles look like formulas, and the last row has no time of day.
SCHEDULE = """日期,频道,播出时间,结束时间,节目名称
2020-07-01,一套,19:30,20:00,晚间新闻
2020-07-01,一套,23:00,24:10,"夜话, 上"
2020-07-01,一套,24:10,25:00,电影
2020-07-02,二套,08:00,08:30,早操
2020-07-02,二套,09:00,,=影片
2020-07-02,二套,10:00,,+广告
2020-07-02,二套,,,不知几点
"""


class Exported(NamedTuple):
    written: int
    data: bytes


@pytest.fixture
def import_schedule(run, tmp_path):
    def import_schedule(data):
        (tmp_path / "in").write_bytes(data)
        _, report = run("import_schedule", tmp_path / "in")
        return report

    return import_schedule


@pytest.fixture
def export(import_schedule, run, tmp_path):
    """Import the schedule above, and return a function that exports it."""
    film("225 2#$a剧$v3", "00:25:30:12", "=影片")
    import_schedule(SCHEDULE.encode())

    def export(form, first="2020-07-01", last="2020-07-02", *options):
        output = tmp_path / "out"
        days = ("--from", first, "--to", last)
        _, report = run("export_schedule", "--output", output, *days, "--format", form, *options)
        return Exported(report["written"], output.read_bytes())

    return export


@pytest.mark.parametrize("language", ["en", "zh-hans"])
@pytest.mark.parametrize("form", ["xmltv", "csv", "xlsx"])
def test_what_we_export_imports_as_the_same(export, import_schedule, run, form, language):
    with translation.override(language):
        exported = export(form)
    expected = stored()
    if form == "xmltv":
        # XMLTV cannot hold an airing without a time of day.
        expected = [airing for airing in expected if "不知几点" not in airing]
    run("undo_import", ImportBatch.objects.get(kind="schedule").pk)

    report = import_schedule(exported.data)

    assert report["created"] == exported.written
    assert stored() == expected
    assert Airing.objects.exclude(program=None).count() == 1


def test_the_small_hours_are_exported_with_the_day_before(export):
    assert export("csv", "2020-07-01", "2020-07-01").written == 3
    assert export("csv", "2020-07-02", "2020-07-02", "--channel", "一套").written == 0


def test_a_title_like_a_formula_stays_text_in_csv(export):
    assert ",'=影片（剧 第3集）," in export("csv").data.decode()


def test_a_calendar_has_an_event_for_each_airing(export):
    events = icalendar.Calendar.from_ical(export("ics").data).walk("VEVENT")

    assert len(events) == 7
    late_talk = events[1]
    assert late_talk["summary"] == "夜话, 上"
    end = timezone.localtime(late_talk.decoded("dtend"))
    assert end.isoformat() == "2020-07-02T00:10:00+08:00"


def test_our_xmltv_passes_the_dtd(export):
    dtd = etree.DTD(str(shared("schemas/xmltv.dtd")))

    dtd.assertValid(etree.fromstring(export("xmltv").data))


@pytest.mark.parametrize(
    ("listed", "episode", "title", "number"),
    [
        ("长河", "26", "长河", ".25."),
        ("Tides", "3", "Tides", ".2."),
        ("长河(26)", "", "长河(26)", ".25."),
        ("长河第十二集", "12", "长河第十二集", ".11."),
        ("新闻30", "", "新闻30", None),
        ("Titanic (1997)", "", "Titanic (1997)", None),
    ],
)
def test_xmltv_has_the_episode_of_an_unlinked_row(
    export, import_schedule, listed, episode, title, number
):
    table = f"日期,频道,播出时间,节目名称,集数\n2020-08-01,一套,20:00,{listed},{episode}\n"
    import_schedule(table.encode())

    data = export("xmltv", "2020-08-01", "2020-08-01").data

    programme = etree.fromstring(data).find("programme")
    assert programme.findtext("title") == title
    assert programme.findtext("episode-num[@system='xmltv_ns']") == number
    assert import_schedule(data)["unchanged"] == 1
    assert import_schedule(table.encode())["unchanged"] == 1
