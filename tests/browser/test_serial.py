"""A serial from its purchase to its runs left, counted in the actions that it takes."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

pytestmark = pytest.mark.once


class Person:
    """Acts on a page, and counts each click, each choice and each field that is typed."""

    def __init__(self, page):
        self.page = page
        self.actions = 0

    def follow(self, link):
        self.actions += 1
        self.page.get_by_role("link", name=link, exact=True).click()

    def press(self, button):
        self.actions += 1
        self.page.get_by_role("button", name=button, exact=True).click()

    def type(self, label, text):
        self.actions += 1
        self.page.get_by_label(label, exact=True).fill(str(text))

    def choose(self, label, option):
        self.actions += 1
        self.page.get_by_label(label, exact=True).select_option(label=option)

    def upload(self, label, path):
        self.actions += 1
        self.page.get_by_label(label, exact=True).set_input_files(path)


def test_a_serial_is_bought_planned_pre_empted_and_logged(station, log_in, tmp_path):
    _status, account = station.run("add_user", "总编室", "--role", "archivist")
    page = log_in("总编室", account["password"])
    person = Person(page)
    today = timezone.localdate()
    monday = today - timedelta(days=today.weekday() + 7)
    tuesday, wednesday, thursday = (monday + timedelta(days=days) for days in (1, 2, 3))
    log = tmp_path / "播后单.csv"
    log.write_text(
        f"科教频道 {tuesday} 播后单\n"
        "实际开始,实际时长,素材ID,素材名称\n"
        "09:00:04:10,00:45:00:00,DK001,渡口(1)重播\n"
        "09:45:09:02,00:45:00:00,DK002,渡口(2)重播\n"
        "20:00:12:21,00:44:59:20,DK003,黄金剧场 渡口 3\n"
        "20:46:30:00,00:45:00:00,DK004,渡口 EP04\n",
        encoding="gb18030",
    )

    person.follow("新建系列")
    person.type("题名", "渡口")
    person.type("总集数", 30)
    person.type("每集时长", "45分")
    person.choose("节目版本", "购买")
    person.press("保存")
    expect(page.locator("#held")).to_have_text("30")

    person.press("审查勾选的各集")
    person.press("保存")
    expect(page.locator("#episodes .badge.approved")).to_have_count(30)

    person.follow("添加授权")
    person.type("起始日", monday)
    person.type("截止日", monday + timedelta(days=365))
    person.type("授权次数", 2)
    person.type("几小时内重播一次不计次", 24)
    person.press("保存")
    expect(page.locator(".runs-left")).to_have_text(["2"] * 30)

    # Monday to Friday are ticked at first.
    person.follow("整部排播")
    person.choose("频道", "科教频道")
    person.type("首次播出时间", f"{monday} 20:00")
    person.type("每天集数", 2)
    person.type("重播时间", "9:00")
    person.press("预览")
    expect(page.locator("#preview tbody tr")).to_have_count(60)
    person.press("确认")

    person.follow("停播顺延")
    person.choose("停播哪一场", f"{wednesday} 星期三 20:00 科教频道 第 5–6 集")
    person.press("预览")
    expect(page.locator("#preview tbody tr").first).to_contain_text(f"{thursday} 20:00:00")
    person.press("确认")

    person.follow("编排")
    person.follow("导入节目单")
    person.upload("文件", log)
    person.press("上传并预览")
    person.press("确认导入")
    expect(page.locator("#stage")).to_have_text("已完成")

    person.follow("系列")
    person.follow("渡口")
    expect(page.locator("td.aired")).to_have_text(["1"] * 4 + ["0"] * 26)
    # Each episode has used one run: the log added none, and the morning rerun is free.
    expect(page.locator(".runs-left")).to_have_text(["1"] * 30)
    assert person.actions == 32
