"""Every route, as every role."""

import pytest
from django.contrib.auth.models import Group, Permission
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from archive.programs.checking.stages import LEAD
from archive.programs.models import Program
from archive.station.roles import add_user, ensure_roles
from tests.station.routes import (
    KEEPERS,
    NOT_WALKED,
    PROGRAMS,
    REVIEWERS,
    ROUTES,
    STAFF,
    WALKERS,
    add_one_of_everything,
    walk,
)


@pytest.fixture
def ids(db, tmp_path):
    return add_one_of_everything(tmp_path)


def routes_under(resolver, prefix=""):
    for entry in resolver.url_patterns:
        route = prefix + str(entry.pattern).removeprefix("^")
        if isinstance(entry, URLResolver):
            yield from routes_under(entry, route)
        else:
            yield route


def test_the_table_names_every_route(ids):
    paths = [url.format(**ids).partition("?")[0] for url in ROUTES]
    walked = {resolve(path).route for path in paths}

    ours = {route for route in routes_under(get_resolver()) if not NOT_WALKED.fullmatch(route)}
    assert walked == ours


def is_let_in(response):
    is_sent_to_login = "/login/" in response.get("Location", "")
    return response.status_code not in (401, 403) and not is_sent_to_login


@pytest.mark.parametrize("role", WALKERS)
def test_every_route_as_every_role(ids, as_role, role):
    client = Client() if role == "nobody" else as_role(role)

    wrongly_answered = []
    shown = ""
    for request, allowed_roles, response in walk(client, ids):
        if is_let_in(response) != (role in allowed_roles):
            wrongly_answered.append((request, response.status_code))
        assert response.status_code != 404, request
        body = b"".join(response).decode(errors="replace")
        if "html" in response.get("Content-Type", ""):
            assert "<i x" not in body, request
        shown += body

    assert wrongly_answered == []
    saw_escaped_markup = "&lt;i x=" in shown
    assert saw_escaped_markup == (role in STAFF.split())
    saw_the_price = "CNY7654" in shown
    assert saw_the_price == (role in KEEPERS.split())
    saw_the_reviewers_comment = "删去第三个" in shown
    assert saw_the_reviewers_comment == (role in REVIEWERS.split())


def test_the_head_is_an_archivist_who_also_leads_the_cataloguing(db):
    head, archivist = (add_user(role, role).user for role in ("head", "archivist"))
    assert head.get_all_permissions() == archivist.get_all_permissions() | {LEAD}


@pytest.mark.parametrize("role", ["viewer", "scheduler", "reviewer"])
def test_the_editor_ignores_blocks_that_a_role_may_not_write(gala, as_role, role):
    posted = {
        "revision": 1,
        "titles-0-seen": "{}",
        "titles-0-title": "改",
        "program-record_type": "a",
        "file": SimpleUploadedFile("a", b"a"),
    }

    as_role(role).post(f"{PROGRAMS}{gala.pk}/change/", posted)

    assert Program.objects.get().revision == 1


def test_a_permission_that_was_removed_from_a_role_stays_removed(ids, as_role):
    viewer = as_role("viewer")
    original = f"/admin/media/mediafile/{ids['media']}/original/"
    assert original in viewer.get(f"/admin/media/mediafile/program/{ids['program']}/").text
    permission = Permission.objects.get(codename="download_original")
    Group.objects.get(name="viewer").permissions.remove(permission)

    ensure_roles()

    assert viewer.get(original).status_code == 403
    assert viewer.get(f"/admin/media/mediafile/{ids['media']}/proxy.mp4").status_code == 200
    assert original not in viewer.get(f"/admin/media/mediafile/program/{ids['program']}/").text
