"""Data stored with a release opens, whole, under today's code.

The expected values are what the release itself read from the same catalog.
"""

import os

import lxml.html
import pytest

from scripts.releases import readings
from scripts.releases.comparing import lost_data
from scripts.releases.held import read_json, read_zip
from scripts.releases.opening import open_copy
from scripts.releases.sample.filling import unfinished_jobs
from scripts.releases.visitor import wait_until
from tests.releases.corrections import (
    INTERNAL_MARK,
    lost_search_text,
    without_internal_marks,
    without_search_text,
)
from tests.releases.losses import assert_none

POSTGRES_SERVER = os.environ.get("ARCHIVE_TEST_DATABASE_URL", "")


@pytest.fixture(scope="module")
def held(release):
    return release.catalog(on_postgres=bool(POSTGRES_SERVER))


@pytest.fixture(scope="module")
def contents(held):
    return read_json(held.contents)


@pytest.fixture(scope="module")
def held_rows(held):
    return read_json(held.rows)


@pytest.fixture(scope="module")
def expected(held):
    return read_json(held.readings)


@pytest.fixture(scope="module")
def upgraded(held, todays_code, tmp_path_factory):
    """A copy that has been upgraded, for tests that change nothing."""
    folder = tmp_path_factory.mktemp("upgraded")
    with open_copy(held, todays_code, folder, POSTGRES_SERVER) as catalog:
        assert catalog.run("upgrade").status == 0
        yield catalog


@pytest.fixture
def untouched(held, todays_code, tmp_path):
    """A copy as the release left it, for one test that changes it."""
    with open_copy(held, todays_code, tmp_path, POSTGRES_SERVER) as catalog:
        yield catalog


@pytest.fixture(scope="module")
def served(held, todays_code, tmp_path_factory):
    """A copy on which the server is the first thing to run, and the server's address."""
    folder = tmp_path_factory.mktemp("served")
    with (
        open_copy(held, todays_code, folder, POSTGRES_SERVER) as catalog,
        catalog.serving() as address,
    ):
        yield catalog, address


@pytest.fixture(scope="module")
def api(served, contents):
    """The archivist, with the token that the release issued."""
    catalog, address = served
    return catalog.visitor(address, contents["archivist"]["token"])


@pytest.fixture(scope="module")
def pages(served, contents):
    """The archivist, logged in with the password that the release issued."""
    catalog, address = served
    archivist = contents["archivist"]
    visitor = catalog.visitor(address, archivist["token"])
    visitor.log_in(archivist["name"], archivist["password"])
    return visitor


def text_of(response):
    return lxml.html.fromstring(response.text).text_content()


def rows_with(table, **values):
    return [row for row in table.values() if values.items() <= row.items()]


def program_id(held_rows, number):
    (program,) = rows_with(held_rows["programs_program"], number=number)
    return program["id"]


def test_every_row_is_there(upgraded, held_rows):
    rows = upgraded.ask("rows")
    assert_none(lost_data(without_search_text(held_rows), rows))
    assert_none(lost_search_text(held_rows, rows))


def test_every_file_is_there(upgraded, held):
    files = read_zip(held.data_folder)
    # An upgrade changes the database file. Its rows have a test of their own.
    files.pop("catalog.sqlite3", None)
    losses = []
    for name, content in files.items():
        path = upgraded.data_folder / name
        if not path.is_file():
            losses.append(f"{name} is missing")
        elif path.read_bytes() != content:
            losses.append(f"{name} has changed")
    assert_none(losses)


def test_export_gives_the_same_bytes(upgraded, held, expected):
    exported = readings.export_records(upgraded, expected["export_options"])
    assert without_internal_marks(exported) == without_internal_marks(read_zip(held.exports))


def test_verify_is_content(untouched, expected):
    report = untouched.run("verify")
    assert_none(lost_data(expected["verify"], report.data))
    assert report.status == 0


def test_the_last_import_is_undone_as_the_release_would_undo_it(untouched, contents, expected):
    undone = readings.undo_last_import(untouched, contents)
    if INTERNAL_MARK not in expected["undo"]["records"]:
        undone["records"].remove(INTERNAL_MARK)
    assert_none(lost_data(expected["undo"], undone))


def test_the_catalog_takes_a_new_program(untouched, expected):
    (untouched.folder / "new.txt").write_text("200 1#$a新节目\n701 #0$a新人", encoding="utf-8")
    imported, verified = untouched.run_all(["import_marc", "new.txt"], ["verify"])
    assert imported.data["created"] == 1
    assert verified.data["programs"] == expected["verify"]["programs"] + 1
    assert verified.data["problems"] == []


def test_the_waiting_job_runs_to_its_end(served, api, contents, held_rows):
    catalog, _ = served
    (waiting,) = rows_with(held_rows["jobs_job"], status="queued")
    wait_until(lambda: str(waiting["id"]) not in unfinished_jobs(catalog), "the waiting job")
    (media,) = api.program(contents["program_with_waiting_job"])["media_files"]
    assert media["status"] == "ready"


def test_the_api_gives_the_old_token_the_same_answers(api, contents, expected):
    readings.wait_for_media(api, contents["program_with_waiting_job"])
    answers = readings.read_answers(api, expected["answers"])
    assert_none(lost_data(expected["answers"], answers))


def test_search_finds_the_same_programs(api, expected):
    assert_none(lost_data(expected["searches"], readings.search(api, expected["searches"])))


def test_the_partners_token_still_harvests(served, contents):
    catalog, address = served
    partner = catalog.visitor(address, contents["partner_token"])
    listed = partner.fetch("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").text
    assert f"oai:tvarchive:{contents['edited_program']}" in listed


def test_history_shows_the_reason_for_every_revision(pages, contents, held_rows):
    program = program_id(held_rows, contents["edited_program"])
    revisions = rows_with(held_rows["programs_revision"], program_id=program)
    history = text_of(pages.fetch(f"/admin/programs/program/{program}/history/"))
    assert len(revisions) > 1
    assert [row["reason"] for row in revisions if row["reason"] not in history] == []


def test_the_withdrawn_program_stays_out_of_lists(api, contents):
    listed = api.get(f"/api/v1/programs/?number={contents['withdrawn_program']}")
    assert listed["results"] == []


def test_the_withdrawn_program_keeps_its_page(pages, contents, held_rows):
    program = program_id(held_rows, contents["withdrawn_program"])
    title = held_rows["programs_program"][str(program)]["title"]
    assert title in text_of(pages.fetch(f"/admin/programs/program/{program}/"))


def test_the_original_media_file_downloads(pages, held, held_rows):
    (media,) = rows_with(held_rows["media_mediafile"], status="ready")
    downloaded = pages.fetch(f"/admin/media/mediafile/{media['id']}/original/").content
    assert downloaded == read_zip(held.data_folder)[f"media/{media['path']}"]


def test_the_loan_is_open(pages, contents, held_rows):
    (loan,) = rows_with(held_rows["media_loan"], returned_at=None)
    on_loan = text_of(pages.fetch("/admin/media/copy/loans/"))
    assert contents["lent_barcode"] in on_loan
    assert loan["borrower"] in on_loan


def test_the_licence_counts_its_runs(api, contents, held_rows):
    licence = held_rows["broadcast_licence"][str(contents["licence"])]
    airings = rows_with(held_rows["broadcast_airing"], program_id=licence["program_id"])
    runs_left = api.get(f"/api/v1/licences/{licence['id']}/")["runs_left"]
    assert airings
    assert runs_left == licence["runs"] - len(airings)


def test_the_finished_bulk_edit_keeps_its_page(pages, contents):
    bulk_edit = contents["bulk_edit"]
    assert bulk_edit["subject"] in text_of(pages.fetch(bulk_edit["page"]))
