"""A record as an ISBD card."""

import pytest

from archive.marc.fields.names import heading_text
from archive.marc.isbd import card_of
from tests.factories import GALA, record_of


def test_the_card_has_each_area_with_its_punctuation():
    text = GALA.replace("$b录像制品", "$b录像制品$d= Gala$h上$i歌舞$e实况")
    card = card_of(record_of(text), extended=True)
    assert card.title == (
        "迎春晚会 [录像制品] = Gala . 上, 歌舞 : 实况 / 朱镕清导演"
        ". -- 购买, 播出版. -- 青川 : 青川电视台, 1999"
    )
    assert card.physical == "2录像带 : 彩色. -- (节庆 ; 7)"
    assert card.notes == ["有雪花。", "DVCOM"]
    assert card.numbers == ["ISBN 7-88000-000-3 : CNY20.00", "ISRC CN-Z99-99-0007-0 : US$12"]


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("200 1#$a甲$d= A$a乙$d= B$f某人$f= Someone", "甲 = A ; 乙 = B / 某人 = Someone"),
        ("210 ##$a[不详$c不详]$d2010$e重庆$g某印刷厂", "[不详 : 不详], 2010 (重庆 : 某印刷厂)"),
    ],
)
def test_the_card_shows_parallel_credits_and_manufacture(line, text):
    assert card_of(record_of(line), extended=True).title == text


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("601 12$a奥运会$d(第24届#:$f1988#:$e首尔)$x史料", "奥运会 (第24届 : 1988 : 首尔) - 史料"),
        (
            "711 12$a亚运会$d第16届$f2010$b组委会$b宣传部",
            "亚运会 (第16届 : 2010) / 组委会 / 宣传部",
        ),
        ("711 12$a戏曲研讨会$f(1997 :$e汉城(首尔))", "戏曲研讨会 (1997 : 汉城(首尔))"),
        (
            "701 #0$a西哈努克$c(亲王, $gSihanouk),$f1922-2012",
            "西哈努克 (亲王, Sihanouk), 1922-2012",
        ),
        ("701 #0$a玄奘,$f602-664$4译", "玄奘, 602-664"),
        ("602 ##$a孔氏家族 (山东曲阜)$x家谱", "孔氏家族 (山东曲阜) - 家谱"),
        ("606 0#$a晚会$y青川$x史料", "晚会 - 青川 - 史料"),
    ],
)
def test_a_heading_is_shown_as_calis_prints_it(line, text):
    assert heading_text(record_of(line).fields[0]) == text
