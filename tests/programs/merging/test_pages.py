"""Finding, merging and undoing through the pages."""

import pytest
from django.contrib.auth.models import Group, Permission

from archive.programs.models import DistinctPair, Merge
from tests.factories import catalogue, change
from tests.forms import form_values
from tests.programs.admin.pages import PROGRAMS
from tests.programs.merging.helpers import merge, now

pytestmark = pytest.mark.once
MERGES = "/admin/programs/merge/"


@pytest.fixture
def pair(db):
    return [catalogue(f"001 N{n}\n200 1#$a渡口\n965 ##$a台{n}$cCNY77{n}$C又{n}") for n in (1, 2)]


def preview_of(client, pair):
    return client.post(MERGES + "selection/", {"ids": [each.pk for each in pair]}).url


def test_two_ticked_programs_are_merged_after_a_preview_and_parted_again(archivist, pair):
    survivor, duplicate = pair
    url = preview_of(archivist, pair)
    preview = archivist.get(url)
    assert preview.context["clashes"][0] == ("copyright · copyright holder", ["台1"], ["台2"])
    assert not Merge.objects.exists()

    page = archivist.post(url, form_values(preview, "form#merge")).url

    assert "This program was merged into" in archivist.get(f"{PROGRAMS}{duplicate.pk}/").text
    for listing in (
        f"{PROGRAMS}{survivor.pk}/history/",
        f"{PROGRAMS}{duplicate.pk}/history/",
        MERGES + "?by=merged",
    ):
        assert page in archivist.get(listing).text
    archivist.post(page)
    assert now(duplicate).withdrawn_at is None


def test_a_preview_that_is_out_of_date_merges_nothing(archivist, pair):
    url = preview_of(archivist, pair)
    values = form_values(archivist.get(url), "form#merge")
    change(pair[1], "titles", 0, {"title": "改"})

    assert "has changed since revision 1" in archivist.post(url, values, follow=True).text
    assert not Merge.objects.exists()


def test_one_ticked_program_is_refused(archivist, pair):
    page = archivist.post(MERGES + "selection/", {"ids": pair[0].pk}, follow=True)

    assert "Tick exactly two programs" in page.text


def test_not_a_duplicate_is_said_on_the_overview_and_can_be_taken_back(archivist, pair):
    overview = f"{PROGRAMS}{pair[0].pk}/"
    values = form_values(archivist.get(overview), ".duplicates form")

    assert archivist.post(MERGES + "distinct/", values).url == overview
    assert archivist.get(MERGES).context["pairs"] == []
    assert archivist.get(MERGES + "?by=distinct").context["pairs"] == [tuple(pair)]
    archivist.post(MERGES + "distinct/", {**values, "forget": 1})
    assert not DistinctPair.objects.exists()


def test_a_secret_shows_neither_in_the_preview_nor_in_the_merge(archivist, pair):
    secret = Permission.objects.get(codename="view_purchase_amount")
    Group.objects.get(name="archivist").permissions.remove(secret)

    shown = archivist.get(preview_of(archivist, pair)).text
    shown += archivist.get(f"{MERGES}{merge(*pair).pk}/change/").text

    assert "台2" in shown
    assert "CNY77" not in shown
    assert "又" not in shown
