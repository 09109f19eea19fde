"""A scheduler's day, on the demo station."""

import re
import subprocess
from datetime import timedelta
from pathlib import Path

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.browser.steps import open_program, press
from tests.needs import tool

pytestmark = pytest.mark.once

GRID = "/admin/broadcast/airing/grid/"


@pytest.fixture(scope="module")
def account(station):
    return station.run("add_user", "编排", "--role", "scheduler")[1]


@pytest.fixture
def scheduler(account, log_in):
    return log_in("编排", account["password"])


def test_planning_a_day(scheduler):
    page = scheduler
    day = timezone.localdate() + timedelta(days=30)
    page.get_by_role("link", name="编排", exact=True).click()
    page.get_by_label("日期").fill(str(day))
    expect(page.locator(".lane .airing")).to_have_count(0)
    films = page.locator(".lane").nth(2)

    for start, title in (("19:00", "广告"), ("19:58", "转播")):
        films.locator(".gap").first.click()
        page.get_by_role("link", name="按名称录入").click()
        page.get_by_label("播出时间").fill(f"{day} {start}")
        page.get_by_label("时长").fill("30分")
        page.get_by_label("节目单上的名称").fill(title)
        press(page, "保存")
    films.get_by_role("link", name="空档 00:28:00").click()
    expect(page.locator("#candidates tr a")).to_have_text(
        ["青石板街（江城记忆 第2集）", "青川渡口（江城记忆 第1集）"]
    )
    page.get_by_role("button", name="排在此处").first.click()
    expect(films.locator(".airing")).to_have_text(
        ["19:00 广告", "19:30 青石板街（江城记忆 第2集）", "19:58 转播"]
    )
    expect(films.locator(".gap[title*='(00:00:05)']")).to_have_count(1)

    # The demo's licence for this film has run out by then.
    films.locator(".gap").last.click(position={"x": 20, "y": 3})
    page.get_by_label("检索").fill("雪线之上")
    press(page, "查找节目")
    expect(page.locator("#others")).to_contain_text("到期")
    page.locator("#others").get_by_role("button").click()
    expect(page.locator("#reasons")).to_contain_text("到期")
    press(page, "保存")
    page.get_by_label("特批理由").fill("续约已签")
    press(page, "保存")
    expect(films.locator(".overridden")).to_have_text("20:28 雪线之上")

    # At the usual zoom, 15 pixels are ten minutes.
    box = films.get_by_role("link", name="广告")
    box.scroll_into_view_if_needed()
    at = box.bounding_box()
    page.mouse.move(at["x"] + 30, at["y"] + 8)
    page.mouse.down()
    page.mouse.move(at["x"] + 30, at["y"] + 8 + 15, steps=4)
    page.mouse.up()
    expect(films.locator(".overlap")).to_have_text("重叠 00:10:00")
    films.get_by_role("link", name="19:10 广告").click(position={"x": 9, "y": 5})
    press(page, "删除")
    expect(films.locator(".airing")).to_have_count(3)

    page.get_by_role("link", name="周表").click()
    page.get_by_label("频道").select_option(label="影视频道")
    expect(page.locator(".lane")).to_have_count(7)
    expect(page.locator(".overridden time")).to_have_text("20:28")
    page.emulate_media(media="print")
    expect(page.locator("#masthead")).to_be_hidden()
    expect(page.locator("h1.printed")).to_contain_text("影视频道")
    page.pdf()
    expect(page.locator(".printed-list p")).to_have_count(page.locator(".lane .airing").count())
    expect(page.locator(".printed-list")).to_contain_text("20:28")


def test_importing_marking_as_aired_and_undoing(scheduler, tmp_path):
    page = scheduler
    table = "播出时间,节目名称,状态\n20:00,《江水长》,计划播出\n20:05,天气预报,计划播出\n"
    (tmp_path / "单.csv").write_bytes(table.encode("gbk"))
    page.goto(GRID)
    page.get_by_role("link", name="导入节目单").click()
    page.get_by_label("文件", exact=True).set_input_files(tmp_path / "单.csv")
    page.get_by_role("textbox", name="频道").fill("新闻综合")
    press(page, "上传并预览")
    expect(page.locator("#batch")).to_contain_text("此行没有日期")
    page.get_by_label("日期").fill("2020年5月1日")
    press(page, "重新预览")
    expect(page.locator("#records").get_by_role("link", name="江水长")).to_be_visible()
    press(page, "确认导入")
    expect(page.locator("#stage")).to_have_text("已完成")
    batch = page.url

    page.goto(f"{GRID}?view=list&date=2020-05-01")
    press(page, "标为已播出")
    expect(page.locator(".rundown tr", has_text="江水长")).to_contain_text("已播出")
    page.goto(batch)
    press(page, "撤销这批导入")
    expect(page.locator("#records h2")).to_have_text(re.compile("已保留.* 2"))


def test_a_licence_for_a_whole_set_shows_in_the_report(scheduler):
    page = scheduler
    open_program(page, "巷口人家 第1集", "播出与授权", "授权")
    page.get_by_label("起始日").fill(f"{timezone.localdate() + timedelta(days=201)}")
    page.get_by_label("合同号").fill("续-7")
    page.get_by_label("的每一集").check()
    press(page, "保存")
    page.goto("/admin/broadcast/airing/reports/")
    expect(page.locator(".chart")).to_contain_text("新闻综合 · 专题")
    page.get_by_role("link", name="授权使用情况").click()
    expect(page.locator("tr", has_text="续-7")).to_have_count(2)


def test_the_manuals_examples_work(station, account):
    tool("curl")
    pages = [Path(f"docs/reference/{name}.md") for name in ("schedules", "sets", "planning")]
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    # A line goes on after a backslash, and within quotes.
    examples = re.findall(r"^curl (?:\\\n|'[^']*'|.)*", manual, re.M)
    setting = {"API": station.address + "api/v1", "TOKEN": account["token"], "no_proxy": "*"}
    assert len(examples) >= 14
    for example in examples:
        script = example.replace("curl ", "curl --silent --fail-with-body ", 1)
        result = subprocess.run(
            ["bash", "-c", script], env=station.environment | setting, capture_output=True
        )
        assert result.returncode == 0, example
        assert b'"results":[]' not in result.stdout, example
