import json
import os
import sqlite3
import sys
import zipfile
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from archive.programs.models import FacetTotal, Program, SearchEntry, Shot
from archive.programs.search.totals import catalog_totals
from tests.factories import empty_search_index
from tests.stations import Station

FIXTURE = "tests/station/backups/format-1.zip"


def tables(path):
    """Each table's rows, but for the jobs and clips that restoring adds and drops."""
    with zipfile.ZipFile(path) as backup:
        names = set(backup.namelist()) - {"manifest.json", "tables/jobs_job"}
        rows = {
            name: [*map(json.loads, backup.open(name))]
            if name.startswith("tables/")
            else backup.read(name)
            for name in names
        }
    # Restoring counts the facets afresh, so the changes differ and only their sums must agree.
    totals = Counter()
    for _, facet, is_shared, change in rows["tables/programs_facettotal"]:
        totals[facet, is_shared] += change
    return {**rows, "tables/programs_facettotal": totals}


def test_the_kept_backup_restores_and_moves_between_databases(station, tmp_path):
    assert station.run("restore", FIXTURE)[1]["programs"] == 3
    assert station.run("verify") == (0, {"programs": 3, "files": 1, "problems": []})
    assert (
        station.run("export_marc", "--output", tmp_path / "found", "--query", "报时 整点")[1][
            "written"
        ]
        == 1
    )
    assert "already a catalog" in station.run("restore", FIXTURE)[1]["error"]
    (tmp_path / "new.txt").write_text("200 1#$a新节目\n701 #0$a新人", encoding="utf-8")
    assert station.run("import_marc", tmp_path / "new.txt")[1]["created"] == 1
    station.run("backup", tmp_path / "one")
    with Station(tmp_path / "embedded") as embedded:
        embedded.environment.pop("ARCHIVE_DATABASE_URL")
        embedded.run("restore", tmp_path / "one")
        embedded.run("backup", tmp_path / "two")
        assert (embedded.folder / "agency").read_text() == "TESTTV\n"
    one = tables(tmp_path / "one")
    assert one == tables(tmp_path / "two")
    kept = ("programs_revision", "auth_user", "broadcast_licence", "media_loan", "media_cue")
    assert all(one[f"tables/{name}"] for name in kept)


def test_a_backup_is_of_one_moment_while_an_import_runs(station, tmp_path):
    records = "".join(f"001 {n}\n200 1#$a节目{n}\n968 ##$a镜头\n\n" for n in range(2000))
    (tmp_path / "many.txt").write_text(records, encoding="utf-8")
    station.run("add_user", "somebody", "--role", "viewer")
    importing, counts = station.command("import_marc", tmp_path / "many.txt"), []
    while not counts or not counts[-1][0]:
        station.run("backup", tmp_path / "backup")
        rows = tables(tmp_path / "backup")
        counts.append(
            [
                len(rows[f"tables/programs_{name}"])
                for name in ("program", "shot", "title", "revision")
            ]
        )
    assert json.loads(importing.communicate()[0])["created"] == 2000
    assert len(set(counts[-1])) == 1


@pytest.mark.once
def test_a_damaged_backup_restores_nothing(new_station, tmp_path):
    with zipfile.ZipFile(FIXTURE) as whole, zipfile.ZipFile(tmp_path / "cut", "w") as cut:
        for name in whole.namelist():
            cut.writestr(name, b"" if name == "tables/programs_shot" else whole.read(name))
    assert "damaged" in new_station.run("restore", tmp_path / "cut")[1]["error"]
    assert new_station.run("restore", FIXTURE)[0] == 0


@pytest.mark.once
def test_one_changed_bit_in_the_directory_or_a_file_restores_nothing(new_station, tmp_path):
    whole = Path(FIXTURE).read_bytes()
    entry = whole.rindex(b"files/media/") - 46
    content = whole.index(b"files/media/") + 100
    # Its flags, compression, offset and name; the directory's own offset; the file's bytes.
    for place in (entry + 8, entry + 10, entry + 44, entry + 46, len(whole) - 4, content):
        damaged = bytearray(whole)
        damaged[place] ^= 1
        (tmp_path / "damaged").write_bytes(damaged)
        assert "damaged" in new_station.run("restore", tmp_path / "damaged")[1]["error"], place
    assert not any(path.is_file() for path in new_station.folder.glob("media/**/*"))


@pytest.mark.once
def test_a_backup_that_lacks_a_file_restores_nothing(new_station, tmp_path):
    with zipfile.ZipFile(FIXTURE) as whole, zipfile.ZipFile(tmp_path / "cut", "w") as cut:
        for name in (name for name in whole.namelist() if name.startswith("tables/")):
            cut.writestr(name, whole.read(name))
        manifest = {**json.loads(whole.read("manifest.json")), "files": 1}
        cut.writestr("manifest.json", json.dumps(manifest))
    assert "damaged" in new_station.run("restore", tmp_path / "cut")[1]["error"]


def test_an_empty_catalog_does_not_replace_a_backup(run, tmp_path):
    (path := tmp_path / "nightly.zip").write_bytes(b"precious")
    assert "is empty" in run("backup", path)[1]["error"]
    assert path.read_bytes() == b"precious"


@pytest.mark.parametrize("name", ["catalog.sqlite3", "secret_key", "media/ab/film.mp4"])
@pytest.mark.parametrize("command", [["backup"], ["export_marc", "--output"]])
def test_no_output_replaces_a_file_of_the_catalog(gala, run, settings, command, name):
    status, report = run(*command, settings.ARCHIVE_DATA_DIR / name)
    assert (status, "belongs to the catalog" in report["error"]) == (2, True)


@pytest.mark.skipif(bool(os.environ.get("ARCHIVE_TEST_DATABASE_URL")), reason="embedded only")
def test_an_embedded_catalog_is_copied_aside_before_a_migration(station):
    station.run("add_user", "somebody", "--role", "viewer")
    station.start(sys.executable, "manage.py", "migrate", "sessions", "zero").communicate()
    station.run("verify")
    (copy,) = station.folder.glob("before-upgrade-*.sqlite3")
    with closing(sqlite3.connect(copy)) as database:
        assert database.execute("SELECT username FROM auth_user").fetchall() == [("somebody",)]


@pytest.mark.parametrize(
    ("spoil", "named"),
    [
        (lambda: Shot.objects.filter(occurrence=0).delete(), "shots"),
        (lambda: Shot.objects.update(entry="改"), "shots"),
        (lambda: Program.objects.update(title="改"), "title"),
        (lambda: Program.objects.update(revision=2), "revision"),
        (lambda: SearchEntry.objects.update(rest=""), "index"),
        (empty_search_index, "index"),
    ],
)
def test_verify_finds_what_is_out_of_step(gala, run, spoil, named):
    assert run("verify")[0] == 0
    spoil()
    status, report = run("verify")
    assert (status, report["problems"][0]["message"]) == (
        1,
        f"Out of step with its record: {named}",
    )


def test_upgrade_builds_the_index_that_an_interrupted_restore_lacks(gala, run):
    empty_search_index()
    FacetTotal.objects.all().delete()
    assert run("upgrade")[0] == 0
    assert run("verify")[0] == 0
    assert catalog_totals()["category=综艺"] == 1
