from playwright.sync_api import expect

from tests.factories import GALA, lines, make_clip, read, record_of, write


def test_from_a_new_program_to_its_record(station, page, tmp_path):
    page.get_by_role("link", name="新建节目").click()
    page.locator("[data-block=titles]").get_by_label("题名", exact=True).fill("长江晨曲")
    details = page.locator("[data-block=details]")
    details.get_by_label("节目类别").fill("专题")
    details.get_by_title("再添加一项").first.click()
    page.keyboard.type("音乐")
    carriers = page.locator("[data-block=video_carriers]")
    carriers.get_by_role("button", name="添加").click()
    carriers.get_by_label("录像带规格").select_option("Betacam SP")
    page.get_by_role("button", name="保存", exact=True).click()
    expect(page.get_by_role("heading", name="长江晨曲")).to_be_visible()

    page.locator(".tabs").get_by_role("link", name="媒体").click()
    page.locator("input[type=file]").set_input_files(
        make_clip(tmp_path / "晨曲.mkv", 4, acodec="flac")
    )
    page.get_by_role("button", name="上传并测量").click()
    expect(page.locator(".duration")).to_contain_text("00:00:04")
    expect(page.locator("#program-length")).to_have_text("00:00:04")

    page.locator(".tabs").get_by_role("link", name="播出").click()
    page.get_by_label("播出时间").fill("1997年7月1日晚7点30分")
    page.get_by_label("频道").fill("新闻综合")
    page.get_by_role("button", name="保存").click()
    expect(page.locator(".listing")).to_contain_text("1997-07-01 19:30:00")

    token = station.run("add_user", "planner", "--role", "scheduler")[1]["token"]
    (airing,) = station.get("api/v1/airings/?at=1997-07-01T19:30:03", token)["results"]
    assert [airing[key] for key in ("title", "channel", "end", "kind", "status")] == [
        "长江晨曲", "新闻综合", "1997-07-01T19:30:04+08:00", "first", "aired",
    ]  # fmt: skip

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


def test_import_find_edit_and_export_in_english(page, tmp_path):
    data = write([record_of(GALA), record_of("001 B\n200 1#$a别的节目")], encoding="gb18030")
    (tmp_path / "旧目录.iso").write_bytes(data + b"rubbish")
    page.get_by_role("button", name="English").click()
    page.get_by_role("link", name="Import records").click()
    page.get_by_label("File").set_input_files(tmp_path / "旧目录.iso")
    page.get_by_role("button", name="Import records").click()
    expect(page.locator("#batch")).to_contain_text("No leader and directory were found here.")

    page.get_by_role("link", name="Television archive").click()
    page.get_by_role("searchbox").fill("晚會")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="迎春晚会").click()
    page.get_by_role("link", name="Edit").click()
    page.get_by_label("Supplier").fill("新供片站")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("link", name="History").click()
    expect(page.locator("ins")).to_have_text(["965 ##$a青川演出公司$b三年$cCNY7654.00$z新供片站"])

    page.get_by_role("link", name="Programs").click()
    page.locator("#action-toggle").check()
    page.locator("[name=action]").select_option("export_selection")
    page.locator("[name=index]").click()
    page.get_by_label("File format").select_option("xml")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert [r.record["200"]["a"] for r in read(download.value.path().read_bytes())] == [
        "迎春晚会",
        "别的节目",
    ]
