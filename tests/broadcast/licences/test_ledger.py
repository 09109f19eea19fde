"""A list reads the licences of all its programs at once."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from archive.broadcast.channels import require_channel
from archive.broadcast.licences import ledger
from archive.broadcast.licences.ledger import Ledger
from tests.broadcast.factories import film, license, plan


def add_licensed_films(hours):
    """Add a film for each hour, with two licences and an airing planned for that hour."""
    programs = []
    for hour in hours:
        program = film(length="30分", title=f"影片{hour}")
        license(program, runs=2, channels=["一套"])
        license(program, runs=1, channels=["二套"])
        plan(program, f"2040-06-01 {hour}:00")
        programs.append(program)
    return programs


def test_a_ledger_asks_four_times_for_any_number_of_programs(db, django_assert_num_queries):
    programs = add_licensed_films(range(10, 14))
    with django_assert_num_queries(0):
        of_all = Ledger(program.pk for program in programs)

    with django_assert_num_queries(4):
        for program in programs:
            usage = of_all.usage_of(program.pk)
            assert [usage.counts(licence).left for licence in usage.licences] == [1, 1]


def test_a_ledger_too_long_for_one_query_still_holds_every_program(db, monkeypatch):
    monkeypatch.setattr(ledger, "_PROGRAMS_PER_READ", 2)
    programs = add_licensed_films(range(10, 13))
    of_all = Ledger(program.pk for program in programs)
    for program in programs:
        usage = of_all.usage_of(program.pk)
        assert [usage.counts(licence).planned for licence in usage.licences] == [1, 0]


@pytest.mark.parametrize(
    ("url", "licence_queries"),
    [
        ("/api/v1/licences/", 5),
        ("/api/v1/candidates/?channel=一套&at=2040-07-01T20:00&seconds=1800", 5),
        ("/admin/broadcast/airing/reports/?report=runs&from=2040-01-01&to=2040-12-31", 5),
        ("/admin/broadcast/airing/grid/?view=list&date=2040-06-01", 3),
        # The length fits none, so that all are listed as also found.
        (
            "/admin/broadcast/airing/fill/?channel={channel}&at=2040-07-01 20:00&length=5分&q=影片",
            5,
        ),
    ],
)
def test_queries_do_not_grow_with_the_licences(archivist, url, licence_queries):
    counts = []
    for hours in (range(10, 11), range(11, 15)):
        programs = add_licensed_films(hours)
        address = url.format(channel=require_channel("一套").pk)
        with CaptureQueriesContext(connection) as queries:
            response = archivist.get(address)
        assert response.status_code == 200
        for program in programs:
            assert program.number in response.text or program.title in response.text
        counts.append(len(queries))
        of_licences = [query for query in queries if "broadcast_licence" in query["sql"]]
        assert len(of_licences) == licence_queries
    assert counts[1] == counts[0]
