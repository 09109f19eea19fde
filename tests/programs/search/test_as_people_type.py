"""Punctuation, episodes and dates in a query; the advanced form; and help when nothing is found."""

import pytest

from archive.programs.models import Program
from archive.programs.search.criteria import Clause, Criteria
from archive.programs.search.no_hits import explain_no_hits
from archive.programs.search.query import Search
from tests.factories import found, import_bytes, record_of, write
from tests.programs.admin.pages import PROGRAMS

RECORDS = {
    "格3": "200 1#$a还珠格格\n960 ##$d45:00$i3",
    "格4": "200 1#$a还珠格格$h第四集\n960 ##$d46:00",
    "格13": "200 1#$a还珠格格$h13",
    "格II": "200 1#$a还珠格格$h第二季$h第5集",
    "运河": "200 1#$a话说·运河\n210 ##$d1986\n701 #0$a约翰·米利厄斯\n960 ##$d30:00",
    "法": "200 1#$aAmélie\n210 ##$d2001\n330 ##$a巴黎，运河边。",
    "新1": "200 1#$a青川新闻\n961 ##$a20090401183000",
    "新2": "200 1#$a青川新闻 2009年4月2日",
}


@pytest.fixture
def catalog(db):
    import_bytes(write([record_of(f"001 {name}\n{text}") for name, text in RECORDS.items()]))


def numbers(search):
    return [Program.objects.get(pk=pk).number for pk in search.ids(20)]


def test_queries_as_people_type_them(catalog):
    expected = {
        "还珠格格第3集": ["格3"],
        "《还珠格格》第三集": ["格3"],
        "第三集": ["格3"],
        "还珠格格 第04集": ["格4"],
        "还珠格格 EP4": ["格4"],
        "还珠格格13": ["格13"],
        "还珠格格：第十三集": ["格13"],
        "还珠格格第2季": ["格II"],
        "《还珠格格》": ["格3", "格4", "格II", "格13"],
        "话说运河": ["运河"],
        "话说•运河": ["运河"],
        "约翰米利厄斯": ["运河"],
        "约翰.米利厄斯": ["运河"],
        "amelie": ["法"],
        "AMÉLIE": ["法"],
        "青川新闻 2009-04-01": ["新1"],
        "青川新闻20090401": ["新1"],
        "青川新闻（2009年4月1日）": ["新1"],
        "青川新闻 2009.4.2": ["新2"],
        "4月2日青川新闻": ["新2"],
        "青川新闻 2009年4月": ["新2", "新1"],
        "青川新闻 2009-04-03": [],
        "《》": [],
    }
    assert {query: numbers(Search(query)) for query in expected} == expected


def test_numbers_that_stand_only_in_a_title(db):
    titles = {
        "西游记 03": ["西游记第3集", "西游记3"],
        "西游记EP05": ["西游记第五集"],
        "西游记之六": ["西游记第6集", "西游记六集"],
        "话说长江（二）": ["话说长江第2集", "话说长江2"],
        "康熙王朝 第1-2集": ["康熙王朝第1集", "康熙王朝第2集"],
        "Friends S01E04": ["friends s1e4", "friends ep4"],
        "舌尖上的中国Ⅱ": ["舌尖上的中国第二季"],
        "大决战（上）": ["大决战上集"],
        "2008年春节联欢晚会": ["2008春节联欢晚会", "春节联欢晚会2008"],
        "5·12汶川地震": ["5.12汶川", "512汶川"],
        "第十届青歌赛": ["第10届青歌赛"],
        "一九九八抗洪": ["1998抗洪"],
        "Tom & Jerry": ["tom&jerry"],
        "新闻 2009.4.1": ["新闻 2009.4.1", "新闻20090401"],
        "新闻 2009.4.10": ["新闻 2009-04-10"],
    }
    import_bytes(write([record_of(f"200 1#$a{title}") for title in titles]))
    expected = {query: [title] for title, queries in titles.items() for query in queries}
    assert {query: found(query) for query in expected} == expected
    assert found(criteria=Criteria(first_day="2009-04-02")) == ["新闻 2009.4.10"]


def test_a_bare_number_puts_its_episode_first(catalog):
    assert numbers(Search("还珠格格(3)"))[0] == "格3"


def test_clauses_and_ranges(catalog):
    def within(*clauses, **ranges):
        criteria = Criteria([Clause(*clause) for clause in clauses], **ranges)
        return sorted(numbers(Search(criteria=criteria)))

    assert within(("and", "any", "运河")) == ["法", "运河"]
    assert within(("and", "title", "运河")) == ["运河"]
    assert within(("and", "any", "运河"), ("not", "names", "约翰")) == ["法"]
    assert within(("and", "title", "话说 运河"), ("or", "title", "格格 第3集")) == ["格3", "运河"]
    assert within(("not", "title", "格格"), ("or", "title", "新闻")) == ["法", "运河"]
    assert within(first_day="1986-01-01", last_day="2001-12-31") == ["法", "运河"]
    assert within(("and", "any", "格格"), least_seconds=0, most_seconds=2700) == ["格3"]


def test_the_advanced_form_reads_its_ranges_and_names_a_bad_one(catalog, archivist):
    page = archivist.get(PROGRAMS, {"from": "1986", "to": "1986年", "shortest": "20"})
    assert numbers(page.context["search"]) == ["运河"]
    page = archivist.get(PROGRAMS, {"from": "去年"})
    assert "“去年” is not a date" in page.content.decode()


def test_with_no_hits_the_word_is_named_and_near_ones_are_offered(catalog):
    def offers(query):
        return [offer.query for offer in explain_no_hits(Search(query)).corrected]

    explanation = explain_no_hits(Search("环珠格格 第3集"))
    assert explanation.unknown_words == ["环珠格格"]
    assert [(offer.query, offer.count) for offer in explanation.corrected] == [
        ("还珠格格 第3集", 1)
    ]
    assert offers("画说韵河") == ["话说运河"]
    assert offers("米利厄丝") == ["米利厄斯"]
    assert offers("amelia") == ["amelie"]
    assert offers("巴黎运河边上") == ["巴黎运河边"]
    assert offers("话说约翰") == ["话说 约翰"]
    assert offers("完全无关") == []


def test_words_that_each_occur_are_left_out_in_turn(catalog):
    explanation = explain_no_hits(Search("格格 巴黎"))
    assert explanation.unknown_words == []
    assert {word: offer.count for word, offer in explanation.shortened.items()} == {
        "格格": 1,
        "巴黎": 4,
    }


def test_a_filter_that_takes_everything_away_is_blamed(catalog):
    assert explain_no_hits(Search("格格", [("year", "1986")])).unfiltered_count == 4


def test_a_saved_search_is_its_owners_alone(catalog, as_role):
    viewer, other = as_role("viewer"), as_role("reviewer")
    saved = viewer.post(PROGRAMS + "saved/", {"name": "运河", "parameters": "q=x&page=3"})
    assert saved.url == PROGRAMS + "?q=x"
    (search,) = viewer.get("/admin/").context["saved_searches"]
    assert list(other.get("/admin/").context["saved_searches"]) == []

    other.post(PROGRAMS + "saved/", {"forget": search.pk})
    assert len(viewer.get("/admin/").context["saved_searches"]) == 1
    viewer.post(PROGRAMS + "saved/", {"forget": search.pk})
    assert len(viewer.get("/admin/").context["saved_searches"]) == 0
