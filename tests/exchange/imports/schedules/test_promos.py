"""A program that airs very often is rewritten once for an import, and once for its undo."""

import io

import pytest

from archive.broadcast.models import Airing
from archive.exchange.imports.schedules import importing
from archive.exchange.models import ImportBatch
from archive.marc.identity import says_the_same
from tests.broadcast.factories import film

DAYS = [f"2020-{month:02}-{day:02}" for month in range(1, 13) for day in range(1, 26)]
TABLE = "\n".join(
    ["播出时间,频道,节目名称"]
    + [
        row
        for day in DAYS
        for row in (f"{day} 19:00,一套,宣传片", f"{day} 19:01,一套,节目{day[5:]}")
    ]
)


def test_hundreds_of_airings_make_one_revision_and_so_does_their_undo(db, load, run):
    program = film("961 ##$a20200601$b二套", "30秒", "宣传片")
    before = program.marc

    report = load(TABLE)
    program.refresh_from_db()
    assert program.revision == 2
    assert program.airing_rows.count() == 301
    assert program.airing_rows.get(kind="first").when == "2020-01-01 19:00:00"
    assert run("verify")[0] == 0

    assert run("undo_import", report["batch"])[1]["reverted"] == 600
    program.refresh_from_db()
    assert program.revision == 3
    assert says_the_same(program.marc, before)


def test_an_import_that_breaks_off_continues_with_the_rest(db):
    film("", "30秒", "宣传片")
    batch = ImportBatch.objects.create(name="test", kind="schedule")

    def break_off(fraction):
        if fraction > 0.6:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        importing.ScheduleImporter(batch).import_file(io.BytesIO(TABLE.encode()), "test", break_off)
    batch.refresh_from_db()
    assert batch.read == Airing.objects.count() == 400
    importing.ScheduleImporter(batch).import_file(
        io.BytesIO(TABLE.encode()), "test", skip=batch.read
    )

    assert batch.read == batch.created == Airing.objects.count() == 600
