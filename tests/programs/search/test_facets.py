"""Narrowing and counting by facets, and the totals that are kept of the whole catalog."""

import pytest

from archive.programs.editing import mark_internal, restore_program, withdraw_program
from archive.programs.models import FacetTotal, Program
from archive.programs.search.query import Search
from archive.programs.search.totals import catalog_totals, compact_totals, recount_totals
from tests.factories import catalogue, change


@pytest.fixture
def galas(gala):
    """Beside the gala, there is a banned one on a disc, and one that is withdrawn."""
    catalogue("200 1#$a光盘晚会\n195 ##$ad090bc####abaaaa\n960 ##$a综艺$c2005\n962 ##$c禁播")
    withdraw_program(catalogue("200 1#$a撤下的晚会\n960 ##$a综艺"), revision=1)


@pytest.fixture
def edited_films(films):
    """Since their import, the films have met every kind of change that moves the totals."""
    change(Program.objects.get(number="1"), "details", 0, {"categories": ["综艺"]})
    withdraw_program(Program.objects.get(number="2"), revision=1)
    restore_program(Program.objects.get(number="3"), revision=2)
    mark_internal(Program.objects.get(number="1"), True, revision=2)


def test_the_results_are_counted_by_every_facet(galas, archivist):
    body = archivist.get("/api/v1/programs/", {"q": "晚会", "facets": "true"}).json()

    assert body["count"] == 2
    assert body["count_is_exact"] is True
    counts = {}
    for kind, values in body["facets"].items():
        counts[kind] = {counted["value"]: counted["count"] for counted in values}
    assert counts == {
        "category": {"综艺": 2, "晚会": 1},
        "column": {"大舞台": 1},
        "channel": {"一套": 1, "二套": 1},
        "stage": {},
        "year": {"2005": 1, "1999": 1},
        "carrier": {"DVCAM": 1, "DVD": 1},
        "production_version": {"播出版": 1},
        "program_version": {"购买": 1},
        "verdict": {"approved": 1, "rejected": 1},
        "award": {"市电视奖": 1},
        "type": {"g": 2},
        "has_awards": {"true": 1},
        "has_problems": {"true": 1},
        "has_media": {},
        "is_internal": {},
    }


def test_facets_narrow_the_results(galas, archivist):
    def titles(query):
        results = archivist.get(f"/api/v1/programs/?{query}").json()["results"]
        return [program["title"] for program in results]

    assert titles("carrier=dvcom") == ["迎春晚会"]
    assert titles("has_awards=false&category=综艺") == ["光盘晚会"]


def test_totals_follow_every_change(edited_films):
    assert Search().facet_counts()["category"] == [("新闻", 28), ("专题", 10), ("综艺", 1)]
    # Every title holds 片, and a search for it counts its hits instead of reading the totals.
    assert Search().facet_counts() == Search("片").facet_counts()
    assert "category=综艺" not in catalog_totals(only_shared=True)


def test_compacting_and_recounting_leave_one_row_for_each_total(edited_films):
    totals = catalog_totals()
    shared_totals = catalog_totals(only_shared=True)
    # Enough changes to be worth compacting, which cancel each other out.
    FacetTotal.objects.bulk_create(
        FacetTotal(facet="year=1990", is_shared=True, change=step) for step in [1, -1] * 500
    )

    for tidy in (compact_totals, recount_totals):
        tidy()
        assert catalog_totals() == totals
        assert catalog_totals(only_shared=True) == shared_totals
        rows = list(FacetTotal.objects.values_list("facet", "is_shared"))
        assert rows
        assert len(set(rows)) == len(rows)
