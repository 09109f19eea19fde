"""What a traffic system uses: changes since a time, a day at once, and the feeds."""

from urllib.parse import quote

import icalendar
import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone
from lxml import etree

from archive.broadcast.airings import remove_airing, save_airing
from archive.broadcast.api.feeds import feed_token_of
from archive.broadcast.models import Airing
from archive.broadcast.planning.undoing import undo_plan_change
from archive.programs.editing import withdraw_program
from tests.broadcast.factories import film, lineup, plan, plan_serial, serial, titled
from tests.factories import change

AIRINGS = "/api/v1/airings/"


@pytest.fixture
def changes(archivist):
    """A function that returns what has changed since it was last called, one item to a page."""
    last_call = [timezone.now()]

    def changes():
        url = f"{AIRINGS}?page_size=1&since={quote(last_call[0].isoformat())}"
        last_call[0] = timezone.now()
        items = []
        while url:
            page = archivist.get(url).json()
            items += [(each["id"], each["status"], each["removed"]) for each in page["results"]]
            url = page["next"]
        return items

    return changes


def test_since_lists_additions_moves_and_removals_in_their_order(changes):
    program = film("")
    staying, moving, going = (plan(program, f"2040-06-0{day} 20:00") for day in (1, 2, 3))
    assert [pk for pk, _status, _removed in changes()] == [staying.pk, moving.pk, going.pk]
    assert changes() == []

    remove_airing(going)
    save_airing(program, moving, {"time": "2040-06-02 21:00"})

    assert changes() == [(going.pk, "cancelled", True), (moving.pk, "planned", False)]


def test_since_sees_what_an_edit_of_the_record_does_and_nothing_else(changes):
    program = film("961 ##$a200101012000$b一套$d200201012000$e一套")
    first, rerun = Airing.objects.order_by("start")
    changes()

    program = change(program, "awards", None, {"name": "金鹰奖"})
    assert changes() == []
    program = change(program, "airings", 1, None)
    assert changes() == [(rerun.pk, "cancelled", True)]
    withdraw_program(program, revision=program.revision)
    assert changes() == [(first.pk, "cancelled", True)]


def test_since_sees_an_undo_and_a_review(changes):
    undone = plan_serial(serial(1), "2040-03-05 20:00")
    airing = Airing.objects.get()
    changes()

    change(airing.program, "reviews", None, {"opinion": "禁播"})
    assert changes() == [(airing.pk, "planned", False)]
    undo_plan_change(undone, author=None)
    assert changes() == [(airing.pk, "cancelled", True)]


def test_a_cancelled_airing_is_listed_only_when_asked_for(archivist):
    airing = plan(film(""), "2040-06-01 20:00")

    archivist.patch(
        f"{AIRINGS}{airing.pk}/", {"status": "cancelled"}, content_type="application/json"
    )

    assert archivist.get(AIRINGS).json()["results"] == []
    assert archivist.get("/api/v1/schedule/?channel=一套&date=2040-06-01").json()["airings"] == []
    (listed,) = archivist.get(f"{AIRINGS}?status=cancelled").json()["results"]
    assert listed["id"] == airing.pk


def test_one_airing_posted_as_aired_is_the_as_run_of_its_plan(archivist):
    program = film("")
    planned = save_airing(
        program, None, {"time": "2020-06-01 20:00", "channel_name": "一套", "status": "planned"}
    )
    body = {"number": program.number, "channel": "一套", "start": "2020-06-01T20:00:07"}

    answer = archivist.post(AIRINGS, body, content_type="application/json").json()

    assert answer["id"] == planned.pk
    assert answer["status"] == "aired"
    assert answer["planned_start"] == "2020-06-01T20:00:00+08:00"


@pytest.fixture
def post_day(archivist):
    def post_day(day, *airings, **more):
        body = {"channel": "一套", "date": day, "airings": airings, **more}
        return archivist.post("/api/v1/schedule/", body, content_type="application/json")

    return post_day


def test_a_day_is_posted_whole_or_not_at_all(post_day):
    own, bought = film(""), film(title="买的")
    day = [
        {"title": "新闻", "start": "2040-06-01T19:00", "duration_seconds": 1800},
        {"number": own.number, "start": "2040-06-01T20:00"},
    ]

    uncleared = post_day("2040-06-01", *day, {"number": bought.number, "start": "2040-06-01T22:00"})
    misplaced = post_day("2040-06-01", *day, {"title": "早间", "start": "2040-06-02T07:00"})
    assert [uncleared.status_code, misplaced.status_code] == [409, 400]
    assert lineup() == []

    assert len(post_day("2040-06-01", *day).json()["airings"]) == 2
    assert post_day("2040-06-01", *day).json()["airings"] == []
    assert lineup() == ["06-01 19:00 新闻", "06-01 20:00 影片"]


def test_a_posted_day_may_replace_the_plan(post_day):
    moving, going = titled("甲", "2040-06-01 19:00"), titled("乙", "2040-06-01 20:00")

    answer = post_day(
        "2040-06-01", {"title": "甲", "start": "2040-06-01T20:00"}, replace=True
    ).json()

    assert [airing["id"] for airing in answer["airings"]] == [moving.pk]
    assert answer["removed"] == [going.pk]
    assert lineup() == ["06-01 20:00 甲"]


def test_a_posted_title_is_linked_and_cleared_like_a_row_of_a_file(post_day):
    serial(2)
    film(title="买的")

    refused = post_day("2040-06-01", {"title": "买的", "start": "20:00"})
    answer = post_day(
        "2040-06-01", {"title": "渡口1-2", "start": "00:30"}, {"title": "度口1", "start": "9:00"}
    )

    assert refused.json()["codes"] == ["no-licence"]
    assert lineup(program__isnull=False) == ["06-02 00:30 渡口 第1集", "06-02 01:15 渡口 第2集"]
    assert "It could be" in answer.json()["notes"][0]


def test_a_plan_posted_again_takes_its_new_length(post_day):
    titled("甲", "2040-06-01 19:00")

    post_day("2040-06-01", {"title": "甲", "start": "19:00", "duration_seconds": 60})

    assert Airing.objects.get().length_seconds == 60


def test_half_a_character_in_a_choice_is_a_400(post_day):
    assert (
        post_day("2040-06-01", {"title": "甲", "start": "19:00", "kind": "\ud800"}).status_code
        == 400
    )


def test_a_posted_log_is_paired_with_the_plan(post_day):
    for title, start in (("甲", "19:00"), ("乙", "19:30"), ("丙", "20:00")):
        titled(title, f"2020-06-01 {start}", status="planned")
    log = [
        {"title": "甲", "start": "2020-06-01T19:00:04"},
        {"title": "丙", "start": "2020-06-01T19:58"},
    ]

    answer = post_day("2020-06-01", *log).json()

    assert lineup(status="aired") == ["06-01 19:00 甲", "06-01 19:58 丙"]
    assert "一套 乙 was planned, but is not in the log" in answer["notes"][0]


def test_the_feeds_open_by_an_api_token_or_a_feed_token(as_role):
    viewer = as_role("viewer")
    plan_serial(serial(1), f"{timezone.localdate()} 23:59")
    token = feed_token_of(User.objects.get(username="viewer"))

    guide = etree.fromstring(viewer.get("/api/v1/schedule/xmltv/").content)
    fetched = Client().get(
        f"/api/v1/schedule/ics/?token={token}", headers={"Accept": "text/calendar"}
    )

    assert guide.xpath("//programme/title/text()") == ["渡口"]
    events = icalendar.Calendar.from_ical(fetched.content).walk("VEVENT")
    assert [event["summary"] for event in events] == ["渡口 第1集"]


def test_a_feed_token_opens_nothing_else_and_ends_with_its_user(as_role):
    as_role("scheduler")
    user = User.objects.get(username="scheduler")
    token = feed_token_of(user)

    assert Client().get(f"{AIRINGS}?token={token}").status_code == 401
    assert Client().get(f"/api/v1/schedule/ics/?token={token[:-1]}").status_code == 401
    User.objects.update(is_active=False)
    assert Client().get(f"/api/v1/schedule/ics/?token={token}").status_code == 401
