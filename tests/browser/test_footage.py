"""From a file in a watch folder to an editor's package, by a word that only its picture has."""

import shutil
import zipfile

import opentimelineio as otio
import pytest
from playwright.sync_api import expect

from archive.media.ffmpeg.header import read_header
from archive.media.ffmpeg.tools import find_tool
from benchmarks.lettered_footage import Lettering, headline, write_footage
from tests.browser.steps import press, search
from tests.stations import Station, wait_for

pytestmark = pytest.mark.once

SCRIPT = [headline(0.4, 3.8, "跨江大桥今天通车"), Lettering(2, 3, "白鹭飞回了湿地")]


@pytest.fixture(scope="module")
def station(tmp_path_factory):
    """An empty catalog with one bulletin and a media root, in place of the demo."""
    folder = tmp_path_factory.mktemp("footage")
    (folder / "nas").mkdir()
    (folder / "a.txt").write_text("001 212026000001\n200 1#$a青川新闻 2026-04-01\n", "utf-8")
    with Station(folder / "data") as station:
        station.environment |= {
            "ARCHIVE_MEDIA_ROOTS": f"nas={folder / 'nas'}",
            "ARCHIVE_SETTLE_SECONDS": "0",
        }
        station.run("import_marc", folder / "a.txt")
        station.serve(ARCHIVE_LANGUAGE="zh-hans")
        yield station


def watch_and_drop(admin, bulletin, folder):
    admin.goto("/admin/media/watchedfolder/")
    admin.get_by_label("文件夹", exact=True).fill("nas")
    admin.get_by_label("识别画面文字").check()
    press(admin, "开始监视")
    shutil.move(bulletin, folder)
    press(admin, "立即查看")


def follow_when_shown(page, address, link):
    """Reload a page until background work has put the link there, and click it."""
    wait_for(lambda: page.goto(address) and link.count(), seconds=120)
    link.click()


def test_a_dropped_bulletin_is_found_by_its_picture_requested_and_delivered(
    station, page, log_in, tmp_path
):
    bulletin = write_footage(
        tmp_path / "青川新闻20260401.mkv", 4, SCRIPT, ffmpeg=find_tool("ffmpeg")
    )
    viewer = log_in("v", station.run("add_user", "v", "--role", "viewer")[1]["password"])
    watch_and_drop(page, bulletin, station.folder.parent / "nas")

    hit = viewer.get_by_role("link", name="画面文字 00:00:0")
    follow_when_shown(viewer, "/admin/programs/program/?q=白鹭", hit)
    expect(viewer.locator("#lines .on textarea").last).to_have_value("白鹭飞回了湿地")
    opened_at = viewer.locator("#timecode").input_value()
    assert viewer.locator("video").evaluate("video => video.currentTime") == pytest.approx(
        2, abs=0.2
    )

    search(viewer, "白鹭")
    press(viewer, "＋ 加入我的镜头单")
    viewer.locator("a.collected").click()
    viewer.get_by_role("link", name="申请素材").click()
    viewer.get_by_label("用途").fill("湿地专题")
    viewer.locator("[name=handle_seconds]").fill("1")
    press(viewer, "提交申请")

    follow_when_shown(page, "/", page.get_by_role("link", name="待审批的素材申请"))
    page.get_by_role("link", name="湿地专题").click()
    press(page, "全部批准")

    follow_when_shown(viewer, "/", viewer.get_by_role("link", name="素材包可以下载了"))
    with viewer.expect_download() as download:
        viewer.get_by_role("link", name="下载素材包").click()
    zipfile.ZipFile(download.value.path()).extractall(tmp_path)

    first_frame = otio.opentime.from_timecode(opened_at, 25).value
    for suffix, adapter, options in [("xml", "fcp_xml", {}), ("edl", "cmx_3600", {"rate": 25})]:
        text = (tmp_path / f"我的镜头.{suffix}").read_text("utf-8")
        (clip,) = otio.adapters.read_from_string(text, adapter, **options).video_tracks()[0]
        assert (clip.source_range.start_time.value, clip.duration().value) == (first_frame, 25)
    header = read_header(tmp_path / "001_白鹭飞回了湿地.mov")
    assert otio.opentime.from_timecode(header.facts["start_timecode"], 25).value == first_frame - 25
    assert header.seconds == pytest.approx(3, abs=0.05)

    # An archivist corrects the transcript, and takes the headline into the record.
    follow_when_shown(
        page, "/admin/programs/program/?q=白鹭", page.get_by_role("link", name="画面文字 00:00:0")
    )
    page.locator("#lines textarea").last.fill("白鹭飞回了滩涂")
    page.keyboard.press("Enter")
    expect(page.locator("#lines .corrected")).to_have_count(1)
    press(page, "镜头")
    press(page, "只采纳片段")
    expect(page.locator("#shots .shot b")).to_have_text(["跨江大桥今天通车"])
    search(viewer, "滩涂")
    expect(hit).to_be_visible()
