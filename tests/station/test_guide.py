"""The manual as the site serves it, and each page's link to it."""

import re

import pytest
from django.contrib import admin
from django.urls import URLResolver

from archive.station.guide.files import manual_files
from archive.station.guide.rendering import rendered
from archive.station.guide.topics import TOPICS
from tests.test_manual import anchors_of

pytestmark = pytest.mark.once

GUIDE = "/admin/guide/"
# These answer with a file, JSON, a part of a page or a redirect, or to somebody not logged in.
WITHOUT_HELP = re.compile(
    r"login|logout|autocomplete|jsi18n|view_on_site|app_list|station_guide|.*_download"
    r"|programs_program_(check|pinyin|headings|internal|segment_times|rundown|save_search|stage)"
    r"|jobs_job_(retry|cancel)|exchange_importbatch_original|programs_merge_(distinct|selection)"
    r"|media_mediafile_(proxy|track|poster|keyframe|shots|original|captions|clip|document)"
    r"|media_mediafile_(lines|recognise)|media_watchedfolder_look"
    r"|media_shotlist_collect|broadcast_airing_export|exchange_importbatch_(rejected|blank)"
    r"|media_shotlist_stretch|media_footagerequest_package"
)


def route_names(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern.url_patterns)
        elif pattern.name:
            yield pattern.name


def test_the_table_names_the_route_of_every_page():
    pages = {
        name for name in route_names(admin.site.get_urls()) if not WITHOUT_HELP.fullmatch(name)
    }

    assert {route.partition("/")[0] for route in TOPICS} == pages


def test_each_topic_is_a_heading_of_a_page_in_its_language():
    for topic in set(TOPICS.values()):
        for target in topic:
            name, _, anchor = target.partition("#")
            assert anchor in anchors_of(manual_files()[name]), target
        assert ".zh.md#" in topic.chinese
        assert ".zh.md#" not in topic.english


def test_every_page_gets_the_anchors_that_the_links_are_checked_against():
    for name, path in manual_files().items():
        if name.endswith(".md"):
            html = rendered(path.read_text(encoding="utf-8")).html
            assert set(re.findall(r'<h\d id="(.*?)"', html)) == anchors_of(path), name


@pytest.mark.parametrize(
    ("language", "target"),
    [("en", "reviewer.md#record-a-review"), ("zh-CN", "reviewer.zh.md#登记审查意见")],
)
def test_help_leads_to_the_guide_in_the_readers_language(gala, archivist, language, target):
    address = f"/admin/programs/program/{gala.pk}/rows/reviews/"

    page = archivist.get(address, headers={"Accept-Language": language}).text

    assert f'<a id="help" href="{GUIDE}docs/guides/{target}"' in page


def test_a_page_is_served_with_its_tables_and_pictures(archivist):
    page = archivist.get(f"{GUIDE}docs/guides/scheduler.zh.md").text
    picture = archivist.get(f"{GUIDE}docs/images/grid.png")

    assert '<h2 id="看编排表">看编排表</h2>' in page
    assert "<td>日表</td>" in page
    assert '<img src="../images/grid.png"' in page
    assert b"".join(picture) == manual_files()["docs/images/grid.png"].read_bytes()


@pytest.mark.parametrize("name", ["config/settings.py", "docs/../pyproject.toml", "docs/guides"])
def test_nothing_but_the_manual_is_served(archivist, name):
    assert archivist.get(GUIDE + name).status_code == 404


def test_html_and_script_links_in_a_page_stay_text():
    html = rendered("<b>a</b> [b](javascript:c)").html

    assert html == "<p>&lt;b&gt;a&lt;/b&gt; [b](javascript:c)</p>\n"
