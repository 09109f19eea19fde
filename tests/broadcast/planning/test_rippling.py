"""Inserting and dropping, with what follows moving too."""

import lxml.html
import pytest

from archive.broadcast.models import Airing
from tests.broadcast.factories import film, lineup, titled

AIRINGS = "/admin/broadcast/airing/"


@pytest.fixture
def evening(db):
    titled("甲", "2040-03-05 18:00")
    titled("乙", "2040-03-05 18:35", "10分")
    titled("新闻", "2040-03-05 19:00", is_fixed=True)
    titled("丙", "2040-03-05 19:30")
    titled("丁", "2040-03-05 22:00")


def previewed(client, url, **values):
    """Return the page with the preview, and the values that confirm it."""
    page = client.post(url, values, follow=True)
    (fingerprint,) = lxml.html.fromstring(page.text).xpath("//input[@name='previewed']/@value")
    return page, {**values, "previewed": fingerprint, "confirm": ""}


def insert(client, at, title, length="", **more):
    values = {
        "channel": Airing.objects.first().channel_id,
        "at": at,
        "title": title,
        "length": length,
    }
    return previewed(client, f"{AIRINGS}insert/", **values, **more)


def times():
    return [line[6:] for line in lineup()]


def test_an_insert_moves_what_follows_up_to_the_fixed_item(archivist, evening):
    page, confirmation = insert(archivist, "2040-03-05 18:00", "快讯", "10分")
    assert "The ripple stops before “新闻” at 19:00:00" in page.text
    assert len(times()) == 5

    archivist.post(f"{AIRINGS}insert/", confirmation)

    assert times() == ["18:00 快讯", "18:10 甲", "18:45 乙", "19:00 新闻", "19:30 丙", "22:00 丁"]


def test_a_program_is_inserted_by_its_title_and_a_long_gap_takes_up_the_ripple(archivist, evening):
    film("")

    archivist.post(f"{AIRINGS}insert/", insert(archivist, "2040-03-05 19:30", "影片")[1])

    assert times()[3:] == ["19:30 影片", "21:00 丙", "22:00 丁"]
    assert Airing.objects.filter(program__title="影片").count() == 1


def test_running_into_the_fixed_item_is_shown_first(archivist, evening):
    page, _confirmation = insert(archivist, "2040-03-05 18:00", "快讯", "20分")

    assert "Overlap: 新闻" in page.text
    assert "Confirm despite the overlaps" in page.text


def test_a_drop_moves_what_follows_up_to_the_chosen_item(archivist, evening):
    first, second = Airing.objects.order_by("start")[:2]
    url = f"{AIRINGS}{first.pk}/drop/"
    stopping, _confirmation = previewed(archivist, url, until=second.pk)
    assert "stops before “乙”" in stopping.text

    archivist.post(url, previewed(archivist, url, until="")[1])

    assert times() == ["18:05 乙", "19:00 新闻", "19:30 丙", "22:00 丁"]


def test_a_plan_that_has_changed_since_the_preview_is_shown_again(archivist, evening):
    _page, confirmation = insert(archivist, "2040-03-05 18:00", "快讯", "10分")
    titled("同事刚排的", "2040-03-05 18:45", "5分")

    page = archivist.post(f"{AIRINGS}insert/", confirmation)

    assert "has changed since the preview" in page.text
    assert "同事刚排的" in page.text
    assert not Airing.objects.filter(listed_title="快讯").exists()
