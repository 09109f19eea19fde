"""From draft to checked: who may take which step, the queues, and the head's figures."""

import pytest
from django.contrib.auth.models import User

from archive.notation.messages import ArchiveError
from archive.programs.changes import Changes, RowChange
from archive.programs.checking import stages
from archive.programs.editing import StaleEditError, create_program
from archive.station.roles import add_user
from tests.factories import catalogue, change, found
from tests.programs.admin.pages import PROGRAMS


@pytest.fixture
def writer(db):
    return add_user("writer", "archivist").user


@pytest.fixture
def checker(archivist):
    return User.objects.get(username="archivist")


def draft(author, title="新闻"):
    rows = [
        RowChange("details", None, {"length": "20:00"}),
        RowChange("shots", None, {"entry": "一条"}),
    ]
    return create_program(Changes(rows, {"title": title}), author=author)


def stage_of(program):
    return stages.cataloguing_of(program).stage


def test_an_imported_record_needs_no_checking(db):
    assert stages.cataloguing_of(catalogue("200 1#$a旧节目")) is None


def test_a_record_is_returned_and_then_checked_without_a_revision(writer, checker):
    program = draft(writer)
    assert found(facets=[("stage", "draft")]) == ["新闻"]
    stages.submit_record(program, author=writer)
    stages.return_record(program, "补记者", author=checker)
    assert [state.comment for state in stages.own_queue(writer, "returned")] == ["补记者"]
    stages.submit_record(program, author=writer)
    stages.pass_record(program, revision=1, author=checker)

    assert found(facets=[("stage", "checked")]) == ["新闻"]
    assert program.revisions.count() == 1
    actions = program.history_notes.order_by("pk").values_list("action", flat=True)
    assert list(actions) == ["submitted", "returned", "submitted", "checked"]


def test_only_the_head_checks_their_own(writer):
    head = add_user("head", "head").user
    own, heads = draft(writer), draft(head)
    stages.submit_record(own, author=writer)
    stages.submit_record(heads, author=head)
    assert [state.program for state in stages.checking_queue(writer)] == [heads]
    with pytest.raises(ArchiveError, match="by a colleague"):
        stages.pass_record(own, revision=1, author=writer)
    stages.pass_record(heads, revision=1, author=head)
    assert stage_of(heads) == "checked"
    assert head.has_perm("programs.view_purchase_amount")


def test_what_the_checker_has_not_read_is_not_passed(writer, checker):
    program = draft(writer)
    with pytest.raises(ArchiveError, match="not waiting"):
        stages.pass_record(program, revision=1, author=checker)
    stages.submit_record(program, author=writer)
    change(program, "titles", 0, {"title": "改过"})
    with pytest.raises(StaleEditError):
        stages.pass_record(program, revision=1, author=checker)
    with pytest.raises(ArchiveError, match="what is to be changed"):
        stages.return_record(program, " ", author=checker)
    assert stage_of(program) == "submitted"


def test_a_checker_is_led_through_the_queue_and_the_head_sees_the_work(writer, archivist, as_role):
    first, second, third = (draft(writer, title) for title in "一二三")
    draft(writer, "草稿")
    for program in (first, second, third):
        stages.submit_record(program, author=writer)

    step = {"step": "return", "comment": "补", "revision": 1}
    assert archivist.post(f"{PROGRAMS}{first.pk}/stage/", step).url == f"{PROGRAMS}{second.pk}/"
    archivist.post(
        PROGRAMS + "queue/", {"step": "pass", "ids": [f"{second.pk}@1", f"{third.pk}@7"]}
    )
    assert [stage_of(each) for each in (first, second, third)] == [
        "returned",
        "checked",
        "submitted",
    ]

    people = as_role("head").get(PROGRAMS + "workload/").context["people"]
    figures = {user.username: {k: v for k, v in vars(work).items() if v} for user, work in people}
    assert figures == {
        "archivist": {"checked": 1, "returned": 1},
        "writer": {
            "created": 4, "seconds": 4800, "segments": 4, "submitted": 3, "open_records": 2,
            "waiting": 1,
        },
    }  # fmt: skip
