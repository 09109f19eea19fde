"""A request's way from a viewer's list to the archivist and back."""

import csv
import os
from datetime import date

import pytest
from django.contrib.auth.models import Group, Permission

from archive.broadcast.licences.editing import save_licence
from archive.broadcast.models import Licence
from archive.jobs.kinds import Cancelled, Postponed
from archive.jobs.models import Job
from archive.jobs.running import run_job, run_periodic_work
from archive.media.captions.tracks import attach_captions
from archive.media.files.attaching import detach_media
from archive.media.models import Copy, FootageRequest, Pick, RequestedShot, ShotList
from archive.media.models.requests import packages_folder
from archive.media.requests.packages import make_package
from archive.media.shots.clips import request_clip
from archive.media.tapes.copies import save_copy
from archive.programs.merging.joining import merge_programs
from archive.programs.models import Program, RememberedFact
from archive.programs.station_settings import store_settings
from archive.station.roles import ensure_roles
from tests.factories import catalogue, finish_jobs
from tests.footage import encode, numbered, numbers_in
from tests.media.helpers import FILES, LISTS, REQUESTS, SRT

SPAN = "10:00:01:00-10:00:01:05"
ON_TAPE = f"""001 T1
200 1#$a外购片
205 ##$a购买
371 ##$a仅限本台使用
962 ##$a甲$c秘闻
962 ##$a乙$b20200101$c修改后播出
965 ##$a江南影业$c98765元
968 ##$a日出$d{SPAN}"""


@pytest.fixture
def on_tape(viewer):
    """A bought program that is only on tape, whose shot is on the viewer's list."""
    program = catalogue(ON_TAPE, profile="nanjing")
    save_copy(Copy(barcode="T0000007", shelf_mark="甲-12"), [program])
    viewer.post(f"{LISTS}collect/{program.pk}/", {"span": SPAN})
    return program


def refuse(archivist, url, shot, reason="肖像权未清"):
    return archivist.post(url, {"action": "refuse", "shot": shot.pk, "reason": reason}, follow=True)


@pytest.mark.once
def test_a_caption_hit_offers_its_stretch_to_a_viewer(media, viewer, mark):
    attach_captions(media, "a.srt", SRT.encode())

    page = viewer.get("/admin/programs/program/?q=各位观众").text

    assert f'data-collect="{LISTS}stretch/{media.pk}/"' in page
    assert 'data-entry="各位观众，晚上好" value="10:00:01:00-10:00:02:00"' in page
    assert mark(media, "10:00:01:00-10:00:02:00") == "✓ My shots (1)"
    assert mark(media, "10:00:02:00-10:00:01:00") == "The out point must come after the in point."
    assert mark(media, "-") == "Mark the in point with I and the out point with O first."


def test_a_request_outlasts_its_list(on_tape, send, viewer):
    url = send()

    viewer.post(f"{LISTS}{ShotList.objects.get().pk}/", {"action": "delete"})

    assert [str(pick) for pick in Pick.objects.all()] == [f"{SPAN} 日出"]
    assert "日出" in viewer.get(url).text


@pytest.mark.once
def test_a_bad_form_sends_nothing(on_tape, viewer):
    posted = {"purpose": "台庆片", "needed_on": "2001-01-01", "handle_seconds": 31}

    form = viewer.post(f"{REQUESTS}new/{ShotList.objects.get().pk}/", posted).context["form"]

    assert list(form.errors) == ["needed_on", "handle_seconds"]
    assert not FootageRequest.objects.exists()


def test_the_archivist_sees_rights_verdict_and_tape(on_tape, send, archivist):
    licence = Licence(program=on_tape, starts_on=date(1999, 1, 1), ends_on=date(2000, 1, 1))
    save_licence(licence, [])

    page = archivist.get(send())

    (rights,) = page.context["rows"][0].rights
    assert [tuple(line) for line in rights.lines] == [
        ("Origin of the program: 购买", False),
        ("copyright holder: 江南影业", False),
        ("Restrictions on use: 仅限本台使用", True),
        ("Licence to air: 1999-01-01 – 2000-01-01", False),
        (f"It was bought, and no licence covers {FootageRequest.objects.get().needed_on}.", True),
    ]
    assert 'class="badge revise"' in page.text
    assert '<span class="mono">T0000007</span> 甲-12' in page.text


@pytest.mark.once
def test_a_viewer_neither_decides_nor_sees_secrets(on_tape, send, viewer):
    url = send()

    assert viewer.post(url, {"action": "approve_rest"}).status_code == 403
    assert [secret in viewer.get(url).text for secret in ("秘闻", "98765")] == [False, False]


def test_approving_all_keeps_a_refusal_and_the_table_gives_its_reason(
    media, mark, send, archivist, unpack
):
    mark(media, SPAN, "甲")
    mark(media, SPAN, "乙")
    url = send()
    first = RequestedShot.objects.first()
    assert "Say why the shot is refused." in refuse(archivist, url, first, " ").text
    refuse(archivist, url, first)

    archivist.post(url, {"action": "approve_rest"})

    files = unpack(url)
    assert [name for name in files if name.endswith(".mov")] == ["002_乙.mov"]
    rows = list(csv.reader(files["My_shots.csv"].read_text("utf-8-sig").splitlines()))
    assert rows[1][-3:] == ["Use refused", "", "肖像权未清"]


def test_a_shot_on_tape_waits_until_it_is_digitised(
    on_tape, send, archivist, measure, tape, unpack
):
    url = send(handles=0)
    archivist.post(url, {"action": "approve_rest"})
    refusal = archivist.post(url, {"action": "deliver"}, follow=True).text
    assert "No approved shot is in a media file yet." in refusal
    assert "Approved footage not yet delivered" in archivist.get("/admin/").text

    measure(on_tape, tape)
    assert "Deliver the approved shots" in archivist.get(url).text
    archivist.post(url, {"action": "deliver"})

    assert numbers_in(unpack(url)["001_日出.mov"]) == [25, 26, 27, 28, 29]


def test_home_pages_and_the_program_follow_a_request(media, mark, send, viewer, archivist, unpack):
    mark(media, SPAN)
    url = send()
    overview = f"/admin/programs/program/{media.program_id}/"
    assert "Footage requests awaiting approval" in archivist.get("/admin/").text
    assert "台庆片" in archivist.get(f"{REQUESTS}?show=undecided").text
    assert "台庆片" not in viewer.get(overview).text

    archivist.post(url, {"action": "approve_rest"})
    finish_jobs()

    assert "Footage requests awaiting approval" not in archivist.get("/admin/").text
    assert "Footage ready to download: My shots" in viewer.get("/admin/").text
    assert f'<a href="{url}">台庆片</a>' in viewer.get(overview).text
    unpack(url)
    assert "Footage ready to download" not in viewer.get("/admin/").text


@pytest.mark.once
def test_a_package_is_resumed_cleared_and_made_again(media, mark, deliver, viewer, as_role, unpack):
    mark(media, SPAN)
    names = list(deliver())
    footage = FootageRequest.objects.get()
    url = f"{REQUESTS}{footage.pk}/"
    rest = viewer.get(f"{url}package/", headers={"Range": "bytes=100-"})
    assert b"".join(rest) == footage.package.read_bytes()[100:]
    assert as_role("scheduler").get(f"{url}package/").status_code == 403

    os.utime(footage.package, (0, 0))
    run_periodic_work()

    assert viewer.get(f"{url}package/").status_code == 404
    assert "Make the package again" in viewer.get(url).text
    viewer.post(url, {"action": "deliver"})
    assert list(unpack(url)) == names


@pytest.mark.once
def test_refusing_a_delivered_shot_takes_its_package_away(media, mark, deliver, archivist, viewer):
    mark(media, SPAN)
    deliver()
    url = f"{REQUESTS}{FootageRequest.objects.get().pk}/"

    refuse(archivist, url, RequestedShot.objects.get())

    assert viewer.get(f"{url}package/").status_code == 404
    assert "Footage request answered: My shots" in viewer.get("/admin/").text


@pytest.mark.once
def test_a_cancelled_or_overtaken_job_leaves_no_file(media, mark, send, archivist):
    mark(media, SPAN)
    archivist.post(send(), {"action": "approve_rest"})
    request_id = FootageRequest.objects.get().pk

    def cancel(fraction):
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        make_package(request_id, cancel)
    with pytest.raises(Postponed):
        make_package(request_id, lambda _done: RequestedShot.objects.update(decision="refused"))

    assert list(packages_folder().iterdir()) == []


@pytest.mark.once
def test_a_missing_original_fails_the_job_and_names_the_shot(media, mark, send, archivist):
    mark(media, SPAN)
    url = send()
    archivist.post(url, {"action": "approve_rest"})
    media.location.unlink()

    run_job(Job.objects.get(kind="package").pk)

    assert "Shot 1: The file is missing from the media folder." in archivist.get(url).text


@pytest.mark.once
def test_a_withdrawn_request_cannot_be_approved(on_tape, send, viewer, archivist):
    url = send()
    viewer.post(url, {"action": "withdraw"})

    page = archivist.post(url, {"action": "approve_rest"}, follow=True).text

    assert "This request has been withdrawn." in page
    assert RequestedShot.objects.get().decision == "undecided"


def test_a_requested_shot_keeps_to_its_footage_through_a_merge_and_a_removal(
    measure, tape, mark, send, viewer, tmp_path
):
    survivor, duplicate = catalogue("200 1#$a甲"), catalogue("200 1#$a乙")
    options = "-s 80x48 -c:v mpeg4 -timecode 10:00:00:00"
    measure(survivor, encode(tmp_path / "other.mov", numbered(40), options=options))
    media = measure(duplicate, tape)
    mark(media, SPAN)
    url = send()
    survivor, duplicate = Program.objects.order_by("pk")

    merge_programs(
        survivor, duplicate, revision=survivor.revision, duplicate_revision=duplicate.revision
    )
    event = viewer.get(url).context["rows"][0].event
    assert (event.pick.program, event.at.media) == (survivor, media)

    detach_media(event.at.media)
    assert viewer.get(url).context["rows"][0].event.at is None


@pytest.mark.once
def test_a_station_may_close_originals_and_clips_to_all_but_approvers(
    raw, tape, ingest, mark, viewer, archivist
):
    media = ingest(raw, tape)
    clip = request_clip(media, 25, 30)
    finish_jobs()
    mark(media, SPAN)
    downloads = [f"{FILES}{media.pk}/original/", f"{FILES}clips/{clip.pk}/"]
    program = f"{FILES}program/{media.program_id}/"

    def offered(client):
        pages = "".join(client.get(url).text for url in (program, f"{program}player/", LISTS))
        return [(pages.count(url), client.head(url).status_code) for url in downloads]

    assert offered(viewer) == [(1, 200), (2, 200)]
    store_settings(requires_requests=True)
    assert offered(viewer) == [(0, 403), (0, 403)]
    assert offered(archivist) == [(1, 200), (1, 200)]


@pytest.mark.once
def test_the_roles_of_an_older_catalog_gain_the_permissions(db):
    ensure_roles()
    new = Permission.objects.filter(codename__endswith="_footagerequest")
    Group.permissions.through.objects.filter(permission__in=new).delete()
    fact = RememberedFact.objects.get(name="given_permissions")
    for role, given in fact.value.items():
        fact.value[role] = [name for name in given if "footagerequest" not in name]
    fact.save()

    ensure_roles()

    assert {each.codename: {group.name for group in each.group_set.all()} for each in new} == {
        "add_footagerequest": {"archivist", "head", "reviewer", "scheduler", "viewer"},
        "decide_footagerequest": {"archivist", "head"},
    }
