"""Bringing in a catalog that is in DCM XML."""

import pytest

from archive.exchange.models import ImportBatch
from archive.programs.models import Program
from tests.dcm_files import FEATURE, bulletin, document, zipped
from tests.exchange.record_files import counts
from tests.exchange.reports import messages
from tests.factories import found, rows, tagged
from tests.needs import shared

pytestmark = pytest.mark.once


def test_the_shared_bulletin_has_its_known_times(run):
    run("import_marc", shared("cases/records/dcm-bulletin.xml"))
    program = Program.objects.get()
    assert rows(program, "details")[0].length_seconds == 1200
    assert [(row.entry, row.start_seconds, row.end_seconds) for row in rows(program, "shots")] == [
        ("青川大桥今天合龙", 30, 150),
        ("桥面合龙", 80, 90),
        ("老渡口即将停航", 150, 240),
        ("渡口排队", 200, 220),
    ]


def test_a_file_with_every_name_breaks_no_rule(take):
    assert take(document(FEATURE), command="validate_marc") == {"read": 1, "problems": []}


def test_the_same_content_changes_nothing_under_any_name_or_encoding(take):
    take(bulletin("a", "甲"))
    report = take(zipped({"改名.xml": bulletin("a", "甲").decode().encode("gbk")}))
    assert (report["read"], report["unchanged"]) == (1, 1)
    assert Program.objects.get().revision == 1


def test_a_changed_file_replaces_its_program_only_when_asked(take):
    take(bulletin("a", "甲"))
    assert take(bulletin("a", "乙"))["skipped"] == 1
    assert take(bulletin("a", "乙"), "--on-match", "update")["updated"] == 1
    assert Program.objects.get().title == "乙"


def test_the_issues_of_a_column_are_no_episodes(take):
    take(bulletin("a", "青川新闻", "栏目名称=青川新闻 年度=2009 期次=91 分集次=0"))
    program = Program.objects.get()
    assert (program.set, program.episode) == (None, None)


def test_a_partners_file_is_marked_as_theirs(take, partner):
    take(bulletin("a", "甲", "首播日期=2009-04-01"), "--partner", "QCTV")
    program = Program.objects.get()
    assert tagged(program, "801") == ["801 #0$bQCTV"]
    assert program.record["961"]["5"] == "QCTV"


def test_what_has_no_home_is_reported_once_for_all_files(take):
    report = take(zipped({f"{name}.xml": bulletin(name, name) for name in "abc"}))
    assert counts(ImportBatch.objects.get()) == {"created": 3}
    assert messages(report).splitlines() == [
        "These have no subfield here, and are kept as notes in 968 $g (in this many records): "
        "片段/节目形态 (3)",
        "These have no home here, and are kept in 990, where a search finds them (in this many "
        "records): 画面质量 (3)",
        "These have no home here, and stay with the original (in this many records): KeyFrames (3)",
    ]


def test_a_search_finds_what_has_no_home(take):
    take(document(FEATURE))
    assert found("偏暗") == found("重点工程") == ["大桥"]


@pytest.mark.parametrize(
    "options", [("--format", "pbcore"), ("--profile", "marc21"), ("--profile", "cnmarc"), ()]
)
def test_a_partner_gets_neither_the_original_nor_unknown_items(take, export, partner, options):
    take(document(FEATURE))
    sent = export("--partner", "QCTV", *options).decode()
    assert "大桥合龙" in sent
    assert [secret for secret in ("a.jpg", "限本地", "偏暗") if secret in sent] == []


def test_only_an_archivist_gets_the_original(take, as_role):
    take(document(FEATURE).encode("gbk"))
    pk = Program.objects.get().pk
    url = f"/admin/exchange/importbatch/record/{pk}/original/"
    declared = document(FEATURE).replace("?>", ' encoding="UTF-8"?>')
    assert as_role("archivist").get(url).content.decode() == declared
    assert as_role("reviewer").get(url).status_code == 403
