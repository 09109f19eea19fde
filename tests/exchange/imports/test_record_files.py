"""Importing zips, folders and several uploaded files."""

import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from archive.exchange.imports import adding, bundles
from archive.exchange.models import ImportBatch
from archive.jobs.models import Job
from archive.jobs.queueing import retry_job
from archive.jobs.running import run_job
from archive.programs.models import Program
from tests.dcm_files import bulletin, zipped
from tests.exchange.record_files import counts, file_of, text
from tests.factories import finish_jobs

NO_RECORDS = (
    "No MARC records were found: this is not ISO 2709, MARC XML, JSON, text, PBCore or DCM XML."
)


def titles():
    programs = Program.objects.filter(withdrawn_at=None).order_by("pk")
    return "".join(programs.values_list("title", flat=True))


def problems(report):
    return [(each["level"], each["file"], each["message"]) for each in report["problems"]]


def upload(client, files):
    chosen = [SimpleUploadedFile(name, content) for name, content in files.items()]
    form = {"file": chosen, "profile": "auto", "on_match": "skip"}
    page = client.post("/admin/exchange/importbatch/add/", form).url
    finish_jobs()
    return page


@pytest.mark.once
def test_a_zip_gives_its_records_and_names_what_it_passed_over(take):
    members = {
        "b/": "",
        "b/2.txt": text("2", "乙"),
        "a.iso": file_of(text("1", "甲")),
        "__MACOSX/._a.iso": "x",
        "说明.txt": "请查收",
    }
    report = take(zipped(members))
    assert titles() == "甲乙"
    assert [message for _level, _file, message in problems(report) if "Passed" in message] == [
        "Passed over: __MACOSX/._a.iso, b/. These are folders, links or an operating system's "
        "own files.",
        f"Passed over: 说明.txt. {NO_RECORDS}",
    ]


@pytest.mark.once
def test_a_damaged_member_costs_no_other_and_has_its_gbk_name(run, tmp_path):
    members = {"ABCD.iso": file_of(text("1", "甲")), "z.iso": file_of(text("2", "乙"))}
    data = zipped(members, zipfile.ZIP_STORED).replace(b"ABCD", "新闻".encode("gbk"))
    (tmp_path / "a.zip").write_bytes(data.replace("甲".encode(), "丙".encode()))
    status, report = run("import_marc", tmp_path / "a.zip")
    assert (status, titles()) == (1, "乙")
    assert problems(report) == [
        ("error", "a.zip/新闻.iso", "The file is unreadable: its content is damaged.")
    ]


@pytest.mark.once
@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (
            zipped({"[Content_Types].xml": "<Types/>", "a.txt": text("1", "甲")}),
            "This is a compressed file or an office document, not MARC records.",
        ),
        (
            zipped({"a.txt": text("1", "甲")})[:-9],
            "The zip is damaged or cut short. Make it again.",
        ),
        (zipped({"a.zip": zipped({"a.txt": text("1", "甲")})}), "None of its files holds records."),
        (
            zipped({"a.txt": text("1", "甲")}, zipfile.ZIP_BZIP2),
            "None of its files could be read. It is packed in an unusual way. Zip it again with "
            "“Deflate”.",
        ),
    ],
    ids=["office", "cut", "nested", "bzip2"],
)
def test_a_zip_that_gives_nothing_is_refused_with_its_cause(take, data, cause):
    assert take(data)["error"] == f"in: {cause}"
    assert not ImportBatch.objects.exists()


@pytest.mark.once
@pytest.mark.parametrize("limit", ["LARGEST_GIGABYTES", "MOST_MEMBERS"])
def test_a_zip_that_would_unpack_to_too_much_is_refused(take, monkeypatch, limit):
    monkeypatch.setattr(bundles, limit, 0)
    assert take(zipped({"a.txt": text("1", "甲")}))["error"].startswith(
        "in: A zip can hold at most"
    )
    assert titles() == ""


@pytest.mark.once
def test_a_folder_gives_the_files_and_zips_below_it(run, tmp_path):
    (tmp_path / "old" / "2009").mkdir(parents=True)
    (tmp_path / "old" / "2009" / "a.iso").write_bytes(file_of(text("1", "甲")))
    (tmp_path / "old" / "b.zip").write_bytes(zipped({"b.iso": file_of(text("2", "乙"))}))
    (tmp_path / "old" / "c.jpg").write_bytes(b"\xff\xd8\xff")
    status, report = run("import_marc", tmp_path / "old")
    assert (status, titles()) == (0, "甲乙")
    assert problems(report) == [("warning", "old", f"Passed over: c.jpg. {NO_RECORDS}")]


def test_several_uploaded_files_are_previewed_imported_and_undone_together(archivist):
    files = {
        "甲.xml": bulletin("a", "甲"),
        "空.xml": b"",
        "b.zip": zipped({"b": bulletin("b", "乙")}),
    }
    page = upload(archivist, files)
    batch = ImportBatch.objects.get()
    assert (batch.name, counts(batch), titles()) == ("甲.xml (+2)", {"created": 2}, "")

    archivist.post(page, {"stage": "import"})
    finish_jobs()
    assert titles() == "甲乙"
    assert [(each.file, str(each)) for each in batch.problems.filter(level="error")] == [
        ("空.xml", "The file is empty.")
    ]

    archivist.post(page, {"stage": "undo"})
    finish_jobs()
    assert titles() == ""


def test_an_interrupted_zip_continues_and_reports_nothing_twice(archivist, monkeypatch):
    members = {"0.txt": "?", "1": bulletin("a", "甲"), "2": bulletin("b", "乙")[:300]}
    page = upload(archivist, {"a.zip": zipped(members | {"3": bulletin("c", "丙")})})
    batch = ImportBatch.objects.get()
    previewed = [(each.file, str(each)) for each in batch.problems.order_by("pk")]
    archivist.post(page, {"stage": "import"})
    job = Job.objects.get(status="queued")
    store = adding.add_imported_programs

    def fail_on_the_last_file(records, **cause):
        if records and titles():
            raise OSError("disk full")
        return store(records, **cause)

    with monkeypatch.context() as failing:
        failing.setattr(adding, "add_imported_programs", fail_on_the_last_file)
        run_job(job.pk)
    assert titles() == "甲"

    retry_job(job)
    run_job(job.pk)
    assert counts(ImportBatch.objects.get()) == {"created": 2, "rejected": 1}
    assert titles() == "甲丙"
    assert [(each.file, str(each)) for each in batch.problems.order_by("pk")] == previewed
