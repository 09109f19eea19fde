"""Pasting a schedule, correcting its preview, and importing it."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.once

CELLS = "频道\t日期\t时间\t节目\n新闻综台\t2004-03-01\t19:00\t晚间报道\n\t\t20:00\t老电影"
# What a spreadsheet puts on the clipboard beside the text. Only this says what is struck out.
TABLE = (
    "<table><tr><td>频道<td>日期<td>时间<td>节目"
    "<tr><td rowspan=2>新闻综台<td rowspan=2>2004-03-01<td>19:00<td>晚间报道"
    "<tr><td>20:00<td><s>老电影</s></table>"
)
COPY = """([text, html]) => document.addEventListener("copy", (event) => {
  event.clipboardData.setData("text/plain", text);
  event.clipboardData.setData("text/html", html);
  event.preventDefault();
})"""


def test_pasted_cells_are_corrected_in_the_preview_and_imported(page):
    page.goto("/admin/exchange/importbatch/schedule/")
    page.evaluate(COPY, [CELLS, TABLE])
    page.keyboard.press("Control+C")
    page.get_by_label("或粘贴单元格").press("Control+V")
    page.get_by_role("button", name="上传并预览").click()
    counts = page.locator("#row-counts")
    expect(counts).to_have_text("共 3 行：读入 0 行，略过 2 行，拒收 1 行")

    page.get_by_role("button", name="就是新闻综合").click()
    expect(counts).to_have_text("共 3 行：读入 1 行，略过 2 行，拒收 0 行")

    page.locator("#row-3").get_by_role("button", name="读入").click()
    expect(counts).to_have_text("共 3 行：读入 2 行，略过 1 行，拒收 0 行")

    page.get_by_role("button", name="确认导入").click()
    expect(page.locator("#stage")).to_have_text("已完成")
    expect(page.locator("#records")).to_contain_text("2004-03-01 20:00")


def test_choosing_a_unit_reads_the_column_again(page):
    page.goto("/admin/exchange/importbatch/sheet/")
    page.get_by_label("或粘贴单元格").fill("题名\t时长\n春汛\t90")
    page.get_by_role("button", name="上传并预览").click()
    expect(page.locator("#row-2 .guess")).to_have_text("90 01:30:00")

    page.get_by_label("“时长”的单位").select_option("seconds")

    expect(page.locator("#row-2 ins")).to_have_text("00:01:30")
    expect(page.locator("#row-2 .guess")).to_have_count(0)
