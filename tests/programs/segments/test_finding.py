"""Finding segments themselves, the people whom they name, and making one a program."""

import pytest

from archive.media.material import has_material
from archive.programs.authorities.headings import find_headings
from archive.programs.authorities.renaming import save_heading
from archive.programs.bulk_edits.running import queue_undo
from archive.programs.editing import mark_internal, withdraw_program
from archive.programs.merging.joining import merge_programs
from archive.programs.models import Heading, Program
from archive.programs.segments.hosts import hosts_of, make_program_of
from tests.factories import catalogue, change, finish_jobs, lines, rows
from tests.programs.admin.pages import PROGRAMS
from tests.programs.segments.bulletins import BULLETIN

SEGMENTS = "/api/v1/segments/"


@pytest.fixture
def bulletin(db):
    return catalogue(BULLETIN)


def entries(client, **asked):
    return [item["entry"] for item in client.get(SEGMENTS, asked).json()["results"]]


def test_the_words_must_meet_in_one_segment(bulletin, archivist):
    assert entries(archivist, q="示例甲 合龙") == ["大桥合龙"]
    assert entries(archivist, q="shilibing") == ["渡口停航"]
    assert entries(archivist, q="示例丙 合龙") == []
    assert entries(archivist, q="青川新闻 桥") == ["大桥合龙", "桥面"]
    assert entries(archivist, q="青川新闻") == []
    assert entries(archivist, q="青川新闻 2009年4月1日", level="segment") == [
        "大桥合龙",
        "渡口停航",
    ]


def test_filters_and_pages(bulletin, archivist):
    catalogue("200 1#$a别的\n968 ##$a别的镜头")
    assert entries(archivist, level="shot", number="B1") == ["桥面"]
    assert entries(archivist, **{"from": "2009-03", "to": "2009-03"}) == ["大桥合龙"]
    assert entries(archivist, **{"from": "2009-04-01"}) == ["大桥合龙", "桥面", "渡口停航"]
    first = archivist.get(SEGMENTS, {"page_size": 3}).json()
    (last,) = archivist.get(first["next"]).json()["results"]
    shown = [last[key] for key in ("number", "level", "start_seconds", "end_seconds")]
    assert shown == ["B1", "segment", 150, 240]
    assert list(archivist.get(SEGMENTS, {"to": "昨天"}).json()) == ["to"]


def test_a_withdrawn_programs_segments_are_not_found(bulletin, archivist):
    withdraw_program(bulletin, revision=1)
    assert entries(archivist) == []


def test_without_media_a_result_opens_its_line_of_the_table(bulletin, archivist):
    (segment,) = archivist.get(PROGRAMS + "segments/", {"q": "停航"}).context["segments"]
    assert segment.url == f"{PROGRAMS}{bulletin.pk}/segments/?at=1"
    assert segment.date == "2009-04-01"


def test_renaming_a_heading_reaches_the_segments_and_can_be_undone(bulletin):
    assert [(heading.name, heading.uses) for heading in find_headings("示例丙")] == [("示例丙", 1)]
    heading = Heading.objects.get(name="示例丙")
    heading.name = "示例戊"
    edit = save_heading(heading)
    finish_jobs()
    assert rows(bulletin, "shots")[1].people == ["示例戊/记者"]
    queue_undo(edit)
    finish_jobs()
    assert rows(bulletin, "shots")[1].people == ["示例丙/记者"]
    assert find_headings("示例丙").get() == heading


def test_a_segment_becomes_a_program_once(bulletin):
    host = mark_internal(bulletin, True, revision=1)
    segment = rows(host, "shots")[0]
    part = make_program_of(host, segment.pk)

    assert (part.level, part.duration_seconds, part.is_internal) == ("a", 120, True)
    assert [line for line in lines(part.record) if line[:3] in ("463", "610", "965")] == [
        "463 #0$1001B1$12001#$a青川新闻$v00:00:30-00:02:30",
        "610 0#$a大桥",
        "965 ##$a青川电视台",
    ]
    assert [(row.name, row.roles) for row in rows(part, "names")] == [
        ("示例甲", ["记者"]),
        ("示例乙", ["受访者 总工程师"]),
    ]
    assert hosts_of([part])[part.pk].program == host
    assert make_program_of(host, segment.pk) == part


def test_such_a_program_can_be_aired_from_its_hosts_tape(bulletin):
    part = make_program_of(bulletin, rows(bulletin, "shots")[0].pk)
    assert list(Program.objects.filter(has_material())) == []
    change(bulletin, "holdings", None, {"shelf_mark": "A-1"})
    assert set(Program.objects.filter(has_material())) == {bulletin, part}


def test_a_host_that_is_merged_passes_its_parts_on(bulletin):
    part = make_program_of(bulletin, rows(bulletin, "shots")[0].pk)
    survivor = catalogue("200 1#$a青川新闻")
    merge_programs(survivor, bulletin, revision=1, duplicate_revision=1)
    assert hosts_of([part])[part.pk].program == survivor
