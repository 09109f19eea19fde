"""What keeps a large catalog quick must give the answers of a small one."""

from collections import Counter

import pytest
from django.db import connection

from archive.programs.editing import mark_internal, restore_program, withdraw_program
from archive.programs.models import FacetTotal, Program
from archive.programs.search import index, lookup, query, tokens, totals
from archive.programs.search.query import SORTS, Search
from archive.programs.search.text import PARTS
from tests.factories import catalogue, change, found, import_bytes, record_of, write


@pytest.fixture
def films(db, monkeypatch):
    for module in (index, lookup):
        monkeypatch.setattr(module, "STRETCH", 2)
    texts = (
        f"001 {n}\n200 1#$a{'长江' * (n % 3 == 0)}片{n}\n330 ##$a{'长江' * (n % 2)}\n"
        f"960 ##$a{'新闻' if n % 4 else '专题'}$c{1990 + n % 5 if n % 7 else ''}$d{n % 6 + 1}分"
        for n in range(40)
    )
    import_bytes(write(map(record_of, texts)))
    withdraw_program(Program.objects.get(number="3"), revision=1)


def test_stored_tokens_never_change():
    parts = dict.fromkeys(PARTS, "") | {"title": "长江 tv1", "spoken": "𠮷"}
    stored = tokens.text_tokens(parts) + tokens.facet_tokens(["year=1997"])
    assert " ".join(f"{ord(token):x}" for token in stored) == (
        "10031 10074 10076 16c5f 1957f 1bb1a 1cbf4 1ec84 28af0 e0837 f7bcd"
    )


def test_a_shared_token_is_no_hit(db, monkeypatch):
    monkeypatch.setattr(tokens, "_BUCKETS", 1)
    catalogue("200 1#$a江长桥大")
    catalogue("200 1#$a长江大桥")
    assert found("长江") == found("长江大桥") == found("jiangdaqiao") == ["长江大桥"]


def test_hits_come_latest_first_across_stretches_of_ids(films):
    ranked = [*range(39, 3, -3), 0, *(n for n in range(39, 0, -2) if n % 3)]
    for limit in (1, 5, 20, 100):
        ids = Search("长江").ids(limit)
        assert [int(Program.objects.get(pk=pk).number) for pk in ids] == ranked[:limit]


@pytest.mark.parametrize("sort", SORTS)
def test_abundant_hits_give_the_same_results(films, monkeypatch, sort):
    def results():
        search = Search("长江", [("category", "新闻"), ("has_awards", "false")], sort)
        return search.ids(100), set(search.programs().values_list("pk", flat=True))

    ids, programs = results()
    assert (len(ids), set(ids)) == (22, programs)
    monkeypatch.setattr(query, "MOST_COUNTED", 3)
    assert results() == (ids, programs)


def test_totals_follow_every_change(films):
    def get(number):
        return Program.objects.get(number=number)

    change(get("1"), "details", 0, {"categories": ["综艺"]})
    withdraw_program(get("2"), revision=1)
    restore_program(get("3"), revision=2)
    mark_internal(get("1"), True, revision=2)
    categories = [("新闻", 28), ("专题", 10), ("综艺", 1)]
    assert Search().facet_counts()["category"] == categories
    assert Search().facet_counts() == Search("片").facet_counts()
    assert "category=综艺" not in totals.catalog_totals(only_shared=True)

    before = totals.catalog_totals(), totals.catalog_totals(only_shared=True)
    FacetTotal.objects.bulk_create(
        FacetTotal(facet="year=1990", is_shared=True, change=(-1) ** n) for n in range(1000)
    )
    for tidy in (totals.compact_totals, totals.recount_totals):
        tidy()
        assert (totals.catalog_totals(), totals.catalog_totals(only_shared=True)) == before
        assert set(Counter(FacetTotal.objects.values_list("facet", "is_shared")).values()) == {1}


def test_the_longest_query_is_answered(gala):
    words = " ".join(chr(0x4E00 + n) for n in range(100))
    assert (found(words), found("迎" * 200), found("迎 " * 100)) == ([], [], ["迎春晚会"])


def test_an_edit_leaves_nothing_behind_in_the_index(gala):
    change(gala, "titles", 0, {"title": "渡口"})
    sql = "SELECT count(*) FROM search_index WHERE search_index MATCH %s"
    if connection.vendor == "postgresql":
        sql = "SELECT count(*) FROM search_index WHERE tokens @@ %s::tsquery"
    with connection.cursor() as cursor:
        for character, count in (("迎", 0), ("渡", 1)):
            cursor.execute(sql, [tokens.word_tokens(character, "title")])
            assert cursor.fetchone() == (count,)
