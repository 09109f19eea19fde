"""Which program a watched file's name states, and what it says for a new record."""

from pathlib import PurePosixPath

import pytest

from archive.media.models import Copy
from archive.media.tapes.copies import save_copy
from archive.media.watching.matching import match_file
from archive.media.watching.names import describe
from tests.broadcast.factories import episode, serial
from tests.factories import catalogue

THIRD = [
    "渡口03.mp4",
    "收录/渡口/03.mp4",
    "渡口/渡口 第三集.mxf",
    "渡口_EP003_1080i50_v2.mov",
    "《渡口》（3）高清版.ts",
    "渡口/第3集/MPEGAV/AVSEQ01.DAT",
]
ONLY_LIKE_THE_THIRD = [
    "渡口03_终审.mp4",
    "渡口的故事03.mp4",
    "渡口/采访3.mp4",
    "渡口/预告片/渡口03.mp4",
    "渡口 第二季/渡口03.mp4",
    "渡口03-04.mp4",
    "渡口20261224_3.mp4",
]


def matched(names):
    return {name: match_file(name).program for name in names}


def test_each_spelling_of_a_title_and_episode_matches(db):
    third = episode(serial(4), 3)

    assert matched(THIRD) == dict.fromkeys(THIRD, third)


def test_a_name_that_only_resembles_an_episode_suggests_it(db):
    third = episode(serial(4), 3)

    assert matched(ONLY_LIKE_THE_THIRD) == dict.fromkeys(ONLY_LIKE_THE_THIRD)
    assert [name for name in ONLY_LIKE_THE_THIRD if third not in match_file(name).suggestions] == []


def test_a_missing_episode_or_a_trailer_is_named_as_the_cause(db):
    serial(1)

    assert str(match_file("渡口09.mp4").reason) == "渡口: The set has no episode 9."
    assert "trailer" in str(match_file("渡口第1集预告.mp4").reason)
    assert match_file("渡口.mp4").program is None


def test_namesakes_are_told_apart_only_by_what_the_name_says(db):
    old = serial(3, fields="210 ##$d1999")
    serial(2, fields="210 ##$d2019")

    assert str(match_file("渡口03.mp4").reason) == "Several sets have this title."
    assert len(match_file("渡口01.mp4").suggestions) == 2
    assert match_file("渡口(1999)01.mp4").program == episode(old, 1)


def test_a_season_is_read_from_the_name_or_a_folder(db):
    catalogue("200 1#$a长河$h第1季$h第3集\n960 ##$i3")
    second = catalogue("200 1#$a长河$h第2季$h第3集\n960 ##$i3")
    names = ["长河/第二季/03.mp4", "长河.S02E03.mkv", "长河 第二季/长河03.mp4"]

    assert matched(names) == dict.fromkeys(names, second)
    assert match_file("长河03.mp4").program is None


def test_a_bulletin_matches_by_its_title_and_day(db):
    aired = catalogue("200 1#$a青川新闻\n961 ##$a20261224193000$b一套")
    catalogue("200 1#$a青川新闻$i秋粮收购\n961 ##$a20261224193500$b一套")
    titled = catalogue("200 1#$a青川新闻 2026年12月25日")
    expected = {
        "青川新闻20261224.mxf": aired,
        "青川新聞/2026-12-24.mxf": aired,
        "20261225_青川新闻.mxf": titled,
        "青川新闻20261226.mxf": None,
        "青川新闻20260230.mxf": None,
        "青川新闻.mxf": None,
    }

    assert matched(expected) == expected


def test_a_bulletin_of_another_day_is_neither_matched_nor_suggested(db):
    bulletin = catalogue("200 1#$a青川新闻\n961 ##$a20261224193000$b一套")

    assert match_file("20261224/青川新闻.mxf").program == bulletin
    for name in ("20261225/青川新闻.mxf", "青川新闻20261225.mxf"):
        assert (match_file(name).program, match_file(name).suggestions) == (None, [])


def test_each_match_says_how_it_was_made(raw):
    other = catalogue("200 1#$a小说")
    save_copy(Copy(barcode="QC-0042"), [raw])
    save_copy(Copy(barcode="QC-0043"), [raw, other])
    expected = {
        "212020000001_a.mxf": (raw, "Matched by record number."),
        "qc-0042.mxf": (raw, "Matched by barcode."),
        "QC-0042/a.mxf": (raw, "Matched by the number or barcode in its folder’s name."),
        "QC-0043/小说.mxf": (other, "Matched by title."),
        "小说.mxf".encode("gbk").decode(): (other, "Matched by title."),
        "QC-0043.mxf": (None, "Its number or barcode does not settle which program it is."),
        "QC-0042/小说.mxf": (None, "Its number or barcode does not settle which program it is."),
    }

    matches = {name: match_file(name) for name in expected}

    assert {name: (each.program, str(each.reason)) for name, each in matches.items()} == expected


@pytest.mark.once
@pytest.mark.parametrize(
    ("name", "described"),
    [
        ("收录/渡口/03.mp4", ("渡口", 3, None, "")),
        ("長河_第十二集_1080i.mxf", ("長河", 12, None, "")),
        ("Old Ferry S02E03.mkv", ("Old Ferry", 3, 2, "")),
        ("青川新闻20261224.mxf", ("青川新闻", None, None, "2026-12-24")),
        ("青川新闻/2026.12.24.mxf", ("青川新闻", None, None, "2026-12-24")),
        ("春晚2026.mp4", ("春晚2026", None, None, "")),
        ("MVI_0012.MOV", ("MVI 0012", None, None, "")),
        ("0012.mts", ("0012", None, None, "")),
    ],
)
def test_a_name_describes_a_new_record(name, described):
    assert describe(PurePosixPath(name)) == described
