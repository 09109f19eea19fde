"""Reading DCM catalogue XML as our records."""

import pytest

from archive.marc.received import Kept
from tests.dcm_files import FEATURE, ROOTS, document, unit
from tests.factories import lines, read

pytestmark = pytest.mark.once


def converted(top_unit):
    (received,) = read(document(top_unit).encode())
    return received


def fields(received, *tags):
    return [line for line in lines(received.record) if line.startswith(tags)]


def warnings(received):
    return [str(problem.message) for problem in received.problems]


def program(text="", *inside):
    return unit("PROGRAM", "大桥", 0, 1000, text, *inside)


@pytest.mark.parametrize("root", ROOTS)
def test_every_name_has_its_home(root):
    (received,) = read(document(FEATURE, root=root).encode())
    assert warnings(received) == []
    assert lines(received.record) == [
        "001 a",
        "035 ##$aQC-17",
        "100 ##$a########d2009####u##u0chiy50######ea",
        "101 0#$achi$jeng",
        "115 ##$ac020b||||||####|z||c",
        "200 1#$a大桥$dThe Bridge",
        "205 ##$b播出版",
        "225 2#$a青川纪事$v3",
        "300 ##$a年度：2009，期次：91",
        "302 ##$a声道语种：青川话",
        "304 ##$a据片头",
        "307 ##$aBetacam SP",
        "307 ##$a画面高宽比：4:3；声道1：混合声。",
        "314 ##$a青川电视台：Qingchuan TV",
        "314 ##$a示例己：特约",
        "314 ##$a示例庚：嘉宾",
        "330 ##$a建桥始末。",
        "333 ##$a成人",
        "510 1#$aThe Bridge",
        "517 1#$a大桥 播出带",
        "600 #0$a示例戊",
        "600 #0$aAda Marsh",
        "607 ##$a青川市",
        "610 0#$a大桥",
        "610 0#$a交通",
        "686 ##$aX1$c交通$2台内分类",
        "701 #0$a示例己$4编导",
        "702 #0$a示例丙$4主持",
        "702 #0$a示例庚",
        "711 02$a青川电视台$4摄制",
        "960 ##$a专题$b纪录片$c20090331$d00:20:00:13$e纪事$h12$i3",
        "961 ##$a20090401",
        "965 ##$a青川电视台；省台$b授权起始日期：2009-04-02；授权使用次数：3",
        "968 ##$a大桥合龙$d00:00:30:01-00:02:30$f今天合龙。$g示例乙：受访者 总工程师"
        "$g系列题名：重点工程$g节目形态：消息$g年代描述：当代$g版权所有者名称：省台"
        "$g分类号：X1;交通（台内分类）$k大桥$k合龙$l片段$n示例甲/记者$n示例丁/记者$n示例乙"
        "$o1$p青川市$t20090401",
        "968 ##$a工地$d00:01:00-00:01:40$f清晨。$l场景$o0$t20090331",
        "968 ##$a桥面$d00:01:20:01-00:01:29:24$f工人浇筑。$g景别：近景$k桥面$k工人$l镜头$m推"
        "$o1$p青川市$s全景$t20090331$v俯视",
        "990 ##$a片段/画面质量$b偏暗",
        "990 ##$a其他信息$b限本地",
        "990 ##$a正题名$b渡口",
    ]


def test_what_has_no_home_is_named_with_where_it_is_kept():
    received = converted(program("附加标志=台标", unit("SCENE", "工地", 0, 9, "年代描述=当代")))
    assert received.homeless == {
        (Kept.AS_LOCAL_NOTE, "附加标志"),
        (Kept.AS_NOTE, "场景/年代描述"),
        (Kept.IN_ORIGINAL, "KeyFrames"),
    }


@pytest.mark.parametrize(
    ("declared", "codec"),
    [
        ("", "utf-8-sig"),
        ("", "utf-16"),
        ("", "utf-16-be"),
        ("", "gbk"),
        ("GB2312", "gbk"),
        ("utf-8", "gbk"),
        ("utf-16", "utf-8"),
    ],
)
def test_the_bytes_decide_the_encoding(declared, codec):
    text = document(program("正题名=朱镕基视察"))
    if declared:
        text = text.replace("?>", f' encoding="{declared}"?>')
    (received,) = read(text.encode(codec))
    assert fields(received, "200") == ["200 1#$a朱镕基视察"]


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ("2009-04-01T01:00:00+08:00", ["961 ##$a20090401"]),
        ("2009/4/1_9:54:17.000", ["961 ##$a20090401"]),
        ("2009年4月", ["961 ##$a200904"]),
        ("待定", ["961 ##$a待定"]),
        ("0", []),
    ],
)
def test_only_the_day_of_the_first_airing_is_taken(stated, expected):
    assert fields(converted(program(f"首播日期={stated}")), "961") == expected


def test_a_placeholder_is_no_date():
    received = converted(program("首播日期=1899-12-30_00:00:00"))
    assert fields(received, "961") == []
    assert warnings(received) == [
        "The date “1899-12-30 00:00:00” is a placeholder, and was left out."
    ]


def test_a_price_goes_where_only_archivists_see_it():
    received = converted(program("购买价格=7654", unit("SEQUENCE", "头条", 0, 9, "稿酬=80")))
    assert fields(received, "965", "990") == ["965 ##$c片段/稿酬：80；购买价格：7654"]


def test_names_in_one_group_pair_up_with_their_roles():
    text = "责任者( 责任者名称=示例甲 责任方式= 责任者名称=示例乙 责任方式=摄像 )"
    assert fields(converted(program(text)), "7") == ["701 #0$a示例甲", "701 #0$a示例乙$4摄像"]


def test_a_spaced_name_is_one_person_and_a_short_station_name_is_a_body():
    text = "责任者( 责任者名称=示例甲_王_芳 ) 责任者( 责任者名称=央视 )"
    xml = document(program(text)).replace("_王_芳", " 王 芳")
    (received,) = read(xml.encode())
    assert fields(received, "7") == ["701 #0$a示例甲", "701 #0$a王芳", "711 02$a央视"]


def test_a_carrier_that_names_no_format_is_a_note():
    received = converted(program("载体类型=硬盘 制式=PAL 色彩=其它"))
    assert fields(received, "115", "307") == [
        "115 ##$ac001u||||||####|u||c",
        "307 ##$a载体类型：硬盘；色彩：其它。",
    ]


def test_a_shot_that_overruns_its_segment_keeps_its_times_and_is_reported():
    received = converted(program("", unit("SEQUENCE", "甲", 0, 50, "", unit("SHOT", "乙", 25, 26))))
    assert fields(received, "968")[1] == "968 ##$a乙$d00:00:01-00:00:02:01$l镜头"
    assert warnings(received) == [
        "Parts whose times run outside what the file puts them in: 1, first “乙”. Their times "
        "were kept, and here the times decide what lies inside what."
    ]


def test_an_unknown_type_and_an_unreadable_time_are_reported():
    received = converted(program("", unit("CLIP", "甲", -1, 50)))
    assert fields(received, "968") == ["968 ##$a甲$e00:00:02$l镜头"]
    assert warnings(received) == [
        "TrimIn of “甲” is “-1”, which is no number of frames.",
        "A part of the type “CLIP” was taken as a shot.",
    ]


def test_each_program_of_a_file_has_an_original_of_its_own():
    first, second = read(document(program("正题名=甲"), program("正题名=乙")).encode())
    (again,) = read(second.foreign_record.encode())
    assert fields(first, "001", "200") == ["001 a", "200 1#$a甲"]
    assert fields(again, "001", "200") == ["001 b", "200 1#$a乙"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (document(FEATURE)[:900], "The record is cut short."),
        (document(program().replace("大桥", "A & B")), "The XML is not well-formed"),
        (document(""), "A program needs one CatalogueMetaData/TopUnit, but this has 0."),
        ("<DCMImportRequest/>", "A program needs one CatalogueMetaData/TopUnit, but this has 0."),
    ],
)
def test_a_broken_document_is_rejected_with_its_cause(text, cause):
    (received,) = read(text.encode())
    assert received.record is None
    assert warnings(received)[0].startswith(cause)
