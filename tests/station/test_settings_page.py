"""The settings page, and the home page's offer of it."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from archive.broadcast.models import Airing, Channel
from archive.exchange.models import Partner
from archive.programs.models import Program
from archive.programs.own_agency import own_agencies
from archive.programs.station_settings import agency, default_rules, station_name
from archive.station.backups.background import BackupPlan, backup_plan
from archive.station.changed_settings import changed_settings, check_settings
from tests.factories import catalogue
from tests.programs.drafts.helpers import save_draft

PAGE = "/admin/settings/"


@pytest.fixture
def admin(as_role, settings):
    """An administrator's client, on a server that was started without ``ARCHIVE_AGENCY``."""
    settings.SET_BY_ENVIRONMENT = set()
    return as_role("admin")


def save(client, **values):
    usual = {"name": "青川台", "agency": "TESTTV", "rules": "nanjing", "hour": 2, "keep": 7}
    return client.post(PAGE, usual | values)


def renaming(channel, name):
    return {f"channel-{channel.pk}": name, f"initial-channel-{channel.pk}": channel.name}


def test_the_name_shows_on_pages_and_to_other_software(admin):
    save(admin, name="青川<台>")

    assert "<title>Home · 青川&lt;台&gt;</title>" in admin.get("/admin/").text
    assert "<repositoryName>青川&lt;台&gt;<" in admin.get("/oai?verb=Identify").text
    assert ">青川&lt;台&gt;</" in admin.get("/sru").text
    assert 'source-info-name="青川&lt;台&gt;"' in admin.get("/api/v1/schedule/xmltv/").text
    assert "X-WR-CALNAME:青川<台>" in admin.get("/api/v1/schedule/ics/").text


def test_a_new_code_goes_into_new_records_and_the_old_one_stays_ours(admin, gala):
    check_settings()

    save(admin, agency="QCTV")

    assert save_draft(admin, f"copy={gala.pk}").record["801"]["b"] == "QCTV"
    assert own_agencies() == {"TESTTV", "QCTV"}
    assert check_settings() == []


def test_an_empty_catalog_does_not_keep_the_code_that_it_never_used(admin):
    check_settings()

    save(admin, agency="QCTV")

    assert own_agencies() == {"QCTV"}


def test_a_new_code_leaves_the_warning_about_a_changed_time_zone(admin, gala, settings):
    check_settings()
    settings.TIME_ZONE = "UTC"

    save(admin, agency="QCTV")

    assert [str(warning)[:17] for warning in changed_settings()] == ["ARCHIVE_TIME_ZONE"]


def test_a_partners_code_is_refused(admin):
    Partner.objects.create(name="省台", agency="JSTV")

    response = save(admin, agency="jstv")

    assert "That is the code of the partner 省台." in response.text
    assert agency() == "TESTTV"


def test_a_control_character_is_refused(admin):
    response = save(admin, agency="QC\x1fTV")

    assert "This holds a control character." in response.text
    assert agency() == "TESTTV"


def test_the_environment_wins_and_the_page_says_so(admin, settings):
    save(admin, agency="QCTV", rules="calis")
    settings.SET_BY_ENVIRONMENT = {"ARCHIVE_AGENCY", "ARCHIVE_RULES"}

    save(admin, agency="OTHER", rules="foshan")

    assert (agency(), default_rules()) == ("TESTTV", "nanjing")
    page = admin.get(PAGE).text
    assert page.count(" disabled ") == 2
    assert "The environment variable ARCHIVE_RULES sets this." in page


def test_the_chosen_rules_are_the_default_of_a_command(admin, run, tmp_path):
    path = tmp_path / "one.txt"
    path.write_text("200 1#$a片", encoding="utf-8")

    save(admin, rules="foshan")

    assert run("validate_marc", path) == run("validate_marc", path, "--rules", "foshan")
    assert run("validate_marc", path) != run("validate_marc", path, "--rules", "nanjing")


def test_an_import_reads_the_stored_code_once(admin, run, tmp_path):
    save(admin, agency="QCTV")
    path = tmp_path / "list.csv"
    path.write_text("题名,时长\n" + "".join(f"片{n},5分\n" for n in range(30)), encoding="utf-8")

    with CaptureQueriesContext(connection) as queries:
        run("import_sheet", path)

    assert [program.record["801"]["b"] for program in Program.objects.all()] == ["QCTV"] * 30
    assert sum("station_settings" in query["sql"] for query in queries) < 10


def test_channels_are_added_and_a_renamed_one_keeps_its_airings(admin):
    catalogue("200 1#$a片\n961 ##$a20010501200000$b一套")

    save(admin, **renaming(Channel.objects.get(), "新闻综合"), **{"channel-new": "影视\n\n 少儿 "})

    assert [channel.name for channel in Channel.objects.all()] == ["新闻综合", "影视", "少儿"]
    assert Airing.objects.get().channel.name == "新闻综合"


def test_an_untouched_box_does_not_undo_a_colleagues_renaming(admin):
    as_shown = renaming(Channel.objects.create(name="一套"), "一套")
    Channel.objects.update(name="新闻综合")

    save(admin, **as_shown)

    assert (station_name(), Channel.objects.get().name) == ("青川台", "新闻综合")


def test_a_channel_that_is_named_twice_saves_nothing(admin):
    response = save(admin, **{"channel-new": "影视\n影视"})

    assert "Channel “影视” already goes by one of these names." in response.text
    assert (station_name(), Channel.objects.count()) == ("", 0)


def test_the_plan_for_backups_is_saved(admin):
    save(admin, hour=23, keep=3, with_files="on")

    assert backup_plan() == BackupPlan(is_nightly=False, hour=23, keep=3, with_files=True)


@pytest.mark.parametrize("answer", [{}, {"dismiss": ""}])
def test_the_settings_are_offered_to_an_administrator_until_answered(admin, archivist, answer):
    assert "Set up your station" in admin.get("/admin/").text
    assert "Set up your station" not in archivist.get("/admin/").text

    save(admin, **answer)

    assert "Set up your station" not in admin.get("/admin/").text
