"""``/api/v1/airings/``."""

import pytest

from archive.broadcast.models import Airing
from archive.programs.models import Program
from tests.broadcast.factories import film
from tests.factories import catalogue, tagged

URL = "/api/v1/airings/"


@pytest.mark.parametrize(
    ("query", "times"),
    [
        ("at=2001-05-01T23:30:00", ["200105012330"]),
        ("at=2001-05-02T00:29:59+08:00", ["200105012330"]),
        ("at=2001-05-01T16:00:00Z", ["200105012330"]),
        ("at=2001-05-02T00:30:00", []),
        ("at=2001-05-03T12:00:00", []),
        ("from=2001-05-02T00:00&to=2001-05-02T06:00", ["200105012330"]),
        ("from=2001-05-02T00:30&to=2001-05-03T00:00", []),
        ("from=2001-05-03&to=2001-05-03", ["20010503"]),
        ("from=2001-05-03T18:00&to=2001-05-03T19:00", ["20010503"]),
        ("from=2001-05-01&to=2001-05-31", ["200105", "200105012330", "20010503"]),
        ("to=2001-05-01T23:30", []),
        ("channel=二套", ["20010503"]),
        ("kind=first&column=夜场", ["200105012330"]),
        ("page_size=1", ["200105", "200105012330", "20010503", "待定", "不详"]),
    ],
)
def test_filters_find_airings_as_precisely_as_their_time_is_known(db, archivist, query, times):
    catalogue(
        "200 1#$a片\n961 ##$a200105012330$b一套$c夜场$d20010503$e二套$d待定$d200105$d不详$g1小时"
    )
    found, url = [], f"{URL}?{query}"
    while url:
        page = archivist.get(url).json()
        found += [airing["time"] for airing in page["results"]]
        url = page["next"]
    assert found == times


@pytest.mark.parametrize(
    "query",
    ["at=soon", "at=2001-05-01", "channel=没有", "kind=third", "day=1", "to=2000&from=2002"],
)
def test_a_bad_filter_is_named(db, archivist, query):
    response = archivist.get(f"{URL}?{query}")
    assert response.status_code == 400
    assert list(response.json()) == [query.split("=")[0]]


def test_every_airing_of_a_set_or_column(db, archivist):
    for n in (1, 2):
        catalogue(f"200 1#$a第{n}集\n225 2#$a大海道$v{n}\n960 ##$e剧场\n961 ##$a200{n}$d2005$f午夜")

    def count(**asked):
        return len(archivist.get(URL, asked).json()["results"])

    assert count(set="大海道") == 4
    assert count(column="剧场") == 2
    assert count(column="午夜") == 2
    assert count(set="别的") == 0


def test_an_override_is_recorded_and_the_past_is_never_blocked(db, as_role):
    program, scheduler = film(), as_role("scheduler")

    def post(**more):
        body = {"number": program.number, "channel": "一套", "start": "2040-06-01T20:00", **more}
        return scheduler.post(URL, body, content_type="application/json")

    refused = post()
    assert refused.status_code == 409
    assert refused.json()["reasons"] == ["It was bought, and has no licence."]
    assert "still to come" in post(status="aired").json()["detail"]
    assert post(override="台长批准").json()["override"] == "台长批准"
    assert Airing.objects.get().override_by.username == "scheduler"
    assert program.history_notes.get().text.endswith("(台长批准)")
    assert post(start="2001-06-01T20:00").json()["status"] == "aired"


def test_a_row_is_kept_under_its_title_and_linked_later(db, archivist):
    one, other = film(""), film("", title="另一部")
    body = {
        "title": "午夜影院",
        "channel": "一套",
        "start": "2001-06-01T23:00",
        "duration_seconds": 600,
    }
    airing = archivist.post(URL, body, content_type="application/json").json()
    assert airing["number"] is None
    assert airing["title"] == "午夜影院"
    assert airing["status"] == "aired"
    url = f"{URL}{airing['id']}/"

    def link(number):
        return archivist.patch(url, {"number": number}, content_type="application/json").json()

    def count_961s():
        return [len(tagged(program, "961")) for program in Program.objects.order_by("pk")]

    assert link(one.number)["title"] == "影片"
    assert count_961s() == [1, 0]
    assert link(other.number)["title"] == "另一部"
    assert count_961s() == [0, 1]
    assert link(None)["title"] == "午夜影院"
    assert count_961s() == [0, 0]

    assert archivist.delete(url).status_code == 204
    assert not Airing.objects.exists()
