"""What a look at a watch folder takes in, passes over and remembers."""

import os
import sys
from datetime import timedelta

import pytest
from django.utils import timezone

from archive.jobs.models import Job
from archive.jobs.running import run_job, run_periodic_work
from archive.media.captions.tracks import remove_captions
from archive.media.files.attaching import detach_media, register_media
from archive.media.files.processing import PROCESSINGS, Processing
from archive.media.models import Arrival, MediaFile, WatchedFolder
from archive.media.watching import looking
from archive.media.watching.folders import stop_watching, watch_folder
from archive.programs.merging.joining import merge_programs
from tests.factories import catalogue, finish_jobs, found, make_clip
from tests.media.helpers import SRT
from tests.media.watching.helpers import drop, look, notes

RAW = "江边素材.mp4"


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    return make_clip(tmp_path_factory.mktemp("video") / "a.mp4", 0.4).read_bytes()


def in_gbk(name):
    return os.fsdecode(name.encode("gbk"))


def as_if_measured():
    MediaFile.objects.update(status="ready", duration_seconds=4)


@pytest.mark.once
@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux keeps names as bytes.")
def test_a_file_named_in_gbk_is_taken_in_and_processed(raw, root, video, archivist):
    watch_folder("nas", ["detect_shots"])
    drop(root, in_gbk(f"收录/{RAW}"), data=video)
    drop(root, in_gbk("收录/江边素材.srt"), data=SRT.encode())

    assert look() == {f"收录/{RAW}": "taken", "收录/江边素材.srt": "settling"}
    run_job(Job.objects.get(kind="probe").pk)
    run_job(Job.objects.get(kind="proxy").pk)
    finish_jobs()
    look()

    media = raw.media_files.get()
    assert (media.name, media.is_playable, media.proposals.count()) == (RAW, True, 1)
    assert found("晚上好") == ["江边素材"]
    assert b"".join(archivist.get(f"/admin/media/mediafile/{media.pk}/original/")) == video
    # The share is mounted again, and now gives its names in UTF-8.
    (root / in_gbk("收录")).rename(root / "收录")
    assert media.existing_location().read_bytes() == video


def test_a_growing_file_waits_until_it_has_settled(raw, watched, settings):
    settings.ARCHIVE_SETTLE_SECONDS = 30
    a_while_ago = timezone.now() - timedelta(seconds=31)
    drop(watched, RAW)
    assert look() == {RAW: "settling"}
    assert look() == {RAW: "settling"}

    Arrival.objects.update(changed_at=a_while_ago)
    drop(watched, RAW, data=b"more media")
    assert look() == {RAW: "settling"}

    Arrival.objects.update(changed_at=a_while_ago)
    assert look() == {RAW: "taken"}


def test_whatever_is_passed_over_is_listed_until_it_goes(raw, watched):
    names = [f"{RAW}.part", "江边素材.tmp.mp4", f"~${RAW}", f"._{RAW}", "说明.txt", "孤.srt"]
    drop(watched, *names, f"@eaDir/{RAW}")
    (watched / RAW).symlink_to(watched / "说明.txt")

    assert look() == dict.fromkeys([*names, "@eaDir", RAW], "passed_over")
    assert notes(RAW) == ["A link is not followed."]

    (watched / f"{RAW}.part").replace(watched / RAW)
    assert look() == dict.fromkeys([*names[1:], "@eaDir"], "passed_over") | {RAW: "taken"}


def test_an_empty_file_is_not_taken_in(raw, watched):
    drop(watched, RAW, data=b"")

    assert look() == {RAW: "settling"}
    assert notes(RAW) == ["The file is empty."]


def test_a_file_removed_before_its_folder_is_watched_does_not_come_back(raw, root):
    drop(root, RAW)
    media, _job = register_media(raw, root / RAW)
    detach_media(media)
    stop_watching(watch_folder("nas"))
    watch_folder("nas")

    assert look() == {RAW: "dismissed"}
    assert not MediaFile.objects.exists()
    assert (root / RAW).read_bytes() == b"media"


def test_a_taken_file_follows_a_merge_and_can_then_be_removed(raw, watched):
    drop(watched, RAW)
    look()
    survivor = catalogue("200 1#$a江边")
    merge_programs(survivor, raw, revision=1, duplicate_revision=1)

    assert Arrival.objects.get().media.program == survivor
    detach_media(survivor.media_files.get())
    assert look() == {RAW: "dismissed"}


@pytest.mark.parametrize("leaves_its_mount_point", [True, False])
def test_an_unmounted_share_is_reported_and_loses_nothing(
    raw, watched, archivist, leaves_its_mount_point
):
    drop(watched, RAW, "未知.mp4")
    before = look()
    away = watched.rename(watched.with_name("away"))
    if leaves_its_mount_point:
        watched.mkdir()

    assert look() == before == {RAW: "taken", "未知.mp4": "waiting"}
    assert "Watch folders that cannot be read" in archivist.get("/admin/").text

    away.replace(watched)
    assert look() == before
    assert WatchedFolder.objects.get().fault is None


def test_a_record_that_is_catalogued_later_gets_its_file(watched):
    drop(watched, RAW)
    assert look() == {RAW: "waiting"}

    program = catalogue("200 1#$a江边素材")

    assert look() == {RAW: "taken"}
    assert program.media_files.get().path == RAW


def test_bad_captions_are_read_again_once_mended_and_removed_ones_stay_out(raw, watched):
    captions = "江边素材.zh.srt"
    drop(watched, RAW, captions)
    look()
    as_if_measured()
    assert look()[captions] == "passed_over"
    assert notes(captions)[0].startswith("No captions were found.")

    drop(watched, captions, data=SRT.encode("gbk"))
    assert look()[captions] == "taken"

    media = raw.media_files.get()
    remove_captions(media.tracks.get())
    look()
    assert not media.tracks.exists()


def test_the_innermost_folder_chooses_and_a_lost_extra_is_noted(raw, watched, monkeypatch):
    drop(watched, RAW, f"内/{RAW}")
    missing = Processing("listen", "Listen", request=None, is_available=lambda: False)
    monkeypatch.setitem(PROCESSINGS, "listen", missing)
    WatchedFolder.objects.create(root="nas", path="内", processing=["listen", "detect_shots"])

    look()

    assert Job.objects.get(kind="detect").object_id == MediaFile.objects.get(path=f"内/{RAW}").pk
    assert notes(f"内/{RAW}") == ["Matched by title.", "“listen” is not installed on this server."]


def test_a_full_folder_is_taken_in_by_and_by(raw, watched, monkeypatch):
    monkeypatch.setattr(looking, "MOST_FILES_IN_WORK", 1)
    drop(watched, f"a/{RAW}", f"b/{RAW}")

    assert look() == look() == {f"a/{RAW}": "taken", f"b/{RAW}": "settling"}
    Job.objects.update(status="done")
    assert look()[f"b/{RAW}"] == "taken"


def test_known_files_cost_no_queries(raw, watched, django_assert_max_num_queries):
    drop(watched, *(f"{number}/{RAW}" for number in range(20)))
    look()

    with django_assert_max_num_queries(12):
        looking.look_at(WatchedFolder.objects.get(), lambda _fraction: None)


def test_periodic_work_looks_after_a_pause_and_keeps_one_job(watched):
    looks = Job.objects.filter(kind="watch")
    run_periodic_work()
    finish_jobs()
    run_periodic_work()
    assert looks.get().status == "done"

    looks.update(finished_at=timezone.now() - timedelta(minutes=1))
    run_periodic_work()
    assert looks.get().status == "queued"
