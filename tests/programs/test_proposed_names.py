"""The 7xx that a record's statements of responsibility propose."""

import pytest

from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.proposed_names import proposed_names
from archive.programs.write.deriving import derive
from tests.factories import record_of

pytestmark = pytest.mark.once


def proposals(statements):
    derived = derive(record_of(f"200 1#$a片{statements}"), "nanjing", Vocabularies())
    return [" ".join([each.tag, each.name, *each.roles]) for each in proposed_names(derived.rows)]


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("$f张三，李四导演", ["701 张三 导演", "701 李四 导演"]),
        ("$f南京电视台制作$g某民族乐团演奏", ["711 南京电视台 制作", "712 某民族乐团 演奏"]),
        ("$g(美)约翰·米利厄斯编剧", ["702 米利厄斯 编剧"]),
        ("$f约翰·米利厄斯导演", ["701 米利厄斯 导演"]),
        ("$f姑丽娜尔·吾布利主持", ["701 姑丽娜尔·吾布利 主持"]),
        ("$f王五[等]演唱$g赵六等领衔主演", ["701 王五 演唱", "702 赵六 领衔主演"]),
        ("$f导演：张三、李四 摄像：王五", ["701 张三 导演", "701 李四 导演", "701 王五 摄像"]),
        ("$f张三导演，李四、王五编剧", ["701 张三 导演", "701 李四 编剧", "701 王五 编剧"]),
        ("$f张三总导演$g张三编剧、摄像", ["701 张三 总导演 编剧 摄像"]),
        ("$f某大学哲学系[编]$g主编任平", ["712 某大学哲学系 编", "701 任平 主编"]),
        ("$f张三 作词 李四 作曲", ["701 张三 作词", "701 李四 作曲"]),
        ("$f作词 张三 作曲 李四", ["701 张三 作词", "701 李四 作曲"]),
        ("$f[唐]李世民著", ["701 李世民 著"]),
        ("$fShawn Levy 导演", ["701 Shawn Levy 导演"]),
        ("$f陳凱歌導演", ["701 陳凱歌 导演"]),
        ("$f张 三$f= Zhang San", ["701 张三"]),
        ("$f群星演唱$g根据同名长篇小说改编$g导演", []),
        ("$f约翰·米利厄斯，张三导演\n701 #0$a米利厄斯", ["701 张三 导演"]),
        ("$fShawn Levy导演$g某大学哲学系编\n701 #1$aLevy, Shawn\n712 02$a某大学$b哲学系", []),
    ],
)
def test_each_name_without_a_field_is_proposed(db, statements, expected):
    assert proposals(statements) == expected
