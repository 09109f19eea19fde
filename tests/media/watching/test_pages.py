"""The inbox, and choosing watch folders."""

from archive.jobs.models import Job
from archive.media.files.processing import PROCESSINGS, Processing
from archive.media.models import Arrival, WatchedFolder
from archive.programs.checking.stages import cataloguing_of
from archive.programs.models import Program
from tests.broadcast.factories import episode, serial
from tests.media.watching.helpers import FOLDERS, INBOX, drop, look, notes, press


def test_one_click_attaches_a_suggestion_once(watched, archivist):
    second = episode(serial(2), 2)
    name = "渡口02_终审.mp4"
    drop(watched, name)
    look()
    assert "Files waiting in the inbox" in archivist.get("/admin/").text
    assert f'value="attach {second.pk}"' in archivist.get(INBOX).text

    press(archivist, name, f"attach {second.pk}")
    again = press(archivist, name, "start")

    assert second.media_files.get().name == name
    assert "has been dealt with already" in again.text
    assert Program.objects.count() == 2
    assert "Attached by archivist." in archivist.get(f"{INBOX}?show=taken").text


def test_another_record_is_found_by_search(raw, watched, archivist):
    drop(watched, "a.mp4")
    look()

    page = archivist.get(INBOX, {"file": Arrival.objects.get().pk, "q": raw.number})

    assert f'value="attach {raw.pk}"' in page.text


def test_a_record_is_started_from_the_name_and_joins_its_set(watched, archivist):
    program_set = serial(3, held=[1, 2])
    WatchedFolder.objects.update(processing=["detect_shots"])
    drop(watched, "渡口/03.mp4")
    look()

    press(archivist, "渡口/03.mp4", "start")

    draft = episode(program_set, 3)
    assert cataloguing_of(draft).stage == "draft"
    assert Job.objects.get(kind="detect").object_id == draft.media_files.get().pk


def test_a_started_bulletin_has_its_day_and_gets_a_second_copy(watched, archivist):
    drop(watched, "青川新闻20261224.mxf", "青川新闻20261224.mp4")
    look()

    press(archivist, "青川新闻20261224.mxf", "start")
    look()

    assert Program.objects.values_list("title", "date").get() == ("青川新闻", "2026-12-24")
    assert notes("青川新闻20261224.mp4") == ["Matched by title and date."]


def test_a_file_that_has_gone_starts_no_record(watched, archivist):
    drop(watched, "渡口.mp4")
    look()
    (watched / "渡口.mp4").unlink()

    assert "There is no file" in press(archivist, "渡口.mp4", "start").text
    assert not Program.objects.exists()


def test_a_dismissed_file_stays_out_until_it_is_put_back(watched, archivist):
    drop(watched, "a.mp4")
    look()

    press(archivist, "a.mp4", "dismiss")
    assert look() == {"a.mp4": "dismissed"}

    press(archivist, "a.mp4", "put_back")
    assert look() == {"a.mp4": "waiting"}


def test_an_administrator_watches_a_folder_changes_it_and_stops(root, as_role):
    admin = as_role("admin")
    drop(root, "收录/a.mp4", "别处/b.mp4")

    admin.post(FOLDERS, {"path": "nas/收录", "processing": "detect_shots"})
    folder = WatchedFolder.objects.get()
    assert folder.processing == ["detect_shots"]
    assert look() == {"收录/a.mp4": "waiting"}

    admin.post(FOLDERS, {"folder": folder.pk})
    assert WatchedFolder.objects.get().processing == []

    admin.post(FOLDERS, {"folder": folder.pk, "stop": ""})
    assert look() == {}


def test_a_bad_folder_or_choice_is_refused_with_its_cause(watched, as_role, monkeypatch):
    missing = Processing("listen", "Listen", request=None, is_available=lambda: False)
    monkeypatch.setitem(PROCESSINGS, "listen", missing)
    admin = as_role("admin")
    causes = {
        "is watched already": {"path": "nas"},
        "There is no folder": {"path": "nas/无"},
        "outside the media roots": {"path": "nas/.."},
        "is not installed": {"folder": WatchedFolder.objects.get().pk, "processing": "listen"},
    }

    assert [
        cause for cause, sent in causes.items() if cause not in admin.post(FOLDERS, sent).text
    ] == []
    assert 'value="listen" disabled' in admin.get(FOLDERS).text
    assert WatchedFolder.objects.get().processing == []
