"""Programs with more airings than ISO 2709 can hold."""

import random
import re
import subprocess
from datetime import date, timedelta

import pymarc
import pytest
from django.contrib.messages import get_messages

from archive.exchange.admin.exports import too_long_panel
from archive.exchange.partners.accounts import save_partner
from archive.marc.overflow.note import count_left_out
from archive.programs.models import Program
from tests.exchange.reports import messages
from tests.factories import catalogue, change, finish_jobs, read, tagged
from tests.needs import tool

# With so long a name, a few hundred airings overflow a record.
CHANNEL = "新闻综合频道" * 12
FIRST_DAY = date(2000, 1, 1)
RERUNS = 500


def days(first, last):
    """Return the days of these reruns, counted from 1. The first run is number 0."""
    return [f"{FIRST_DAY + timedelta(number):%Y%m%d}" for number in range(first, last + 1)]


def promo(reruns=RERUNS, channel=CHANNEL, more="", *, in_one_field=True):
    """Return the text of a record whose daily reruns stand in no order."""
    parts = [f"$d{day}$e{channel}" for day in days(1, reruns)]
    random.Random(0).shuffle(parts)
    if not in_one_field:
        parts = [f"\n961 ##{part}$g{seconds}秒" for seconds, part in enumerate(parts, 1)]
    first_run = "961 ##$a20000101$b一套$g30秒"
    return f"001 P1\n200 1#$a宣传片\n801 #0$bQCTV\n{first_run}{''.join(parts)}\n{more}".strip()


def days_in(record):
    """Return the day of each airing in a record of any profile, in the order of time."""
    text = " ".join(field.value() for field in record.get_fields("961", "305", "518"))
    return sorted(re.findall(r"20\d{6}", text.replace("-", "")))


def note(count):
    return (
        f"因 ISO 2709 长度所限，本记录略去 {count} 次播出，保留首播和最近的重播。 "
        f"Airings left out to fit ISO 2709: {count}. The first run and the latest reruns are kept."
    )


def warning(count):
    return (
        f"P1 宣传片: Airings left out to fit ISO 2709: {count}. "
        "The record keeps the first run and the latest reruns. XML holds them all."
    )


def parsed(data, encoding="utf-8"):
    """Return the one record as pymarc reads it, having checked that yaz has no complaint."""
    yaz = [tool("yaz-marcdump"), "-n", "/dev/stdin"]
    assert subprocess.check_output(yaz, input=data, stderr=subprocess.STDOUT) == b""
    options = {} if encoding == "marc-8" else {"file_encoding": encoding}
    (record,) = pymarc.MARCReader(data, **options)
    return record


@pytest.mark.parametrize(
    ("profile", "encoding", "in_one_field", "left_out"),
    [
        ("partner", "utf-8", True, 264),
        ("partner", "gb18030", False, 140),
        ("cnmarc", "utf-8", False, 284),
        ("cnmarc", "gb18030", True, 90),
        ("marc21", "utf-8", True, 329),
        ("marc21", "marc-8", False, 338),
    ],
)
def test_the_first_run_and_the_latest_reruns_go_out(
    export, profile, encoding, in_one_field, left_out
):
    catalogue(promo(700, in_one_field=in_one_field))
    record = parsed(export("--profile", profile, "--encoding", encoding), encoding)
    assert days_in(record) == days(0, 0) + days(left_out + 1, 700)
    notes = record.get_fields("500" if profile == "marc21" else "300")
    assert [field["a"] for field in notes] == [note(left_out)]
    assert export.report["problems"] == [
        {
            "record": 1,
            "number": "P1",
            "field": "961",
            "level": "warning",
            "message": warning(left_out),
        }
    ]


@pytest.mark.once
@pytest.mark.parametrize(
    ("profile", "rerun_size"), [("partner", 24), ("cnmarc", 35), ("marc21", 64)]
)
def test_five_thousand_airings_leave_no_room_for_another(export, profile, rerun_size):
    catalogue(promo(4999, "新闻频道"))
    data = export("--profile", profile)
    record = parsed(data)
    left_out = count_left_out(record, "500" if profile == "marc21" else "300")
    assert days_in(record) == days(0, 0) + days(left_out + 1, 4999)
    assert len(data) <= 99_999 < len(data) + rerun_size


def test_a_named_partner_gets_it_in_their_encoding_and_without_secrets(export, partner):
    partner.encoding = "gb18030"
    save_partner(partner)
    catalogue(promo(700, more="962 ##$a秦望$c" + "密" * 3000))
    record = parsed(export("--partner", "青川台"), "gb18030")
    assert "962" not in record
    # The hidden review has not cost a rerun, so the count does not betray it.
    assert messages(export.report) == warning(63)


def test_a_marc21_original_loses_nothing_but_reruns(export, take):
    events = "".join(f"\n518 ##$oBroadcast$d{day}$p{CHANNEL}" for day in days(0, RERUNS))
    take(f"LDR 00000ngm#a2200000#i#4500\n001 P1\n245 00$aPromo.{events}\n949 ##$aLocal")
    record = parsed(export("--profile", "marc21"))
    left_out = count_left_out(record, "500")
    assert days_in(record) == days(0, 0) + days(left_out + 1, RERUNS)
    assert record["245"]["a"] == "Promo."
    assert record["949"]["a"] == "Local"


def test_a_305_that_is_too_long_is_continued_and_loses_nothing(export):
    catalogue(promo(50, CHANNEL * 2))
    record = parsed(export("--profile", "cnmarc"))
    assert days_in(record) == days(0, 50)
    assert "300" not in record
    assert export.report["problems"] == []


@pytest.mark.parametrize("form", ["xml", "json", "text"])
def test_other_forms_keep_every_airing(export, form):
    catalogue(promo())
    (received,) = read(export("--profile", "partner", "--format", form))
    assert days_in(received.record) == days(0, RERUNS)
    assert export.report["problems"] == []


def test_the_full_profile_rejects_it_and_names_the_ways_out(export):
    program = catalogue(promo())
    cause = (
        "It has too many airings for ISO 2709: with its 500 reruns, a record of 114370 bytes "
        "exceeds the 99,999. Export it as XML, or with a profile other than “full”, which then "
        "keeps the first run and the latest reruns."
    )
    assert export() == b""
    assert messages(export.report) == f"P1 宣传片: {cause}"
    assert too_long_panel(None, program) == cause


@pytest.mark.parametrize("profile", ["full", "partner", "cnmarc", "marc21"])
def test_a_record_that_is_too_long_without_its_reruns_is_rejected(export, profile):
    catalogue(promo(3, more=f"330 ##$a{'长' * 3000}\n" * 12))
    assert export("--profile", profile) == b""
    assert re.fullmatch(
        r"P1 宣传片: A record of \d+ bytes exceeds the 99,999 of ISO 2709. Export it as XML.",
        messages(export.report),
    )


def test_a_record_that_came_shortened_gets_one_note_with_the_sum(export):
    catalogue(promo(more=f"300 ##$a{note(1000)}"))
    record = parsed(export("--profile", "partner"))
    assert [field["a"] for field in record.get_fields("300")] == [note(1064)]
    assert messages(export.report) == warning(64)


def test_the_export_page_reports_it(archivist):
    catalogue(promo())
    asked = {"all": "q=宣传", "format": "iso2709", "encoding": "utf-8", "profile": "partner"}
    list_url = archivist.post("/admin/exchange/importbatch/export/", asked).url
    finish_jobs()
    (listed,) = archivist.get(list_url).context["files"]
    assert [(each["level"], each["message"]) for each in listed.problems] == [
        ("warning", warning(64))
    ]


def test_the_download_of_one_record_leaves_a_warning(archivist):
    program = catalogue(promo())
    response = archivist.get(f"/admin/exchange/importbatch/record/{program.pk}/?profile=partner")
    assert count_left_out(parsed(b"".join(response))) == 64
    assert [str(each) for each in get_messages(response.wsgi_request)] == [warning(64)]


@pytest.mark.parametrize(
    ("profile", "left_out"), [("partner", 64), ("cnmarc", 84), ("marc21", 129)]
)
def test_our_own_shortened_export_does_not_take_our_airings(export, take, profile, left_out):
    program = catalogue(promo())
    airings = tagged(program, "961")
    data = export("--profile", profile).replace("宣传片".encode(), "宣传带".encode())

    report = take(data, "--on-match", "update")

    program.refresh_from_db()
    assert program.title == "宣传带"
    assert tagged(program, "961") == airings
    assert tagged(program, "30") == []
    assert [each["message"] for each in report["problems"] if each["field"] == "961"] == [
        f"Airings were left out of it to fit ISO 2709: {left_out}. So the airings here were kept."
    ]


def test_a_partners_newer_record_replaces_their_airings_and_their_note(take, partner):
    def send(first_rerun, last_rerun):
        reruns = "".join(f"$d{day}" for day in days(first_rerun, last_rerun))
        text = f"{promo(0)}{reruns}\n300 ##$a{note(first_rerun - 1)}"
        return take(text, "--partner", "青川台", "--on-match", "update")

    send(11, 12)
    change(Program.objects.get(), "titles", 0, {"title": "改过"})
    report = send(12, 13)

    program = Program.objects.get()
    assert program.title == "改过"
    assert days_in(program.record) == days(0, 0) + days(12, 13)
    assert tagged(program, "300") == [f"300 ##$a{note(11)}"]
    assert [each["message"] for each in report["problems"] if each["field"] == "961"] == [
        "Airings were left out of it to fit ISO 2709: 11. Any of those that were here stay in "
        "revision 2. To get them all, ask for XML."
    ]
