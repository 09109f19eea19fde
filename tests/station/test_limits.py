"""Beyond a stated limit, the refusal is clear."""

import gzip
import io

import pytest
import xlsxwriter


def far_cell():
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["题名", "时间"])
        sheet.write(1_048_575, 16_383, "x")
    return output.getvalue()


def long_text(megabytes):
    return b'<record><datafield tag="330">%s</datafield></record>' % (b"x" * (megabytes << 20))


def deep(name, content):
    return f"<{name}>{'<a>' * 300}{content}{'</a>' * 300}</{name}>".encode()


@pytest.mark.parametrize(
    ("command", "make", "cause"),
    [
        ("import_sheet", far_cell, "reaches row 1048576 and column 16384"),
        ("import_schedule", far_cell, "reaches row 1048576"),
        ("import_schedule", lambda: gzip.compress(bytes(1 << 20)) * 201, "at most 200 MB"),
        ("import_marc", lambda: deep("record", '<datafield tag="200"/>'), "depth"),
        ("import_marc", lambda: deep("pbcoreDescriptionDocument", "x"), "depth"),
        ("import_schedule", lambda: deep("tv", "<programme/>"), "depth"),
        ("import_marc", lambda: long_text(11), "at most 10 MB in one text"),
        ("import_marc", lambda: long_text(33), "A record can have at most 32 MB"),
        ("import_marc", lambda: b'{"leader": "", "fields": ["' + b"x" * (33 << 20), "32 MB"),
    ],
    ids=range(9),
)
def test_a_file_beyond_a_limit(run, tmp_path, command, make, cause):
    (tmp_path / "file").write_bytes(make())
    status, report = run(command, tmp_path / "file")
    assert (status > 0, cause in str(report)) == (True, True)


@pytest.mark.parametrize(
    "query", [{"q": "长" * 201}, {"page_size": 1001}, {"year": "abc"}, {"verdict": "x"}]
)
def test_a_request_beyond_a_limit(archivist, query):
    response = archivist.get("/api/v1/programs/", query)
    assert (response.status_code, list(response.json())) == (400, list(query))
