"""Trouble shows on the grid, in the API and on the home page, without anybody looking for it."""

from datetime import date, timedelta

import lxml.html
import pytest
from django.utils import timezone

from archive.broadcast.licences.editing import save_licence
from archive.broadcast.models import Airing, Licence
from archive.media.models import Copy
from archive.media.tapes.copies import save_copy
from archive.programs.editing import withdraw_program
from tests.broadcast.factories import film, license, plan, titled
from tests.factories import change

SHELVED = "205 ##$a购买\n905 ##$fA-1"


@pytest.fixture
def seen(as_role):
    """A function that returns what the API, the grid and the home page say of the airings."""
    client = as_role("scheduler")

    def seen(day="2040-06-01"):
        listed = client.get("/api/v1/airings/").json()["results"]
        grid = lxml.html.fromstring(client.get(f"/admin/broadcast/airing/grid/?date={day}").text)
        home = lxml.html.fromstring(client.get("/admin/").text)
        return {
            "api": [(airing["cleared"], airing["codes"]) for airing in listed],
            "grid": grid.xpath("//a[contains(@class, 'airing')]/@class"),
            "home": [link.text_content() for link in home.xpath("//a[contains(@href, 'trouble')]")],
        }

    return seen


def change_licence(**terms):
    licence = Licence.objects.get()
    for name, value in terms.items():
        setattr(licence, name, value)
    save_licence(licence, [])


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda program: change(program, "reviews", None, {"opinion": "禁播"}), "review"),
        (lambda program: change_licence(ends_on=date(2040, 5, 31)), "licence-expired"),
        (lambda program: withdraw_program(program, revision=program.revision), "withdrawn"),
    ],
)
def test_a_plan_that_is_no_longer_cleared_is_marked_everywhere(db, seen, spoil, code):
    program = film(SHELVED)
    license(program)
    plan(program, "2040-06-01 20:00")
    assert seen() == {"api": [(True, [])], "grid": ["airing planned"], "home": []}

    spoil(program)

    assert seen() == {
        "api": [(False, [code])],
        "grid": ["airing planned uncleared"],
        "home": ["Plans that are not cleared1"],
    }


def test_when_runs_are_cut_it_is_the_latest_plan_that_lacks_one(db, seen):
    program = film(SHELVED)
    license(program, runs=2)
    plan(program, "2040-07-01 20:00")
    plan(program, "2040-06-01 20:00")

    change_licence(runs=1)

    assert seen()["api"] == [(True, []), (False, ["licence-runs"])]


def test_an_override_answers_only_what_stood_against_it_then(db, seen):
    program = film(SHELVED)
    plan(program, "2040-06-01 20:00", override="合同在路上")
    assert seen() == {
        "api": [(False, ["no-licence"])],
        "grid": ["airing planned overridden"],
        "home": [],
    }

    change(program, "reviews", None, {"opinion": "禁播"})

    assert seen()["home"] == ["Plans that are not cleared1"]


@pytest.mark.parametrize(("condition", "codes"), [("good", []), ("lost", ["no-material"])])
def test_a_plan_needs_a_file_or_a_tape(db, seen, condition, codes):
    program = film("")
    plan(program, "2040-06-01 20:00")
    assert seen() == {
        "api": [(True, ["no-material"])],
        "grid": ["airing planned no-material"],
        "home": ["Plans without file or tape1"],
    }

    save_copy(Copy(condition=condition, shelf_mark="A-1"), [program])

    assert seen()["api"] == [(True, codes)]


def test_what_aired_outside_its_licence_is_flagged(db, seen):
    program = film(SHELVED)
    license(program)
    day = timezone.localdate() - timedelta(days=2)
    plan(program, f"{day} 20:00")

    assert seen(day) == {
        "api": [(False, ["licence-not-started"])],
        "grid": ["airing aired uncleared"],
        "home": ["Aired outside a licence1"],
    }


def test_an_unlinked_row_is_neither_cleared_nor_in_trouble(db, seen):
    titled("广告", "2040-06-01 20:00")

    assert seen() == {"api": [(None, [])], "grid": ["airing planned unlinked"], "home": []}


def test_the_plan_of_a_withdrawn_program_is_not_exported_and_can_be_removed(archivist):
    program = film("")
    airing = plan(program, "2040-06-01 20:00")
    withdraw_program(program, revision=1)

    assert "<programme" not in archivist.get("/api/v1/schedule/xmltv/?from=2040-06-01").text
    assert archivist.delete(f"/api/v1/airings/{airing.pk}/").status_code == 204
    assert not Airing.objects.exists()


def test_a_past_plan_that_nobody_has_confirmed_is_named_on_the_home_page(db, seen):
    titled("新闻", f"{timezone.localdate() - timedelta(days=2)} 20:00", status="planned")

    assert seen()["home"] == ["Past plans not yet confirmed1"]
