"""Changes to a record in the blocks' own words."""

import pytest
from django.contrib.auth.models import User

from archive.marc.records import pack
from archive.programs.admin.wording import Wording
from archive.programs.history.changed_rows import PackedRecord
from tests.factories import LEADER, change, record_of
from tests.programs.admin.pages import PROGRAMS

pytestmark = [pytest.mark.once, pytest.mark.django_db]
TAPE = "115 ##$ac090{}ahoxbxb###cZxxc\n307 ##$a{}"


def worded(old, new, *, sees_secrets=True):
    states = [PackedRecord(pack(record_of(f"{text}\n001 1")), "nanjing") for text in (old, new)]
    user = User(is_superuser=True) if sees_secrets else User(is_active=False)
    return [tuple(each[:4]) for each in Wording(user).compare(*states).changes]


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        (
            "200 1#$a旧$9jiu\n005 1\n801 #0$b甲",
            "200 1#$a新$9xin\n005 2\n801 #0$b乙",
            [("title and responsibility", "title", "旧", "新")],
        ),
        (
            "200 1#$a长$9chang",
            "200 1#$a长$9zhang",
            [("title and responsibility", "pinyin", "chang", "zhang")],
        ),
        (
            TAPE.format("a", "DV"),
            TAPE.format("b", "DV"),
            [("tape or film", "colour", "black and white", "colour")],
        ),
        (
            TAPE.format("a", "DV"),
            TAPE.format("a", "D5"),
            [("tape or film", "tape format", "DV", "D5")],
        ),
        (
            "960 ##$c19970520",
            "960 ##$c199706$d002530",
            [
                ("program details", "date shot", "1997-05-20", "1997-06"),
                ("program details", "length", "", "00:25:30"),
            ],
        ),
        (
            "963 ##$a金奖$c二等",
            "963 ##$a金奖$c一等\n963 ##$a银奖$b1999",
            [("award 金奖", "level", "二等", "一等"), ("award", "", "", "银奖 · date 1999")],
        ),
        (
            "961 ##$a19970701193000$b一套",
            "",
            [
                (
                    "airing",
                    "",
                    "1997-07-01 19:30:00 · channel 一套 · First run",
                    "",
                )
            ],
        ),
        ("990 ##$a甲", "990 ##$a乙", [("990", "", "990 ##$a甲", "990 ##$a乙")]),
        (
            "960 ##$e甲$z旧",
            "960 ##$e乙$z新",
            [("program details", "column", "甲", "乙"), ("960", "", "960 ##$z旧", "960 ##$z新")],
        ),
        ("200 1#$a片", "200 0#$a片", [("200", "", "200 1#$a片", "200 0#$a片")]),
        ("", "962 ##$c通过$5XTV", [("962", "", "", "962 ##$c通过${U+0035}XTV")]),
        (
            LEADER,
            LEADER.replace("ngm", "cjm"),
            [("program", "type of material", "video or film", "music recording")],
        ),
    ],
)
def test_a_change_reads_in_the_blocks_words(old, new, changes):
    assert worded(old, new) == changes


def test_a_secret_is_in_no_change():
    old, new = "965 ##$a甲$c1元$C暗", "965 ##$a乙$c2元$C密\n962 ##$c删去"

    assert worded(old, new, sees_secrets=False) == [("copyright", "copyright holder", "甲", "乙")]


def test_one_change_among_thousands_of_shots_is_one_line():
    shots = "\n".join(f"968 ##$a镜头{number}$f全景" for number in range(3000))

    changes = worded(shots, shots.replace("镜头1500$f全景", "镜头1500$f特写"))

    assert changes == [("segment or shot 镜头1500", "shot descriptions", "全景", "特写")]


def test_the_history_gives_the_words_and_folds_the_marc(gala, archivist):
    change(gala, "titles", 0, {"title": "迎新晚会"})

    words, marc = archivist.get(f"{PROGRAMS}{gala.pk}/history/").text.split('class="as-marc">')

    assert "<del>迎春晚会</del> → <ins>迎新晚会</ins>" in words
    assert "ying xin" not in words
    assert "$9ying xin wan hui" in marc
