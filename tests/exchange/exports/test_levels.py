"""Segments, scenes and shots in each format that goes out."""

import pytest

from archive.marc.overflow.levels import count_parts_left_out
from archive.programs.models import Program
from tests.exchange.reports import messages
from tests.factories import catalogue, change, lines, read, tagged
from tests.schemas import valid

pytestmark = pytest.mark.once

PARTS = [
    "968 ##$a合龙$b素材1$c示例丁$d00:00:30:01-00:02:30$f今天合龙。$g独家$k大桥$k交通$l片段"
    "$n示例甲/记者$n示例乙$o1$p青川市$t20090401",
    "968 ##$a工地$d00:01:00$e00:00:40$l场景$o0",
    "968 ##$a桥面$d00:01:20-00:01:30$l镜头$m推$s全景$v俯视",
    "968 ##$a片尾$d00:19:00-00:20:00",
]
BULLETIN = "\n".join(["001 P1", "200 1#$a新闻", "801 #0$bA", *PARTS])
SEGMENT = "LDR 00000nga0#2200000###450#\n001 P2\n200 1#$a合龙\n801 #0$bA\n"
LINK = "463 #0$1001P1$12001 $a新闻$v00:00:30-00:02:30"


def fields(data, tag):
    (received,) = read(data)
    return [line for line in lines(received.record) if line.startswith(tag)]


def outline(parent):
    return [
        (part.get("partType"), part.findtext("{*}pbcoreTitle"), outline(part))
        for part in parent.findall("{*}pbcorePart")
    ]


def test_plain_cnmarc_has_them_in_words(export):
    catalogue(BULLETIN)
    assert fields(export("--profile", "cnmarc"), "327") == [
        "327 1#$a片段：合龙，素材1，示例丁，00:00:30:01-00:02:30，今天合龙。，独家，记者：示例甲，"
        "示例乙，地点：青川市，日期：20090401，关键词：大桥、交通，有同期声"
        "$a场景：工地，00:01:00，00:00:40，无同期声"
        "$a镜头：桥面，00:01:20-00:01:30，景别：全景，拍摄方式：推，拍摄角度：俯视"
        "$a片尾，00:19:00-00:20:00"
    ]
    assert export.report["problems"] == []


def test_marc21_has_them_in_the_contents_note(export):
    catalogue(BULLETIN)
    assert fields(export("--profile", "marc21"), "505") == [
        "505 00$t合龙$r示例丁 ; 记者：示例甲 ; 示例乙$g00:00:30:01-00:02:30"
        "$g片段，素材1，今天合龙。，独家，地点：青川市，日期：20090401，关键词：大桥、交通，有同期声"
        "$t工地$g00:01:00$g场景，无同期声$g(00:00:40)"
        "$t桥面$g00:01:20-00:01:30$g镜头，景别：全景，拍摄方式：推，拍摄角度：俯视"
        "$t片尾$g00:19:00-00:20:00"
    ]
    assert export.report["problems"] == []


@pytest.mark.parametrize(
    "options", [("--format", "pbcore"), ("--profile", "marc21"), ("--profile", "cnmarc")]
)
def test_a_subfield_that_no_format_knows_is_reported(export, options):
    catalogue(BULLETIN + "$l片段$x?")
    export(*options)
    assert [each["field"] for each in export.report["problems"]] == ["968$x"]


def test_pbcore_nests_them_by_their_times(export):
    catalogue(BULLETIN)
    assert outline(valid(export("--format", "pbcore"))[0]) == [
        ("Segment", "合龙", [("Scene", "工地", [("Shot", "桥面", [])])]),
        (None, "片尾", []),
    ]


def test_pbcore_gives_them_back(export):
    catalogue(BULLETIN)
    assert fields(export("--format", "pbcore"), "968") == PARTS


def test_an_edited_pbcore_original_has_each_part_once(export, take):
    catalogue(BULLETIN)
    take(export("--format", "pbcore").replace(b"P1", b"P2"))
    program = change(Program.objects.get(number="P2"), "shots", 2, {"entry": "桥塔"})
    text = "\n".join([*lines(program.record), "968 ##$a全场$d00:18:00-00:20:00$l片段"])
    Program.objects.filter(pk=program.pk).update(marc=catalogue(text.replace("P2", "P3")).marc)
    assert outline(valid(export("--format", "pbcore"))[1]) == [
        ("Segment", "合龙", [("Scene", "工地", [("Shot", "桥塔", [])])]),
        (None, "片尾", []),
        ("Segment", "全场", []),
    ]


@pytest.mark.parametrize("link", [LINK, "463 #0$0P1$t新闻$v00:00:30-00:02:30"])
def test_a_segment_that_is_a_program_names_its_host_in_marc21(export, link):
    catalogue(SEGMENT + link)
    assert fields(export("--profile", "marc21"), "773") == ["773 0#$t新闻$g00:00:30-00:02:30$wP1"]
    assert export.report["problems"] == []


def test_a_segment_that_is_a_program_names_its_host_in_pbcore(export):
    catalogue(SEGMENT + LINK)
    relation = valid(export("--format", "pbcore")).find(".//{*}pbcoreRelation")
    assert [(each.text, dict(each.attrib)) for each in relation] == [
        ("Is Part Of", {"annotation": "00:00:30-00:02:30"}),
        ("P1", {"source": "A", "annotation": "新闻"}),
    ]


@pytest.mark.parametrize("options", [("--format", "pbcore"), ("--profile", "marc21")])
def test_the_host_comes_back_as_a_host_and_not_as_a_set(export, take, options):
    original = catalogue(SEGMENT + LINK)
    take(export(*options).replace(b"P2", b"P3"))
    program = Program.objects.get(number="P3")
    assert (program.level, program.set) == ("a", None)
    assert tagged(program, "46") == tagged(original, "463")


def crowded():
    """Return a record that has room for its segments and some scenes, which stand last."""
    levels = ["镜头"] * 5 + ["片段"] * 10 + ["场景"] * 10
    parts = [f"968 ##$a{level}{n}$f{'长' * 2000}$l{level}" for n, level in enumerate(levels)]
    return "\n".join(["001 P1", "200 1#$a新闻", *parts])


@pytest.mark.parametrize("profile", ["partner", "cnmarc", "marc21"])
def test_shots_and_then_scenes_make_room_in_iso_2709(export, profile):
    catalogue(crowded())
    data = export("--profile", profile).decode()
    kept = [
        n
        for n in range(25)
        if any(f"{end}{n}{after}" in data for end in "头段景" for after in "\x1f，")
    ]
    assert kept == list(range(5, 21))
    assert "Shots, scenes or segments left out to fit ISO 2709: 9." in data
    assert messages(export.report).startswith("P1 新闻: Shots, scenes or segments left out")


def test_the_full_profile_leaves_no_shot_out(export):
    catalogue(crowded())
    assert export() == b""
    assert messages(export.report).endswith("Export it as XML.")


def test_an_update_from_a_shortened_record_says_where_the_shots_are(export, take):
    catalogue(crowded())
    report = take(export("--profile", "partner"), "--on-match", "update")
    assert count_parts_left_out(Program.objects.get().record) == 9
    assert "ISO 2709: 9. Any of those that were here stay in revision 1." in messages(report)
