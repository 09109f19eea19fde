"""Which programs a query finds, however it is typed."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from archive.marc.records import make_field
from archive.notation.folding import fold
from archive.notation.search_words import search_words, searchable
from archive.programs.authorities.headings import store_heading
from archive.programs.models import Heading, Program, SearchEntry
from archive.programs.search.query import Search
from archive.programs.search.text import PARTS
from tests.factories import catalogue, change, found, import_bytes, record_of, write

# Characters that fold alike, that lie beyond U+FFFF, or that are syntax to a database.
ALPHABET = "长長江大桥橋一𠮷  \"'*%_-－^:(\\&|!?，。éß\x7f\n"
SEARCHED_SUBFIELDS = [
    ("200", "a"),
    ("701", "a"),
    ("606", "y"),
    ("330", "a"),
    ("960", "e"),
    ("963", "a"),
    ("968", "f"),
]


@pytest.fixture
def texts(db):
    """Programs of random text, some edited since. Returns the values that each now holds, by id."""
    chance = random.Random(7)

    def text():
        return "".join(chance.choices(ALPHABET + "aAＡb1", k=chance.randint(1, 9)))

    records = [record_of(f"001 N{number}") for number in range(40)]
    for record in records:
        for tag, code in SEARCHED_SUBFIELDS:
            record.fields.append(make_field(tag, "  ", [(code, text())]))
    import_bytes(write(records, "json"), profile="nanjing", encoding="utf-8")
    for program in Program.objects.all()[:12]:
        change(program, "notes", 0, {"paragraphs": ["桥" + text()]})
    return {program.pk: values_of(program) for program in Program.objects.all()}


def values_of(program):
    values = []
    for field in program.record.fields:
        values += [subfield.value for subfield in field.subfields]
    return values


def scan(texts, typed):
    """Return the ids of the programs that hold each typed word in one of their texts."""
    hits = set(texts)
    for word in search_words(typed) or fold(typed).split():
        for pk, values in texts.items():
            if not any(word in searchable(value) for value in values):
                hits.discard(pk)
    return hits


@given(typed=st.text(ALPHABET.replace("ß", "").replace("é", ""), max_size=4))
def test_search_agrees_with_a_scan_of_the_records(texts, typed):
    """Without Latin letters, so that no pinyin can match."""
    assert set(Search(typed).ids(100)) == scan(texts, typed)


@given(data=st.data())
def test_search_agrees_with_a_scan_of_the_folded_text(texts, data):
    stored = {pk: parts for pk, *parts in SearchEntry.objects.values_list("pk", *PARTS)}
    # A piece of one program's stored text, with a little more that may spoil the match.
    whole = "\n".join(data.draw(st.sampled_from(list(stored.values()))))
    start = data.draw(st.integers(0, len(whole)))
    length = data.draw(st.integers(1, 6))
    more = data.draw(st.text("a 江", max_size=2))
    typed = whole[start : start + length] + more

    assert set(Search(typed).ids(100)) == scan(stored, typed)


@pytest.mark.parametrize(
    "typed",
    [
        # The title.
        "changjiang",
        "chang jiang",
        "CJDQ",
        "ｃｊｄｑ",
        "jiangdaqiao",
        "長江",
        "桥",
        # Names.
        "zengrongping",
        "zrp",
        "lvbu",
        "lubu",
        "Shan Xiaohe",
        # Other fields.
        "下关",
        "省奖",
        "城市记忆",
        # Numbers.
        "CN-E01-95-0070-0",
        "cne019500700",
        "ISRC CN-E01-95-0070-0",
        "978-7-101",
        "9787101105285",
        "211997-000001",
    ],
)
def test_ways_to_find_one_program(db, typed):
    catalogue("200 1#$a别的节目")
    catalogue(
        "001 211997000001\n010 ##$a9787101105285\n015 ##$aCN-E01-95-0070-0\n200 1#$a长江大桥\n"
        "210 ##$i下关江边\n701 #0$a曾镕平\n702 #0$a吕布\n702 #0$a单小禾\n"
        "960 ##$e城市记忆\n963 ##$a省奖"
    )
    assert found(typed) == ["长江大桥"]


def test_a_corrected_pinyin_is_found_too(db):
    change(catalogue("200 1#$a行者"), "titles", 0, {"pinyin": "hang zhe"})
    assert found("hangzhe") == ["行者"]
    assert found("hz") == ["行者"]
    assert found("xingzhe") == ["行者"]


@pytest.mark.parametrize("typed", ["周树人", "zsr", "zhou shu ren", "Lu Hsun", "zhou shuren 故乡"])
def test_a_variant_name_finds_its_heading_however_it_is_spaced(db, typed):
    program = catalogue("200 1#$a故乡\n701 #0$a鲁迅")
    catalogue("200 1#$a故乡\n701 #0$a茅盾")
    heading = Heading.objects.get(name="鲁迅")
    heading.variants = "周树人\nLu Hsun"
    store_heading(heading)
    assert Search(typed).ids(9) == [program.pk]


@pytest.mark.parametrize("typed", ["lüxiaoming", "lvxiaoming", "lu xiao ming"])
def test_each_way_of_typing_u_with_dots(db, typed):
    program = catalogue("200 1#$a故乡\n701 #0$a吕小明")
    assert Search(typed).ids(9) == [program.pk]


def test_the_longest_query_is_answered(gala):
    a_hundred_words = " ".join(chr(ord("一") + offset) for offset in range(100))
    assert found(a_hundred_words) == []
    assert found("迎" * 200) == []
    assert found("迎 " * 100) == ["迎春晚会"]
