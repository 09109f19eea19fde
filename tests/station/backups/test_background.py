"""The backups that the server makes, their page, and what the home page says of them."""

import io
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from datetime import timedelta

import pytest
from django.utils import timezone
from filelock import FileLock

from archive.jobs.models import Job
from archive.jobs.running import run_job
from archive.media.files.documents import attach_document
from archive.notation.messages import ArchiveError
from archive.programs.models import Revision
from archive.station.backups import room
from archive.station.backups.background import (
    BackupPlan,
    queue_nightly_backup,
    request_backup,
    save_backup_plan,
)
from archive.station.backups.folder import kept_backups
from tests.factories import catalogue, finish_jobs

PAGE = "/admin/backups/"
OLD = "tvarchive-20200101-020000-nightly.zip"


@pytest.fixture(autouse=True)
def folder(settings, tmp_path):
    """The folder for backups, beside a data folder that no other test has backed up."""
    settings.ARCHIVE_DATA_DIR = tmp_path / "data"
    settings.MEDIA_ROOT = tmp_path / "data" / "media"
    settings.ARCHIVE_BACKUP_DIR = tmp_path / "backups"
    (tmp_path / "data" / "tmp").mkdir(parents=True)
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups"


@pytest.fixture
def admin(as_role):
    return as_role("admin")


def fill_catalog_last_week():
    catalogue("200 1#$a片")
    Revision.objects.update(created_at=timezone.now() - timedelta(days=7))


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_backup_is_made_downloaded_and_deleted_on_the_page(transactional_db, admin, folder):
    attach_document(catalogue("200 1#$a片"), None, "稿.txt", [b"script"])
    assert "There is no backup yet." in admin.get("/admin/").text

    admin.post(PAGE, {"start": ""})
    finish_jobs()

    (name,) = names_in(folder)
    assert "The last backup was made 0\xa0minutes ago." in admin.get("/admin/").text
    assert f'href="{PAGE}{name}"' in admin.get(PAGE).text
    with zipfile.ZipFile(io.BytesIO(b"".join(admin.get(PAGE + name)))) as backup:
        manifest = json.loads(backup.read("manifest.json"))
    assert (manifest["tables"]["programs_program"]["rows"], manifest["files"]) == (1, 0)

    admin.post(PAGE, {"delete": name})

    assert names_in(folder) == []


def test_a_missing_upload_is_reported_and_the_backup_kept(transactional_db, admin, settings):
    attach_document(catalogue("200 1#$a片"), None, "稿.txt", [b"script"])
    shutil.rmtree(settings.MEDIA_ROOT)
    save_backup_plan(BackupPlan(with_files=True))

    run_job(request_backup().pk)

    assert [backup.has_files for backup in kept_backups()] == [True]
    assert "uploaded files are missing or have changed: 1." in admin.get("/admin/").text


def test_a_night_removes_only_the_oldest_nightly_backups_and_leftovers(transactional_db, folder):
    staying = ["notes.zip", "tvarchive-20190101-120000.zip", OLD.replace("0101", "0102")]
    for name in [*staying, OLD, f".{OLD}.1f.part"]:
        (folder / name).write_bytes(b"x")
    fill_catalog_last_week()
    save_backup_plan(BackupPlan(keep=2))

    queue_nightly_backup(timezone.now())
    finish_jobs()

    assert names_in(folder) == [*staying, kept_backups()[0].path.name]


def test_a_missed_night_is_made_up_for_once(db):
    fill_catalog_last_week()

    queue_nightly_backup(timezone.now())
    Job.objects.update(status="failed", finished_at=timezone.now())
    queue_nightly_backup(timezone.now())
    assert Job.objects.count() == 1

    queue_nightly_backup(timezone.now() + timedelta(days=1))
    assert Job.objects.count() == 2


def test_no_nightly_backup_is_due_for_a_catalog_filled_since_the_hour(db):
    before = timezone.now()
    catalogue("200 1#$a片")

    queue_nightly_backup(before)

    assert Job.objects.count() == 0


def test_nightly_backups_can_be_switched_off(db):
    fill_catalog_last_week()
    save_backup_plan(BackupPlan(is_nightly=False))

    queue_nightly_backup(timezone.now())

    assert Job.objects.count() == 0


def test_two_backups_never_run_at_once(db, settings, folder):
    job = request_backup()
    assert request_backup() == job

    with FileLock(settings.ARCHIVE_DATA_DIR / "tmp" / "backup.lock"):
        run_job(job.pk)

    assert (Job.objects.get().status, names_in(folder)) == ("queued", [])


def test_a_full_disk_fails_on_the_home_page_and_costs_no_backup(admin, folder, monkeypatch):
    (folder / OLD).write_bytes(b"x")
    monkeypatch.setattr(room, "RESERVE", 1 << 60)

    run_job(request_backup().pk)

    assert "is too full" in admin.get("/admin/").text
    assert names_in(folder) == [OLD]


def test_writing_stops_when_the_disk_is_down_to_its_reserve(folder, monkeypatch):
    monkeypatch.setattr(room, "RESERVE", 1 << 60)

    with room.SparingFile(folder / "large") as file, pytest.raises(ArchiveError, match="too full"):
        file.write(bytes(33 << 20))


def test_a_folder_on_a_disk_that_is_not_mounted_is_not_created(admin, folder):
    folder.rmdir()

    run_job(request_backup().pk)

    assert "Mount its disk" in admin.get("/admin/").text
    assert "Mount its disk" in admin.get(PAGE).text
    assert not folder.exists()


@pytest.mark.parametrize("name", ["notes.zip", f".{OLD}.1f.part", f"../{OLD}"])
def test_a_file_that_is_not_listed_is_neither_sent_nor_deleted(admin, folder, name):
    (folder / name).write_bytes(b"x")

    admin.post(PAGE, {"delete": name})

    assert admin.get(PAGE + name).status_code == 404
    assert (folder / name).exists()
    assert kept_backups() == []


def test_the_commands_backup_ends_the_warning_about_an_old_one(
    transactional_db, admin, folder, run, tmp_path
):
    (folder / OLD).write_bytes(b"x")
    assert "Work since then would be lost" in admin.get("/admin/").text

    run("backup", tmp_path / "elsewhere.zip")

    assert "Work since then would be lost" not in admin.get("/admin/").text


@pytest.mark.once
def test_a_restored_catalog_has_the_settings_but_not_the_running_job(transactional_db, new_station):
    save_backup_plan(BackupPlan(hour=23))
    run_job(request_backup().pk)

    new_station.run("restore", kept_backups()[0].path, ARCHIVE_DATABASE_URL="")

    with closing(sqlite3.connect(new_station.folder / "catalog.sqlite3")) as restored:
        jobs = restored.execute("SELECT kind FROM jobs_job").fetchall()
        facts = dict(restored.execute("SELECT name, value FROM programs_rememberedfact"))
    assert jobs == []
    assert json.loads(facts["station_settings"])["backups"]["hour"] == 23
