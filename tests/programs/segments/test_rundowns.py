"""Rundowns as they come off the clipboard."""

import pytest

from archive.notation.messages import ArchiveError
from archive.programs.segments.rundowns import read_rundown

pytestmark = pytest.mark.once


def read(*rows):
    rundown = read_rundown("\r\n".join(row.replace("|", "\t") for row in rows))
    lines = [
        {name: text for name, text in line.items() if name != "level"} for line in rundown.lines
    ]
    return lines, " ".join(map(str, rundown.remarks))


def test_a_rundown_with_a_title_a_header_and_a_total():
    lines, remarks = read(
        "《青川新闻》串联单||||||",
        "序号|标题|形式|记者|摄像|时长|累计|带号",
        "1|大桥合龙|图像|王 芳 李小明|赵六|1'30\"|1'30\"|A7",
        "2|简讯|口播|||0:45|2'15\"|",
        "|合计||||2'15\"||",
    )
    assert lines == [
        {
            "entry": "大桥合龙", "materials": "图像", "reporters": "王芳；李小明",
            "people": "赵六/摄像", "length": "00:01:30", "notes": "带号：A7",
        },
        {"entry": "简讯", "materials": "口播", "length": "00:00:45"},
    ]  # fmt: skip
    for reported in ("串联单", "合计", "带号"):
        assert reported in remarks


def test_without_a_header_the_columns_are_guessed_and_that_is_said():
    lines, remarks = read("1|大桥今天合龙|1:30|王芳", "2|老渡口即将停航|2:05|李小明")
    assert lines == [
        {"entry": "大桥今天合龙", "length": "00:01:30", "reporters": "王芳"},
        {"entry": "老渡口即将停航", "length": "00:02:05", "reporters": "李小明"},
    ]
    assert "“#4” was taken for: reporters" in remarks


@pytest.mark.parametrize(
    ("heading", "cell", "is_a_guess"),
    [
        ("时长", "1:30", False),
        ("时长", "0:01:30", False),
        ("时长", "１分３０秒", False),
        ("长度", "1′30″", False),
        ("时长(秒)", "90", False),
        ("时长（分）", "1.5", False),
        ("时长", "1:30:00", True),
        ("时长", "90", True),
        ("时长", "0130", True),
        ("时长", "1.30", True),
    ],
)
def test_spellings_of_a_minute_and_a_half(heading, cell, is_a_guess):
    lines, remarks = read(f"标题|{heading}", f"大桥合龙|{cell}")
    assert lines == [{"entry": "大桥合龙", "length": "00:01:30"}]
    assert (cell in remarks) == is_a_guess


def test_a_length_that_cannot_be_read_stays_as_typed():
    lines, _remarks = read("标题|时长", "大桥合龙|待定", "简讯|0:30")
    assert [line["length"] for line in lines] == ["待定", "00:00:30"]


def test_times_of_day_count_from_the_first_story():
    lines, remarks = read("播出时间|内容", "18:30:00|提要", "18:30:40|大桥合龙")
    assert lines == [
        {"start": "00:00:00", "entry": "提要"},
        {"start": "00:00:40", "entry": "大桥合龙"},
    ]
    assert "time of day" in remarks


def test_in_and_out_points_give_the_length():
    lines, _remarks = read("标题|入点|出点", "大桥合龙|10:00:05:10|10:01:00:00")
    assert lines == [{"entry": "大桥合龙", "start": "10:00:05:10", "length": "00:00:54:15"}]


def test_a_struck_out_story_is_passed_over_and_reported():
    rundown = read_rundown(
        "<table><tr><td>标题<td>时长<tr><td>大桥合龙<td>1:30<tr><td><s>撤下的稿</s><td><s>1:00</s></table>"
    )
    assert [line["entry"] for line in rundown.lines] == ["大桥合龙"]
    assert "撤下的稿" in str(rundown.remarks[0])


def test_titles_alone_are_stories():
    assert read("大桥合龙", "渡口停航")[0] == [{"entry": "大桥合龙"}, {"entry": "渡口停航"}]


def test_a_first_story_is_not_taken_for_the_header():
    lines, _remarks = read("提要|0:30|播音", "大桥今天合龙|1:30|王芳")
    assert [line["entry"] for line in lines] == ["提要", "大桥今天合龙"]


def test_a_header_alone_is_refused():
    with pytest.raises(ArchiveError, match="each with a title"):
        read("标题|时长")


def test_a_column_that_a_spreadsheet_took_for_hours_is_read_in_one_way():
    lines, remarks = read("标题|时长", "大桥合龙|1:30:00", "简讯|0:45:00")
    assert [line["length"] for line in lines] == ["00:01:30", "00:00:45"]
    assert "0:45:00" in remarks


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("口播时长|图像时长|总时长", "0:15|1:15|1:30"),
        ("导语时长|正片时长", ":15|1:15"),
        ("计划时长|实际时长", "2:00|1:30"),
        ("分|秒", "1|30"),
    ],
)
def test_several_columns_of_lengths_give_the_storys_own(header, cells):
    lines, _remarks = read(f"标题|{header}", f"大桥合龙|{cells}")
    assert lines[0]["length"] == "00:01:30"


def test_timecodes_of_source_tapes_give_only_lengths():
    lines, remarks = read("标题|入点|出点", "合龙|00:12:10|00:13:00", "停航|00:03:00|00:03:30")
    assert lines[1] == {"entry": "停航", "length": "00:00:30", "notes": "入点：00:03:00"}
    assert "source tapes" in remarks


@pytest.mark.parametrize(
    ("heading", "names"),
    [("记者", "本台记者 张三 摄像李四"), ("记者", "文：张三 摄：李四"), ("记者/摄像", "张三/李四")],
)
def test_roles_among_the_names(heading, names):
    lines, _remarks = read(f"标题|{heading}", f"合龙|{names}", "简讯|无")
    assert lines == [
        {"entry": "合龙", "reporters": "张三", "people": "李四/摄像"},
        {"entry": "简讯"},
    ]


def test_headings_parts_and_stories_in_reserve_are_reported():
    rundown = read_rundown(
        "序号\t标题\t时长\t备注\n一、时政\t\t\t\n1\t简讯\t1:00\t\n(1)\t菜价\t0:20\t\n"
        "(2)\t油价\t0:40\t\n2\t花展\t1:00\t备播"
    )
    assert [line["level"] for line in rundown.lines] == ["segment", "scene", "scene", "segment"]
    remarks = " ".join(map(str, rundown.remarks))
    for reported in (
        "“一、时政” was passed over",
        "“简讯” were taken as its parts",
        "may not have aired",
    ):
        assert reported in remarks


def test_a_list_from_a_document():
    lines, _remarks = read("1、大桥今天合龙（张三） 1′30″", "2、老渡口即将停航（李四） 45秒")
    assert lines[1] == {"entry": "老渡口即将停航", "reporters": "李四", "length": "00:00:45"}
