"""Meetings, bodies of several levels, and the additions to a person's name."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from archive.notation.messages import ArchiveError
from archive.programs.models import StaleProgram
from tests.factories import catalogue, change, tagged
from tests.programs.blocks.stored import stored_values

pytestmark = pytest.mark.once

GAMES = {"meeting_number": "第24届", "dates": "1988", "meeting_place": "首尔"}


def with_fields(text=""):
    return catalogue(f"200 1#$a片\n{text}")


def test_a_received_meeting_is_edited_without_its_punctuation(db):
    program = with_fields("601 12$a奥运会$d(第24届#:$f1988#:$e首尔)$x史料")
    assert stored_values(program, "subjects", *GAMES) == [tuple(GAMES.values())]

    program = change(program, "subjects", 0, {"meeting_number": "", "meeting_place": "汉城"})
    assert tagged(program, "601") == ["601 12$a奥运会$f(1988 :$e汉城)$x史料"]


@pytest.mark.parametrize(
    ("block", "values", "line"),
    [
        (
            "subjects",
            {"tag": "601", "term": "奥运会", "aspects": ["史料"], **GAMES},
            "601 12$a奥运会$d(第24届 :$f1988 :$e首尔)$x史料",
        ),
        (
            "subjects",
            {"tag": "600", "term": "玄奘", "aspects": ["传记"], "dates": "602-664"},
            "600 #0$a玄奘$f602-664$x传记",
        ),
        (
            "names",
            {
                "tag": "711",
                "name": "奥运会",
                "subordinate": "组委会/宣传部",
                "roles": ["编"],
                **GAMES,
            },
            "711 12$a奥运会$9ao yun hui$d(第24届 :$f1988 :$e首尔)$b组委会$b宣传部$4编",
        ),
        (
            "names",
            {"tag": "712", "name": "某党", "subordinate": "代表大会", "meeting_number": "第2次"},
            "712 02$a某党$9mou dang$b代表大会$d(第2次)",
        ),
        (
            "names",
            {"tag": "711", "name": "中国", "subordinate": "国务院"},
            "711 01$a中国$9zhong guo$b国务院",
        ),
    ],
)
def test_a_new_heading_has_its_parts_in_order(db, block, values, line):
    assert tagged(change(with_fields(), block, None, values), values["tag"]) == [line]


def test_a_rank_and_an_original_name_go_before_the_dates(db):
    program = with_fields("701 #0$a西哈努克$f1922-2012$4著")
    program = change(program, "names", 0, {"original_name": "Sihanouk)", "additions": ["(亲王,"]})
    assert tagged(program, "701") == ["701 #0$a西哈努克$c(亲王,$gSihanouk)$f1922-2012$4著"]


def test_bodies_that_differ_in_their_lowest_level_have_headings_of_their_own(db):
    program = with_fields("711 01$a中国$b国务院$b办公厅\n711 01$a中国$b国务院$b研究室")
    headings = [str(heading) for (heading,) in stored_values(program, "names", "heading")]
    assert headings == ["中国 国务院 / 办公厅", "中国 国务院 / 研究室"]


def test_a_topic_cannot_have_a_meetings_place(db):
    with pytest.raises(ArchiveError, match=r"606 has no place for “首尔”\. Choose 601"):
        change(with_fields("606 0#$a体育"), "subjects", 0, {"meeting_place": "首尔"})


def test_the_upgrade_lists_only_the_programs_that_read_differently(db):
    different = ["600 #0$a甲$f1", "711 12$a会", "712 02$a甲$b乙$b丙", "015 ##$A1", "965 ##$a$c9"]
    different.append("100 ##$a20110827f19901999em")
    expected = {with_fields(text).pk for text in different}
    with_fields("600 #0$a甲\n711 02$a甲$b乙\n965 ##$c9$z丙")

    migration = import_module("archive.programs.migrations.0010_meetings")
    migration.list_programs_that_read_differently(apps, SimpleNamespace(connection=connection))

    assert set(StaleProgram.objects.values_list("program", flat=True)) == expected
