"""Keeping shot lists through the API."""

import pytest

from tests.factories import catalogue

JSON = "application/json"
LISTS = "/api/v1/shot-lists/"
DAWN = {"number": "N", "span": "00:00:00-00:00:05"}
FERRY = {"number": "N", "span": "00:00:05-00:00:09"}


@pytest.fixture
def viewer(as_role):
    return as_role("viewer")


@pytest.fixture
def own(viewer):
    """The address of the viewer's list, which holds the shots 晨雾 and 渡船."""
    catalogue(f"001 N\n200 1#$a片\n968 ##$a晨雾$d{DAWN['span']}\n968 ##$a渡船$d{FERRY['span']}")
    url = f"{LISTS}{viewer.post(LISTS, {'name': '片花'}, JSON).json()['id']}/"
    for shot in (DAWN, FERRY):
        assert viewer.post(f"{url}items/", shot, JSON).status_code == 201
    return url


def entries(client, url):
    items = client.get(f"{url}items/").json()["results"]
    return [(item["position"], item["entry"]) for item in items]


def item_url(client, url, index):
    return f"{url}items/{client.get(url).json()['items'][index]['id']}/"


def test_items_are_moved_reworded_and_removed(viewer, own):
    ferry = item_url(viewer, own, 1)

    viewer.patch(ferry, {"position": 1, "entry": "开场"}, JSON)
    assert entries(viewer, own) == [(1, "开场"), (2, "晨雾")]

    viewer.delete(ferry)
    assert entries(viewer, own) == [(1, "晨雾")]


def test_a_list_is_renamed_and_deleted(viewer, own):
    assert viewer.patch(own, {"name": "年终"}, JSON).json()["name"] == "年终"
    assert viewer.delete(own).status_code == 204
    assert viewer.get(LISTS).json()["results"] == []


def test_a_colleague_may_read_a_list_but_not_change_it(viewer, own, archivist):
    item = item_url(archivist, own, 0)
    attempts = [
        archivist.patch(own, {"name": "改"}, JSON),
        archivist.delete(own),
        archivist.post(f"{own}items/", DAWN, JSON),
        archivist.patch(item, {"entry": "改"}, JSON),
        archivist.delete(item),
    ]

    assert [reply.status_code for reply in attempts] == [403] * 5
    assert archivist.get(LISTS).json()["results"] == []
    theirs = archivist.post(LISTS, {"name": "另"}, JSON).json()["id"]
    assert archivist.delete(item.replace(own, f"{LISTS}{theirs}/")).status_code == 404


def test_a_bad_item_is_refused_by_its_key(viewer, own):
    no_shot = viewer.post(f"{own}items/", DAWN | {"span": "00:01:00-00:01:05"}, JSON)
    no_program = viewer.post(f"{own}items/", DAWN | {"number": "X"}, JSON)
    other_shot = viewer.patch(item_url(viewer, own, 0), FERRY, JSON)

    assert [list(each.json()) for each in (no_shot, no_program, other_shot)] == [
        ["span"], ["number"], ["span"],
    ]  # fmt: skip
    assert entries(viewer, own) == [(1, "晨雾"), (2, "渡船")]
