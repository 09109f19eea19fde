"""A bulletin from the keyboard to the search page, and the forms and pictures around it."""

import re

import pytest
from playwright.sync_api import expect

from archive.programs.drafts.material_templates import TEMPLATES
from tests.browser.steps import open_program, search

pytestmark = pytest.mark.once

TITLES = [
    "渔港新码头启用",
    "早稻开镰",
    "夜校报名火爆",
    "古桥修缮完工",
    "菜价小幅回落",
    "防汛演练举行",
    "新航线开通",
    "图书进山村",
    "龙舟队集训",
    "电网迎峰度夏",
    "荷花节开幕",
    "明天有雷雨",
]
REPORTERS = ["苗青禾", "池望舒", "江晚舟"]


def segments_of(page):
    number = page.locator(".program-head .mono").first.inner_text()
    return page.request.get(f"/api/v1/segments/?number={number}").json()["results"]


def test_a_bulletin_of_twelve_items_is_one_save_and_an_item_is_found_by_itself(page):
    page.get_by_role("link", name="整档新闻").click()
    expect(page.get_by_label("栏目")).to_be_focused()
    expect(page.locator("#segments li")).to_have_count(1)
    keys = page.keyboard
    # The column, airdate, channel and presenter. The length, shelf mark and title stay empty.
    for text in ["晚间播报", "2009年6月1日 21:00", "新闻综合", "查明月", "", "", ""]:
        keys.insert_text(text)
        keys.press("Enter")
    for index, title in enumerate(TITLES):
        for text, key in [
            (title, "Tab"),
            (f"1:{index:02}", "Tab"),
            (REPORTERS[index % 3], "Enter"),
        ]:
            keys.insert_text(text)
            keys.press(key)
    expect(page.locator("#segments-end")).to_have_text("00:13:06")
    keys.press("Control+s")

    expect(page.locator("h1")).to_have_text("晚间播报 2009-06-01")
    expect(page.locator(".messagelist")).to_have_text("已保存为第 1 版。")
    expect(page.locator("#airings")).to_contain_text("2009-06-01")
    expect(page.locator(".isbd")).to_contain_text("查明月 主持")
    saved = segments_of(page)
    assert [item["entry"] for item in saved] == TITLES
    assert [item["people"] for item in saved] == [[f"{name}/记者"] for name in REPORTERS * 4]
    assert [item["start_seconds"] for item in saved] == [
        61 * n + n * (n - 3) // 2 for n in range(12)
    ]

    search(page, "池望舒 图书")
    page.get_by_role("link", name="片段与镜头").click()
    expect(page.locator("article h2 a")).to_have_text(["图书进山村"])
    expect(page.locator("article")).to_contain_text("2009-06-01")
    page.get_by_role("link", name="图书进山村").click()
    expect(page.locator("[data-cell=entry]:focus")).to_have_value("图书进山村")


def test_a_pasted_rundown_adds_up_and_the_next_day_follows(page):
    page.goto("/admin/programs/program/add/?template=bulletin")
    page.get_by_label("栏目").fill("午间播报")
    page.get_by_label("首播日期").fill("2009-06-30")
    page.locator("[data-cell=entry]").evaluate(
        """(box, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        "序号\t标题\t时长\t记者\r\n1\t提要\t0:30\t\r\n2\t早稻开镰\t2'05\"\t苗青禾\r\n\t合计\t2:35\t\r\n",
    )
    expect(page.locator("#segments-end")).to_have_text("00:02:35")
    expect(page.locator("#segment-remarks")).to_contain_text("合计")
    page.keyboard.press("Alt+s")
    expect(page.locator(".messagelist")).to_contain_text("午间播报 2009-06-30")
    expect(page.get_by_label("首播日期")).to_have_value("2009-07-01")


def test_every_short_form_fits_one_screen(page):
    for name in TEMPLATES:
        page.goto(f"/admin/programs/program/add/?template={name}")
        assert page.evaluate("document.documentElement.scrollHeight") <= 768, name
    page.set_viewport_size({"width": 1024, "height": 768})
    for path in ("add/?template=bulletin", "1/", "1/segments/", "?q=江&advanced=1", "segments/"):
        page.goto(f"/admin/programs/program/{path}")
        assert page.evaluate("document.documentElement.scrollWidth") <= 1024, path


def test_a_story_is_skimmed_opened_at_its_moment_marked_and_made_a_program(page):
    page.goto("/admin/programs/program/segments/?q=博物馆 渡船")
    picture = page.locator("a.picture")
    picture.hover(position={"x": 120, "y": 30})
    expect(picture.locator("video.ready")).to_be_visible()
    assert 11 < picture.locator("video").evaluate("video => video.currentTime") < 12
    page.get_by_role("link", name="博物馆展出古渡船").click()
    expect(page.locator("#timecode")).to_have_value("00:00:06:00")

    page.get_by_role("link", name="片段与镜头").click()
    second = page.locator("#segments li").nth(1)
    second.locator("[data-cell=entry]").click()
    expect(page.locator("#timecode")).to_have_value("00:00:06:00")
    page.keyboard.press("Control+Enter")
    shot = page.locator("#segments li").nth(2)
    shot.locator("[data-cell=level]").select_option("shot")
    expect(shot.locator("[data-cell=reporters]")).to_have_count(0)
    shot.locator("[data-cell=shot_size]").fill("特写")
    for key in ("Alt+Period", "Alt+i", "Alt+Shift+Period", "Alt+o"):
        page.keyboard.press(key)
    expect(shot.locator("[data-cell=start]")).to_have_value("00:00:06:01")
    expect(shot.locator("[data-cell=length]")).to_have_value("00:00:01:00")

    second.locator("[data-cell=entry]").press("Alt+Enter")
    second.get_by_role("button", name="单独立为节目").click()
    expect(page.locator("h1")).to_have_text("博物馆展出古渡船")
    open_program(page, "博物馆展出古渡船", "播放与打点")
    expect(page.locator("#timecode")).to_have_value("00:00:06:00")
    expect(page.locator("#shots li", has_text=re.compile("00:00:06:01"))).to_have_count(1)
