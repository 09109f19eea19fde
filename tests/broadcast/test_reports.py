"""The reports, on their page and as workbooks."""

import io
import zipfile
from datetime import date

import pytest
from python_calamine import CalamineWorkbook

from archive.broadcast.airings import save_airing
from tests.broadcast.factories import film, license, plan


@pytest.fixture
def report(db, archivist):
    """Return a function that gives a report's rows, and its workbook as a zip file."""
    bought = film("205 ##$a购买\n965 ##$cCNY9$z=供片站\n960 ##$a影视剧$a经典", title="=1+1")
    license(bought, "2020-01-01", runs=2, channels=["一套"])
    for time in ("2020-03-01 20:00", "2020-03-31 23:30", "2020-04-01 20:00"):
        plan(bought, time)
    save_airing(None, None, {"time": "2020-03-02", "channel_name": "二套", "listed_title": "转播"})

    def report(name, first, last):
        url = f"/admin/broadcast/airing/reports/?report={name}&from={first}&to={last}"
        data = archivist.get(url + "&xlsx").content
        sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0)
        _headings, *rows = sheet.to_python()
        # The page has the same rows, under a row of headings if there are any.
        rows_on_page = len(rows) + 1 if rows else 0
        assert archivist.get(url).text.count("<tr>") == rows_on_page
        return rows, zipfile.ZipFile(io.BytesIO(data))

    return report


def test_runs_against_licences(report):
    (row,), book = report("runs", "2020-01-01", "2020-12-31")
    title, _number, supplier, contract, first_day, last_day, channels, *runs = row
    assert title == "=1+1"
    assert supplier == "=供片站"
    assert contract == ""
    assert first_day == date(2020, 1, 1)
    assert last_day == date(2040, 12, 31)
    assert channels == "一套"
    # Allowed, aired, planned, left, and free reruns.
    assert runs == [2, 3, 0, -1, 0]
    # Texts that begin with "=" have not become formulas.
    assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_licences_about_to_expire(report):
    rows, _ = report("expiring", "2040-11-01", "2040-12-30")
    assert rows == []
    rows, _ = report("expiring", "2040-11-01", "2040-12-31")
    assert len(rows) == 1


def test_airings_by_supplier(report):
    rows, _ = report("suppliers", "2020-03-01", "2020-03-31")
    assert [row[2:] for row in rows] == [
        ["=供片站", "2020-03-01 20:00:00", "一套", "First run", 90],
        ["=供片站", "2020-03-31 23:30:00", "一套", "Rerun", 90],
    ]


def test_hours_with_a_chart(report):
    rows, book = report("hours", "2020-03-01", "2020-04-01")
    assert rows == [
        ["一套", "Film and drama", 1.5, 3, 4.5, 0, 0],
        ["二套", "Not in the catalog", 0, 0, 0, 1, 0],
    ]
    assert "xl/charts/chart1.xml" in book.namelist()


def test_the_hours_of_unlinked_rows_stand_apart(report):
    listed = {"time": "2021-05-01 20:00", "channel_name": "一套", "length": "90分"}
    save_airing(None, None, {**listed, "listed_title": "转播"})

    rows, _ = report("hours", "2021-05-01", "2021-05-01")

    assert rows == [["一套", "Not in the catalog", 0, 0, 1.5, 0, 1.5]]
