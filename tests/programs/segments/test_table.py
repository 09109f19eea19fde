"""Logging segments in the table: how times add up, and what a save changes."""

import json

import pytest

from archive.notation.timecodes import Timebase
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.history.changed_rows import find_changes
from archive.programs.segments.table import Line, times_of
from tests.factories import catalogue, change, tagged
from tests.programs.segments.bulletins import BULLETIN, new_line, open_table


def spans(*lines, timebase=None):
    """Each line is its level, start and length, with commas between them."""
    typed = [
        Line(
            {"entry": "x", **dict(zip(("level", "start", "length"), line.split(","), strict=True))}
        )
        for line in lines
    ]
    return [f"{times.start or ''}-{times.end or ''}" for times in times_of(typed, timebase)]


def test_lengths_add_up_from_the_last_stated_start():
    assert spans("segment,,1:30", "segment,,45秒", "segment,05:00,1'", "segment,,0:10") == [
        "00:00:00-00:01:30", "00:01:30-00:02:15", "00:05:00-00:06:00", "00:06:00-00:06:10",
    ]  # fmt: skip


def test_lower_levels_begin_with_the_line_above_them():
    assert spans("segment,,1:00", "shot,,0:10", "shot,,0:05", "segment,,0:30", "scene,,0:20") == [
        "00:00:00-00:01:00", "00:00:00-00:00:10", "00:00:10-00:00:15", "00:01:00-00:01:30",
        "00:01:00-00:01:20",
    ]  # fmt: skip


def test_a_start_alone_ends_where_the_next_begins():
    assert spans("segment,0:10,", "shot,0:20,0:01", "segment,1:00,") == [
        "00:00:10-00:01:00", "00:00:20-00:00:21", "00:01:00-",
    ]  # fmt: skip


def test_a_line_that_begins_inside_the_one_above_is_marked():
    starts = [("0:00", "2:30"), ("1:30", "1:00"), ("2:30", "")]
    lines = [
        Line({"level": "segment", "start": start, "length": length}) for start, length in starts
    ]
    assert [times.overlaps for times in times_of(lines)] == [False, True, False]


def test_no_time_is_invented_after_a_line_without_a_length():
    assert spans("segment,,", "segment,,1:00") == ["-", "-"]


def test_times_follow_the_timecodes_of_the_file():
    tape = Timebase.of("30000/1001", "01:00:00;00")
    assert spans("shot,,00:00:59;29", "shot,,00:00:00;02", timebase=tape) == [
        "01:00:00;00-01:00:59;29", "01:00:59;29-01:01:00;03",
    ]  # fmt: skip


@pytest.fixture
def bulletin(db):
    return catalogue(BULLETIN)


def save(client, url, values, lines, **more):
    return client.post(url, values | {"segments": json.dumps(lines)} | more)


def test_an_untouched_table_stores_nothing(bulletin, archivist):
    url, values, lines = open_table(archivist, bulletin)
    assert [line["cells"]["entry"] for line in lines] == ["大桥合龙", "桥面", "渡口停航"]
    assert save(archivist, url, values, lines).status_code == 302
    assert bulletin.revisions.count() == 1


def test_one_save_adds_changes_and_removes_and_keeps_the_rest(bulletin, archivist):
    url, values, lines = open_table(archivist, bulletin)
    lines[0]["cells"]["reporters"] = "示例甲 示例丁"
    lines[1]["removed"] = True
    lines[2]["cells"]["length"] = "1:00"
    lines += [new_line("天气", length="30秒", keywords="降温 大风", date="2009年4月"), new_line("")]
    save(archivist, url, values, lines)

    bulletin.refresh_from_db()
    assert bulletin.revision == 2
    assert tagged(bulletin, "968") == [
        "968 ##$a大桥合龙$d00:00:30-00:02:30$l片段$k大桥$p江北$t20090330$n示例甲/记者"
        "$n示例丁/记者$n示例乙/受访者 总工程师$x未知",
        "968 ##$a渡口停航$dA面 00:02:30-00:03:30$e00:01:00$l片段$n示例丙/记者",
        "968 ##$a天气$d00:03:30-00:04:00$e00:00:30$l片段$k降温$k大风$t200904",
    ]


def test_the_history_has_no_marc_for_a_level_or_a_verdict(bulletin):
    program = change(bulletin, "shots", None, {"entry": "天气", "level": "segment"})
    program = change(program, "reviews", None, {"verdict": "revise", "opinion": "删片尾"})
    rows, fields = find_changes(bulletin, program, (), Vocabularies())
    assert ([row.block.name for row in rows], fields) == (["reviews", "shots"], [])


def test_a_length_that_cannot_be_read_saves_nothing_and_loses_nothing(bulletin, archivist):
    url, values, lines = open_table(archivist, bulletin)
    page = save(archivist, url, values, [*lines, new_line("天气", length="130")])
    assert "天气" in page.context["table"].lines_as_json
    assert bulletin.revisions.count() == 1
    answer = archivist.post(
        "/admin/programs/program/segments/times/", {"segments": page.context["table"].lines_as_json}
    )
    assert "“130” is not a length" in answer.json()["lines"][3]["errors"]["length"]


def test_saving_again_after_a_conflict_keeps_both_edits(bulletin, archivist):
    url, values, lines = open_table(archivist, bulletin)
    change(bulletin, "shots", 0, {"place": "江南"})
    lines[0]["cells"]["entry"] = "大桥今天合龙"
    assert save(archivist, url, values, lines).context["conflict"].number == 2
    save(archivist, url, values, lines, revision=2)
    row = bulletin.shot_rows.get(occurrence=0)
    assert (row.entry, row.place) == ("大桥今天合龙", "江南")


@pytest.mark.parametrize(
    ("shots", "flagged"),
    [
        ("968 ##$a尾$d00:04:00-00:05:01", False),
        ("968 ##$a尾$d00:04:00-00:05:30", True),
        ("968 ##$a尾$d00:04:00$e2分", True),
        ("968 ##$a尾$d00:30:00-00:30:10", True),
        ("968 ##$a头$d10:00:00:00-10:00:10:00\n968 ##$a尾$d10:04:00:00-10:05:00:00", False),
        ("968 ##$a头$d10:00:00:00-10:00:10:00\n968 ##$a尾$d10:04:00:00-10:06:00:00", True),
    ],
)
def test_a_shot_past_the_end_is_flagged(db, shots, flagged):
    program = catalogue(f"200 1#$a新闻\n960 ##$d00:05:00\n{shots}")
    assert ("shot-past-end" in [problem["rule"] for problem in program.problems]) == flagged
