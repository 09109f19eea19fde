"""An archivist's day, on the demo station."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import open_program, open_tabs, press, search
from tests.factories import GALA, read, record_of, write

pytestmark = pytest.mark.once


def box(page, block, label):
    """Return the editor's first input with this label in a block."""
    return page.locator(f"[data-block={block}] .rows").get_by_label(label, exact=True).first


def open_marc(page):
    """Go to the program's MARC tab, and return the record's text."""
    open_tabs(page, "编辑", "MARC")
    return page.locator("textarea.marc").input_value()


def test_a_search_by_initials_marks_the_title(page):
    search(page, "qcdk")
    expect(page.locator("article h2 mark")).to_have_text(["青川渡口"])


def test_a_hit_in_a_shot_leads_to_its_row(page):
    search(page, "白鷺")
    page.get_by_role("link", name="片段 00:14:20").click()
    expect(page.locator("[data-cell=entry]:focus")).to_have_value("候鸟抵达江滩")


def test_results_are_narrowed_sorted_and_exported(page):
    search(page, "jiang cheng ji yi")
    page.locator(".facets").get_by_role("link", name="Betacam SP 2", exact=True).click()
    expect(page.locator("article h2 a")).to_have_text(["江城记忆"])
    page.get_by_role("link", name="逐集列出").click()
    expect(page.locator("article h2 a")).to_contain_text(["青石板街", "青川渡口"])
    page.get_by_label("排序").select_option("length")
    expect(page.locator("article h2 a")).to_contain_text(["青川渡口", "青石板街"])

    page.get_by_label("选择全部结果").check()
    press(page, "导出")
    page.get_by_label("文件格式").select_option("xml")
    with page.expect_download() as download:
        press(page, "下载")
    exported = read(download.value.path().read_bytes())
    assert [received.record["200"]["a"] for received in exported] == ["青川渡口", "青石板街"]


def test_reading_and_editing_a_program(page):
    open_program(page, "码头号子")
    expect(page.locator(".isbd")).to_contain_text(
        "码头号子 [录像制品] / 陆远舟编导. -- 自制, 播出版"
    )
    expect(page.locator("#airings")).to_contain_text("1996-10-15 20:00:00")
    expect(page.locator("#episodes a")).to_contain_text(["青川渡口", "青石板街", "码头号子"])

    open_tabs(page, "编辑", "全部字段")
    box(page, "video_carriers", "色彩").select_option(label="黑白")
    press(page, "保存")
    text = open_marc(page)
    assert "115 ##$ac027aaho" in text

    # Markup in a record is shown as text.
    page.locator("textarea.marc").fill(text + "330 ##$a<img src=x onerror=alert(1)>\n")
    press(page, "保存")
    page.get_by_role("link", name="概览").click()
    expect(page.locator(".summary")).to_have_text("<img src=x onerror=alert(1)>")


def test_the_editor_warns_of_a_duplicate_while_one_types(page):
    page.get_by_role("link", name="电视剧分集").click()
    page.get_by_label("题名", exact=True).fill("雪线之上")
    page.get_by_label("本集（盘）序号").fill("")
    expect(page.locator("#check .duplicates")).to_contain_text("212003900005")


def enter_an_episode_with_suggestions(page):
    page.get_by_role("link", name="电视剧分集").click()
    press(page, "全部字段")
    box(page, "details", "本集（盘）序号").fill("")
    box(page, "titles", "分集号").fill("第1集")
    box(page, "titles", "题名").fill("行长")
    expect(box(page, "titles", "拼音")).to_have_value("hang zhang")
    press(page, "行 xing")
    expect(box(page, "titles", "拼音")).to_have_value("xing zhang")
    box(page, "series", "题名").fill("都市")
    box(page, "names", "名称").press_sequentially("oyc")
    page.locator(".choices button", has_text="欧阳澄").click()
    press(page, "保存")


def test_a_set_is_entered_with_little_typing_and_edited_in_bulk(page):
    enter_an_episode_with_suggestions(page)
    page.get_by_role("link", name="下一集").click()
    expect(page.get_by_label("题名", exact=True)).to_be_focused()
    page.keyboard.press("Control+s")
    expect(page.locator(".messagelist")).to_contain_text("已保存")
    text = open_marc(page)
    assert "LDR 00000ogm2" in text
    assert "$a行长$9xing zhang$b录像制品$h第2集" in text
    assert "461 #0$12001#$a都市" in text
    assert "$a欧阳澄" in text

    search(page, "行长")
    page.get_by_label("选择全部结果").check()
    press(page, "批量修改")
    page.get_by_label("修改项").select_option("details.column")
    page.get_by_label("新值").fill("深夜剧场")
    press(page, "预览")
    expect(page.locator("#bulk-preview .changes ins")).to_have_text(["深夜剧场"] * 2)
    press(page, "执行")
    expect(page.locator(".badge.changed")).to_have_count(2)
    press(page, "撤销")
    expect(page.locator(".badge.reverted")).to_have_count(2)


def test_merging_two_names_changes_their_programs(page):
    page.get_by_role("link", name="责任者").click()
    page.get_by_role("link", name="曾一苇").click()
    expect(page.locator(".listing")).to_contain_text("江水长")
    page.get_by_role("searchbox").fill("sxh")
    press(page, "查找要合并的名称")
    page.get_by_label("单小禾").check()
    press(page, "合并所选名称")
    page.get_by_label(re.compile("曾一苇")).check()
    press(page, "合并")
    expect(page.locator("tr:has(.badge.changed)", has_text="青川渡口")).to_be_visible()


def test_moving_a_column_changes_its_programs(page):
    page.get_by_role("link", name="栏目").click()
    page.get_by_role("link", name="每周一歌").click()
    page.get_by_label("栏目", exact=True).fill("音乐时间")
    page.get_by_label("二级栏目").fill("每周一歌")
    press(page, "保存")
    expect(page.locator(".badge.changed")).to_have_count(1)
    open_program(page, "江水长")
    assert "$e音乐时间$f每周一歌" in open_marc(page)


def test_a_problem_is_shown_while_typing_and_found_again_from_the_home_page(page):
    open_program(page, "整点报时音效", "编辑", "全部字段")
    box(page, "versions", "节目版本").fill("购买")
    expect(page.locator("#check")).to_contain_text("必须著录版权项")
    box(page, "details", "节目子类别").fill("纪录片")
    press(page, "J952-794 纪录片")
    press(page, "保存")
    assert "690 ##$aJ952-794$v5" in open_marc(page)

    page.goto("/")
    expect(page.locator(".card", has_text="我最近的工作")).to_contain_text("整点报时音效")
    page.locator("#attention").get_by_role("link", name="有问题的记录").click()
    card = page.locator(".card", has_text="整点报时音效")
    expect(card.locator("[data-rule=bought-needs-965]")).to_be_visible()
    card.get_by_role("link", name="编辑").click()
    page.locator("[data-block=copyright]").get_by_role("button", name="添加").click()
    page.keyboard.type("某公司")
    expect(page.locator("#check")).to_contain_text("未发现问题")


def test_previewing_importing_and_undoing_in_english(page, tmp_path):
    changed = record_of("001 212016900014\n200 1#$a青川电视四十年\n801 #0$bDEMO-TV")
    records = write([record_of(GALA), changed], encoding="gb18030")
    (tmp_path / "旧.iso").write_bytes(records + b"rubbish")

    press(page, "English")
    page.get_by_role("link", name="Import records").click()
    page.get_by_label("File").set_input_files(tmp_path / "旧.iso")
    press(page, "Upload and preview")
    expect(page.locator("#encodings")).to_contain_text("GB18030")
    expect(page.locator("#batch")).to_contain_text("No leader and directory were found here.")
    expect(page.locator("#records ins mark", has_text="$a青川电视四十年")).to_be_visible()

    page.get_by_label("If a record is already").select_option("update")
    expect(page.locator("#records h2")).to_contain_text("Replace it")
    press(page, "Confirm the import")
    expect(page.locator("#stage")).to_have_text("Done")
    expect(page.locator("#batch")).to_contain_text("青川电视四十年")

    press(page, "Undo this import")
    expect(page.locator("#stage")).to_have_text("Import undone")
    search(page, "青川电视 十年 专著")
    expect(page.locator("article h2 a")).to_have_text(["青川电视三十年"])


def test_two_people_edit_one_program_and_one_goes_back(station, page, log_in):
    _status, account = station.run("add_user", "秦望", "--role", "reviewer")
    reviewer = log_in("秦望", account["password"])
    open_program(page, "巷口人家 第1集", "编辑", "全部字段")
    box(page, "copyright", "供片单位").fill("新供片站")

    # Meanwhile the reviewer, who sees no amounts and may edit only reviews, bans it.
    open_program(reviewer, "巷口人家 第1集")
    expect(reviewer.locator("#content")).not_to_contain_text("CNY12000")
    reviewer.locator(".tabs").get_by_role("link", name="编辑").click()
    expect(reviewer.locator("[data-block]")).to_have_count(1)
    box(reviewer, "reviews", "审查意见").fill("禁播")
    press(reviewer, "保存")
    expect(reviewer.locator(".program-head .badge")).to_have_text("未通过")

    press(page, "保存")
    expect(page.locator("#conflict")).to_contain_text("禁播")
    press(page, "保存")
    subfields = re.findall(r"\$.[^$\n]*", open_marc(page))
    assert "$c禁播" in subfields
    assert "$z新供片站" in subfields

    page.get_by_role("link", name="历史").click()
    expect(page.locator(".revision", has_text="秦望 ·").locator("ins mark")).to_have_text("$c禁播")
    page.get_by_role("link", name="恢复到此版").nth(1).click()
    page.get_by_label("同时撤回此后对审查的改动").check()
    press(page, "恢复到此版")
    expect(page.locator(".program-head .badge")).to_have_text("审查通过")


def test_withdrawing_and_restoring(page):
    open_program(page, "巷口人家 第1集")
    page.get_by_role("link", name="撤下").click()
    press(page, "撤下")
    page.get_by_role("link", name="恢复").click()
    press(page, "恢复")
    expect(page.locator(".messagelist")).to_contain_text("已恢复")


def test_five_wrong_passwords_lock_a_person_out(station, log_in):
    station.run("add_user", "仇明", "--role", "reviewer")
    for _attempt in range(5):
        stranger = log_in("仇明", "wrong")
    expect(stranger.get_by_role("heading")).to_contain_text("登录失败次数过多")
