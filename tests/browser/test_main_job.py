"""The catalog's main job from end to end: describe, measure, log an airing, and hand out."""

from playwright.sync_api import expect

from tests.browser.steps import press
from tests.factories import lines, make_clip, read


def describe_a_program(page):
    page.get_by_role("link", name="新建节目").click()
    page.get_by_role("link", name="空白").click()
    page.locator("[data-block=titles]").get_by_label("题名", exact=True).fill("长江晨曲")
    details = page.locator("[data-block=details]")
    details.get_by_label("节目类别").fill("专题")
    details.get_by_title("再添加一项").first.click()
    page.keyboard.type("音乐")
    carriers = page.locator("[data-block=video_carriers]")
    carriers.get_by_role("button", name="添加").click()
    carriers.get_by_label("录像带规格").select_option("Betacam SP")
    press(page, "保存")
    expect(page.get_by_role("heading", name="长江晨曲")).to_be_visible()


def attach_four_seconds(page, path):
    page.locator(".tabs").get_by_role("link", name="媒体").click()
    page.locator("#attach [type=file]").set_input_files(make_clip(path, 4, acodec="flac"))
    page.get_by_role("button", name="上传并测量").click()
    expect(page.locator(".duration")).to_contain_text("00:00:04")
    expect(page.locator("#program-length")).to_have_text("00:00:04")


def log_an_airing(page):
    page.locator(".tabs").get_by_role("link", name="播出").click()
    page.get_by_label("播出时间").fill("1997年7月1日晚7点30分")
    page.get_by_label("频道", exact=True).fill("新闻综合")
    page.get_by_role("button", name="保存").click()
    expect(page.locator(".listing")).to_contain_text("1997-07-01 19:30:00")


def test_from_a_new_program_to_its_record(station, page, tmp_path):
    describe_a_program(page)
    attach_four_seconds(page, tmp_path / "晨曲.mkv")
    log_an_airing(page)

    _status, account = station.run("add_user", "planner", "--role", "scheduler")
    (airing,) = station.get("api/v1/airings/?at=1997-07-01T19:30:03", account["token"])["results"]
    assert airing["title"] == "长江晨曲"
    assert airing["channel"] == "新闻综合"
    assert airing["end"] == "1997-07-01T19:30:04+08:00"
    assert airing["kind"] == "first"
    assert airing["status"] == "aired"

    with page.expect_download() as download:
        page.get_by_role("link", name="下载记录").click()
    (received,) = read(download.value.path().read_bytes())
    assert download.value.suggested_filename == f"{airing['number']}.iso"
    assert {
        "115 ##$ac001|||||||####|z|||",
        "200 1#$a长江晨曲$9chang jiang chen qu",
        "307 ##$aBetacam SP",
        "960 ##$a专题$a音乐$d00:00:04",
        "961 ##$a19970701193000$b新闻综合",
    } < set(lines(received.record))
