"""A licence for a whole set, and the rerun that counts as no run."""

from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from archive.broadcast.airings import remove_airing
from archive.broadcast.licences.counting_runs import RunCounts, Usage
from archive.broadcast.licences.coverage import Run
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import Licence
from tests.broadcast.factories import codes, episode, license, license_set, plan, serial

BOUGHT = "205 ##$a购买"


def counts(program, licence):
    return Ledger([program.pk]).usage_of(program.pk).counts(licence)


def test_the_runs_count_for_each_episode_also_one_catalogued_later(db):
    program_set = serial(3, held=[1, 2], fields=BOUGHT)
    license_set(program_set, runs=1)
    plan(episode(program_set, 1), "2040-03-01 20:00")
    serial(3, held=[3], fields=BOUGHT)

    found = [codes(episode(program_set, number), "2040-04-01 20:00") for number in (1, 2, 3)]

    assert found == [["licence-runs"], [], []]


def test_a_remake_is_not_covered(db):
    license_set(serial(2, fields=f"{BOUGHT}\n210 ##$d1986"))
    remake = serial(2, fields=f"{BOUGHT}\n210 ##$d2011")

    assert codes(episode(remake, 1), "2040-04-01 20:00") == ["no-licence"]


@pytest.mark.parametrize(
    ("time", "refused"),
    [
        ("2040-03-02 09:00", []),
        ("2040-03-02 20:00:00", []),
        ("2040-03-02 20:00:01", ["licence-runs"]),
        # The airing that is there becomes the free rerun.
        ("2040-03-01 09:00", []),
    ],
)
def test_a_rerun_within_the_hours_is_free(db, time, refused):
    program_set = serial(1, fields=BOUGHT)
    license_set(program_set, runs=1, hours=24)
    plan(episode(program_set, 1), "2040-03-01 20:00")

    assert codes(episode(program_set, 1), time) == refused


def test_only_one_rerun_is_free_and_it_counts_once_its_run_is_gone(db):
    program_set = serial(1, fields=BOUGHT)
    licence = license_set(program_set, runs=1, hours=24)
    program = episode(program_set, 1)
    first = plan(program, "2040-03-01 20:00")
    plan(program, "2040-03-02 09:00")

    assert counts(program, licence) == RunCounts(aired=0, planned=1, left=0, free=1)
    assert codes(program, "2040-03-02 13:00") == ["licence-runs"]
    remove_airing(first)
    assert counts(program, licence) == RunCounts(aired=0, planned=1, left=0, free=0)


def test_a_run_moves_to_the_licence_that_makes_its_rerun_free(db):
    program_set = serial(1, fields=BOUGHT)
    program = episode(program_set, 1)
    license(program, runs=1)
    with_rerun = license_set(program_set, runs=1, hours=24)
    plan(program, "2040-03-01 20:00")
    plan(program, "2040-03-02 09:00")

    assert counts(program, with_rerun).free == 1
    assert codes(program, "2040-09-01 20:00") == []


def test_a_lone_run_makes_way_for_a_pair_that_needs_its_licence(db):
    program_set = serial(1, fields=BOUGHT)
    program = episode(program_set, 1)
    license_set(program_set, runs=1, hours=24, ends="2040-06-30")
    license(program, runs=1)
    plan(program, "2040-03-01 20:00")
    plan(program, "2040-04-01 20:00")

    assert codes(program, "2040-04-02 09:00") == []


def test_an_overrun_with_its_rerun_owes_one_run(db):
    program_set = serial(1, fields=BOUGHT)
    licence = license_set(program_set, runs=0, hours=24)
    program = episode(program_set, 1)
    plan(program, "2020-03-01 20:00")
    plan(program, "2020-03-02 09:00")

    assert counts(program, licence).left == -1


@given(st.lists(st.integers(0, 200), max_size=12, unique=True))
def test_no_pairing_of_the_airings_could_use_fewer_runs(hours):
    def fewest(starts):
        if not starts:
            return 0
        first, *rest = starts
        paired = [
            fewest([each for each in rest if each != other])
            for other in rest
            if other - first <= 24
        ]
        return 1 + min([fewest(rest), *paired])

    licence = Licence(pk=1, starts_on=date(2000, 1, 1), runs=100, free_rerun_hours=24)
    starts = [datetime(2040, 1, 1, tzinfo=UTC) + timedelta(hours=hour) for hour in sorted(hours)]

    usage = Usage([licence], [Run(start, start, None) for start in starts])

    assert usage.counts(licence).planned == fewest(sorted(hours))


def test_the_api_takes_a_set_instead_of_a_number(archivist):
    program_set = serial(2, fields=BOUGHT)
    first, second = episode(program_set, 1), episode(program_set, 2)

    def post(**body):
        terms = {"starts_on": "2040-01-01", "runs": 2, "free_rerun_hours": 24, **body}
        return archivist.post("/api/v1/licences/", terms, content_type="application/json")

    def runs_left(query):
        listed = archivist.get(f"/api/v1/licences/?{query}").json()["results"]
        return [licence["runs_left"] for licence in listed]

    assert post().status_code == 400
    assert post(set=program_set.pk, number=first.number).status_code == 400
    created = post(set=program_set.pk).json()
    assert {
        "set": program_set.pk,
        "number": None,
        "free_rerun_hours": 24,
    }.items() <= created.items()
    plan(first, "2040-03-01 20:00")
    assert runs_left(f"set={program_set.pk}") == [1]
    assert runs_left(f"number={second.number}") == [2]
