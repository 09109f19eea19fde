"""Text as searches compare it, dates among words, and lists that were typed into one box."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from archive.notation.mentioned_dates import mentioned_dates
from archive.notation.name_lists import split_list
from archive.notation.search_words import search_words, searchable


@pytest.mark.parametrize(
    ("text", "stored"),
    [
        ("话说·运河", "话说运河"),
        ("《还珠格格》 第 3 集", "还珠格格第3集"),
        ("Amélie, Bjørn & L'Œuvre", "amelie bjorn & loeuvre"),
        ("J951.2—794", "j951.2-794"),
        ("3(2)", "3 2"),
        ("100%", "100%"),
        ("ガ й", "ガй"),
        ("一行\n两行", "一行\n两行"),
    ],
)
def test_marks_and_accents_go_but_numbers_keep_their_shape(text, stored):
    assert searchable(text) == stored


@given(
    text=st.text("长江ab12é-.:·《,， ", max_size=12),
    cuts=st.tuples(st.integers(0, 12), st.integers(0, 12)),
)
def test_any_piece_of_a_text_finds_it(text, cuts):
    for word in search_words(text[min(cuts) : max(cuts)]):
        assert word in searchable(text)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("新闻2009-04-01", ["2009-04-01"]),
        ("新闻 20090401", ["2009-04-01"]),
        ("2009.4.1 和 2009/4/2", ["2009-04-01", "2009-04-02"]),
        ("2009年4月1日新闻", ["2009-04-01"]),
        ("二〇〇九年四月一日", ["2009-04-01"]),
        ("97年7月1日", ["97-07-01"]),
        ("2009年4月", ["2009-04-"]),
        ("1997年春晚", ["1997-"]),
        ("4月1号", ["-04-01"]),
        ("三十年 2009 20091341 211997000001 a-2009-04 2009-2010 2月30日", []),
    ],
)
def test_dates_among_words(text, keys):
    assert [found.key for found in mentioned_dates(text)] == keys


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("王芳 李小明", ["王芳", "李小明"]),
        ("王 芳　李小明", ["王芳", "李小明"]),
        ("王芳、李小明,赵六/王芳", ["王芳", "李小明", "赵六"]),
        ("Smith, John", ["Smith, John"]),
        ("约翰 史密斯；Mary Ann", ["约翰 史密斯", "Mary Ann"]),
    ],
)
def test_names_in_one_box(typed, names):
    assert split_list(typed, are_names=True) == names
