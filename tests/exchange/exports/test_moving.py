"""A full export that is imported into another catalog."""

from archive.media.models import Copy
from archive.media.tapes.copies import save_copy
from archive.programs.editing import mark_internal
from archive.programs.models import Program
from tests.broadcast.factories import license
from tests.exchange.reports import messages
from tests.factories import catalogue, tagged


def test_an_internal_program_is_internal_in_the_other_catalog(db, export, station, tmp_path):
    mark_internal(catalogue("200 1#$a内参"), True, revision=1)
    catalogue("200 1#$a公开")
    (tmp_path / "all").write_bytes(export("--profile", "full"))

    station.run("import_marc", tmp_path / "all")

    station.run("export_marc", "--profile", "partner", "--output", tmp_path / "shared")
    shared = (tmp_path / "shared").read_text(encoding="utf-8")
    assert "公开" in shared
    assert "内参" not in shared


def test_the_mark_does_not_enter_the_record(db, export, take):
    mark_internal(catalogue("200 1#$a内参"), True, revision=1)

    assert take(export(), "--on-match", "update")["unchanged"] == 1
    assert tagged(Program.objects.get(), "999") == []


def test_the_report_names_what_only_a_backup_holds(gala, export):
    export()
    assert "Only a backup" not in messages(export.report)
    save_copy(Copy(barcode="T1"), [gala])
    license(gala)

    export()

    assert "Only a backup holds tapes and their loans" in messages(export.report)
    assert "Only a backup holds licences" in messages(export.report)
