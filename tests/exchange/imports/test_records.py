"""Importing files of records: matching them, counting them, and what goes wrong."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection

from archive.exchange.imports import adding
from archive.exchange.imports import records as importing
from archive.exchange.models import COUNTS, ImportBatch
from archive.jobs.models import Job
from archive.jobs.queueing import retry_job
from archive.jobs.running import run_job
from archive.programs.editing import withdraw_program
from archive.programs.models import Program
from tests.exchange.record_files import UNTIDY, counts, file_of, text
from tests.factories import (
    GALA,
    catalogue,
    change,
    finish_jobs,
    import_bytes,
    read,
    record_of,
    tagged,
    write,
)


def titles():
    return list(Program.objects.order_by("pk").values_list("title", flat=True))


@pytest.fixture(params=[1, 300], ids=["apart", "together"])
def chunks(request, monkeypatch, db):
    """Run the test with each record in a chunk of its own, and with all in one."""
    monkeypatch.setattr(importing, "CHUNK_SIZE", request.param)


@pytest.mark.parametrize("on_match", ["skip", "update"])
def test_repeated_and_missing_numbers_lose_nothing_and_import_once(chunks, on_match):
    assert counts(import_bytes(file_of(*UNTIDY), on_match=on_match)) == {"created": 6}
    programs = list(Program.objects.order_by("pk"))
    assert programs[0].number == "1"
    assert [tagged(p, "035") for p in programs[:4]] == [[], ["035 ##$a(A)1"], ["035 ##$a(B)1"], []]

    for again in (
        file_of(*reversed(UNTIDY)),
        write([p.record for p in programs], "xml", "gb18030"),
    ):
        assert counts(import_bytes(again, on_match=on_match)) == {"unchanged": 6}
    assert [p.marc for p in Program.objects.order_by("pk")] == [p.marc for p in programs]


def test_a_changed_record_is_skipped_or_updates_its_own_program(chunks):
    import_bytes(file_of(*UNTIDY[:3]))
    changed = file_of(text("1", "乙", more="330 ##$a新提要"), UNTIDY[0], text("1", "丙改", "B"))
    assert counts(import_bytes(changed)) == {"skipped": 2, "unchanged": 1}
    assert counts(import_bytes(changed, on_match="update")) == {"updated": 2, "unchanged": 1}
    assert titles() == ["甲", "乙", "丙改"]
    second = Program.objects.get(title="乙")
    assert tagged(second, "035") == ["035 ##$a(A)1"]
    assert tagged(second, "330") == ["330 ##$a新提要"]
    assert counts(import_bytes(changed, on_match="update")) == {"unchanged": 3}


def test_a_number_we_issued_is_not_mistaken_for_the_agencys_own(chunks):
    import_bytes(file_of(text("1", "甲"), text("1", "乙", "B")))
    issued = Program.objects.get(title="乙").number
    batch = import_bytes(file_of(text(issued, "丙", "B")), on_match="update")
    assert counts(batch) == {"created": 1}
    assert titles() == ["甲", "乙", "丙"]


def test_the_same_file_again_spares_local_edits(db):
    change(catalogue(GALA), "titles", 0, {"title": "本台改过"})
    assert counts(import_bytes(file_of(GALA), on_match="update")) == {"unchanged": 1}
    assert titles() == ["本台改过"]
    batch = import_bytes(file_of(GALA.replace("雪花", "划痕")), on_match="update")
    assert "revision 2" in str(batch.problems.get())


def test_a_withdrawn_program_stays_withdrawn(gala):
    withdraw_program(gala, revision=1)
    batch = import_bytes(file_of(GALA.replace("雪花", "划痕")), on_match="update")
    assert counts(batch) == {"skipped": 1}


@pytest.mark.parametrize(
    ("memory", "expected"), [(9, {"created": 3, "unchanged": 1}), (2, {"created": 4})]
)
def test_a_preview_remembers_a_bounded_number_of_records(db, monkeypatch, memory, expected):
    monkeypatch.setattr(importing, "CHUNK_SIZE", 1)
    monkeypatch.setattr(importing, "PREVIEW_MEMORY", memory)
    data = file_of(*(text(number, "片") for number in "1231"))
    assert counts(import_bytes(data, stage="preview")) == expected
    assert counts(import_bytes(data)) == {"created": 3, "unchanged": 1}


def test_a_chunk_of_long_records_is_short(db, monkeypatch):
    monkeypatch.setattr(importing, "_CHUNK_SUBFIELDS", 100)
    records = read(write(record_of("200 1#$a片\n" + "968 ##$a镜头\n" * 40) for _ in range(7)))
    chunks = importing.Importer(ImportBatch()).chunks(iter(records))
    assert [len(chunk) for chunk in chunks] == [3, 3, 1]


def test_a_dry_run_counts_as_the_import_does_and_stores_nothing(chunks, run, tmp_path):
    catalogue(text("7", "旧"))
    path = tmp_path / "records.iso"
    path.write_bytes(file_of(*UNTIDY, UNTIDY[1], text("7", "新")))
    _, dry = run("import_marc", path, "--dry-run")
    assert dry["batch"] is None
    assert titles() == ["旧"]
    assert ImportBatch.objects.count() == 1
    _, real = run("import_marc", path)
    assert [real[name] for name in COUNTS] == [8, 6, 0, 1, 1, 0]
    assert [dry[name] for name in COUNTS] == [real[name] for name in COUNTS]


def test_marc_21_is_never_misread_as_cnmarc(run, tmp_path):
    path = tmp_path / "mixed.mrc"
    path.write_bytes(file_of("001 X9\n100 1#$aWelles, Orson\n245 10$aCitizen Kane /", GALA))
    status, report = run("import_marc", path, "--profile", "nanjing")
    assert status == 1
    assert report["created"] == 1
    assert report["rejected"] == 1
    (problem,) = report["problems"]
    assert problem["record"] == 1
    assert problem["number"] == "X9"
    assert problem["level"] == "error"
    assert "“Citizen Kane” is a MARC 21 record" in problem["message"]


@pytest.mark.parametrize(
    ("record", "outcome", "cause"),
    [
        ("008 890831s1990\n200 1#$alocal\n245 10$aKane", "created", "original: 200"),
        ("LDR 00000nx##a2200000###450#\n200 #0$a鲁迅", "rejected", "authority"),
        ("LDR 00000dgm0#2200000###450#\n001 D\n200 1#$a删", "created", "marks it as deleted"),
    ],
)
def test_what_is_not_a_live_description_is_named(db, record, outcome, cause):
    batch = import_bytes(file_of(record))
    assert counts(batch) == {outcome: 1}
    assert cause in " ".join(map(str, batch.problems.all()))


@pytest.fixture
def good(tmp_path):
    path = tmp_path / "good.txt"
    path.write_text(GALA, encoding="utf-8")
    return path


@pytest.fixture
def bad(tmp_path):
    path = tmp_path / "bad.csv"
    path.write_text("a,b\n1,2\n")
    return path


def test_an_import_that_cannot_start_says_why_and_stores_nothing(run, tmp_path, good, bad):
    (tmp_path / "empty").mkdir()
    for arguments, cause in [
        ([bad], "No MARC records"),
        ([good, tmp_path / "absent"], "There is no file"),
        ([tmp_path / "empty"], "None of its files holds records"),
        ([good, "--encoding", "morse"], "Unknown encoding"),
    ]:
        status, report = run("import_marc", *arguments)
        assert status == 2
        assert cause in report["error"]
        assert titles() == []


def test_a_file_without_records_does_not_hold_up_the_next(run, good, bad):
    status, report = run("import_marc", bad, good)
    assert status == 1
    assert report["created"] == 1
    assert [p["file"] for p in report["problems"]] == ["bad.csv"]


def test_an_interrupted_upload_continues_where_it_stopped(db, archivist, monkeypatch):
    monkeypatch.setattr(importing, "CHUNK_SIZE", 2)
    form = {"file": SimpleUploadedFile("批次.iso", file_of(*UNTIDY)), "profile": "auto"}
    page = archivist.post("/admin/exchange/importbatch/add/", form | {"on_match": "skip"}).url
    finish_jobs()
    archivist.post(page, {"stage": "import"})
    job = Job.objects.get(status="queued")
    store = adding.add_imported_programs

    def fail_on_the_second_chunk(records, **cause):
        programs = store(records, **cause)
        if len(titles()) == 4:
            raise OSError("disk full")
        return programs

    with monkeypatch.context() as failing:
        failing.setattr(adding, "add_imported_programs", fail_on_the_second_chunk)
        run_job(job.pk)
    assert titles() == ["甲", "乙"]
    assert "disk full" in archivist.get(page).content.decode()
    retry_job(job)
    run_job(job.pk)
    assert counts(ImportBatch.objects.get()) == {"created": 6}
    assert titles() == list("甲乙丙丁戊己")
    assert "keeps 1 in 035" in archivist.get(page).content.decode()


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite needs no statistics")
def test_the_planner_learns_of_a_growing_catalog_during_an_import(db):
    with connection.cursor() as cursor:
        cursor.execute("TRUNCATE programs_program CASCADE")
        records = (f"001 {n}\n200 1#$a节目\n330 ##$a{'x' * 900}\n\n" for n in range(500))
        import_bytes("".join(records).encode())
        cursor.execute("SELECT reltuples FROM pg_class WHERE relname = 'programs_program'")
        assert cursor.fetchone() == (500,)
