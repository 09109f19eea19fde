"""Making accounts, by command and on their page, and logging in."""

import re

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import Group, Permission, User
from django.test import Client

from archive.station.roles import add_user


def test_add_user_prints_a_password_and_a_token_that_work(run):
    status, account = run("add_user", "小王", "--role", "archivist")

    assert status == 0
    user = ModelBackend().authenticate(None, username="小王", password=account["password"])
    assert user.auth_token.key == account["token"]


def test_add_user_gives_the_role_and_no_more(run):
    run("add_user", "小王", "--role", "archivist")

    user = User.objects.get(username="小王")
    assert user.has_perm("programs.change_program")
    assert not user.is_superuser


def test_add_user_refuses_a_name_that_is_taken(run):
    run("add_user", "小王", "--role", "archivist")

    _, report = run("add_user", "小王", "--role", "admin")

    assert "already a user" in report["error"]


def test_add_user_refuses_a_name_with_a_space(run):
    status, _ = run("add_user", "two words", "--role", "viewer")

    assert status == 2


def test_users_are_given_roles_on_their_page(as_role):
    password = {"password1": "a long phrase", "password2": "a long phrase"}
    posted = {"username": "小李", "role": "reviewer", **password}

    as_role("admin").post("/admin/auth/user/add/", posted)

    user = User.objects.get(username="小李")
    assert user.is_staff
    assert user.has_perm("programs.change_review")


def test_the_last_administrator_cannot_step_down(as_role):
    client = as_role("admin")
    add_user("小李", "reviewer")
    url = f"/admin/auth/user/{User.objects.get(username='admin').pk}/change/"

    response = client.post(url, {"username": "admin", "role": "viewer", "is_active": "on"})

    assert "at least one active administrator" in response.content.decode()


def status_of_login(name, password):
    return Client().post("/admin/login/", {"username": name, "password": password}).status_code


def test_five_failed_logins_lock_out_that_user_and_no_other(db):
    forgetful = add_user("forgetful", "viewer")
    colleague = add_user("colleague", "viewer")

    statuses = [status_of_login("forgetful", "wrong") for _ in range(5)]

    assert statuses == [200, 200, 200, 200, 429]
    assert status_of_login("forgetful", forgetful.password) == 429
    assert status_of_login("colleague", colleague.password) == 302


def test_a_token_from_the_page_replaces_the_old_one_and_is_shown_once(as_role):
    account = add_user("小李", "viewer")
    url = f"/admin/auth/user/{account.user.pk}/token/"
    posted = {"seen": as_role("admin").get(url).context["seen"]}

    token = as_role("admin").post(url, posted).context["new_key"]
    reloaded = as_role("admin").post(url, posted)

    assert token not in reloaded.text
    assert status_with_token(token) == 200
    assert status_with_token(account.token) == 401


def status_with_token(token):
    return Client(headers={"Authorization": f"Token {token}"}).get("/api/v1/programs/").status_code


def test_saving_a_roles_page_as_it_is_shown_changes_no_permission(as_role):
    client = as_role("admin")
    group = Group.objects.get(name="viewer")
    group.permissions.add(Permission.objects.get(codename="view_session"))
    before = set(group.permissions.all())
    url = f"/admin/auth/group/{group.pk}/change/"
    ticked = re.findall(r'name="permissions" value="(\d+)"[^>]* checked', client.get(url).text)

    response = client.post(url, {"name": "viewer", "permissions": ticked})

    assert response.status_code == 302
    assert set(group.permissions.all()) == before
