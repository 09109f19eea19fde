"""Retake the manual's pictures from the invented demo station, in Chinese.

    .venv/bin/python scripts/screenshots.py [FOLDER]

The pictures go to docs/images unless a folder is named. The demo is served from a temporary
folder, so no real catalog is touched. It needs Playwright, Chromium and a Chinese font. Dates
are shown year first only if Chromium has its translations (chromium-l10n on Debian).
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Locator, Page, Playwright, expect, sync_playwright

IMAGES = Path(__file__).resolve().parent.parent / "docs/images"
WIDTH = 1280
# A user is named for the role, because the name shows in each picture.
ARCHIVIST, SCHEDULER = "编目员", "编排员"
ROLES = {ARCHIVIST: "archivist", SCHEDULER: "scheduler"}
TAPE_LIST = """青川台磁带目录（虚构）
题名\t时长(分)\t拍摄日期\t条码\t保存状况\t经手人
江堤抢险\t25:30\t98.8.7\tT0002001～03\t轻微发霉\t资料室
龙舟赛\t18\t二〇〇三年六月\tT0002004\t有酸味\t同上
\t30\t1999\tT0002005
本页共5盘"""


def show_search(page: Page) -> None:
    search(page, "江")


def show_program(page: Page) -> None:
    open_program(page, "青川渡口")


def show_editor(page: Page) -> None:
    """A program whose date of shooting cannot be read, so that the check has something to say."""
    open_program(page, "码头号子", tab="编辑")
    follow(page, "全部字段")
    expect(page.locator("#check")).to_contain_text("九六年秋")


def show_bulletin(page: Page) -> None:
    """The form of an earlier bulletin, whose stories are in its table."""
    open_program(page, "青川快讯 马拉松", tab="编辑")
    expect(page.locator("#segments-end")).to_have_text("00:00:30")
    expect(page.locator("#check")).to_contain_text("✓")


def show_segments(page: Page) -> None:
    search(page, "单小禾")
    follow(page, "片段与镜头")


def show_player(page: Page) -> None:
    """Two shots are logged already, and the third is being described."""
    open_program(page, "彩条与千周音", tab="播放与打点")
    page.wait_for_function("document.querySelector('video')?.readyState > 1")
    for timecode, key in (("10:00:07:00", "i"), ("10:00:08:20", "o")):
        page.locator("#timecode").fill(timecode)
        page.keyboard.press("Enter")
        page.keyboard.press(key)
    page.get_by_label("细节款目").fill("灰阶与色阶")
    page.get_by_label("镜头描述").fill("三条渐变色带")
    page.wait_for_function("!document.querySelector('video').seeking")


def show_loan_desk(page: Page) -> None:
    """One tape is lent. One is mouldy and must be confirmed, and somebody else has the third."""
    follow(page, "磁带库")
    follow(page, "借还")
    # A scanner types the barcode and then Enter.
    page.get_by_label("借用人").press_sequentially("新闻部（虚构）\n")
    page.keyboard.type("T0001024\nT0001025\nT0001026\n")
    expect(page.locator("#scans .success")).to_have_count(1)
    expect(page.locator("#scans .error")).to_have_count(2)


def show_import_preview(page: Page) -> None:
    """The cells are pasted, and have a guess, a ditto mark, a rejected row and a total."""
    follow(page, "导入表格")
    page.get_by_label("或粘贴单元格").fill(TAPE_LIST)
    page.get_by_role("button", name="上传并预览").click()
    expect(page.locator("#row-counts")).to_contain_text("拒收 1 行")
    page.locator("#sheet").evaluate("sheet => sheet.scrollIntoView()")


def show_grid(page: Page) -> None:
    follow(page, "编排")
    follow(page, "周表")
    expect(page.locator(".lane")).to_have_count(7)
    page.locator(".grid").evaluate("grid => grid.scrollTo(0, 12.5 * 90)")  # to 18:30
    expect(page.locator(".lane .airing", has_text="青川新闻").first).to_be_in_viewport()


def show_set(page: Page) -> None:
    follow(page, "系列")
    follow(page, "长堤春晓")


def show_serial(page: Page) -> None:
    """The third channel is empty, so nothing overlaps. One episode's tape is mouldy."""
    follow(page, "系列")
    follow(page, "江城记忆")
    follow(page, "整部排播")
    page.get_by_label("频道", exact=True).select_option(label="科教频道")
    page.get_by_label("首次播出时间").fill("2040-03-05 20:00")
    page.get_by_label("重播时间").fill("9:00")
    page.get_by_role("button", name="预览").click()
    expect(page.locator("#preview tbody tr")).to_have_count(6)


def show_gap(page: Page) -> None:
    """Each evening of the demo has a quarter of an hour free, and one program fits it."""
    follow(page, "编排")
    follow(page, "往后")
    follow(page, "空档 00:15:00")
    expect(page.locator("#candidates")).to_contain_text("桥为什么不会塌")


def show_clearance(page: Page) -> None:
    """The demo's licence for this film has ended by 2040, so planning it then is refused."""
    follow(page, "编排")
    follow(page, "添加播出")
    page.get_by_label("频道").select_option(label="影视频道")
    page.get_by_label("开始时间").fill("2040-01-01 21:00")
    page.get_by_label("检索").fill("雪线之上")
    page.get_by_role("button", name="查找节目").click()
    page.locator("#others").get_by_role("button", name="排在此处").click()
    expect(page.locator("#reasons")).to_contain_text("到期")


@dataclass(frozen=True)
class Picture:
    """``show`` starts on the user's home page and leaves the screen as it is to be taken."""

    name: str
    user: str
    height: int
    show: Callable[[Page], None]


PICTURES = [
    Picture("search.png", ARCHIVIST, 720, show_search),
    Picture("program.png", ARCHIVIST, 720, show_program),
    Picture("editor.png", ARCHIVIST, 720, show_editor),
    Picture("bulletin.png", ARCHIVIST, 620, show_bulletin),
    Picture("segments.png", ARCHIVIST, 540, show_segments),
    Picture("player.png", ARCHIVIST, 780, show_player),
    Picture("loan-desk.png", ARCHIVIST, 480, show_loan_desk),
    Picture("import-preview.png", ARCHIVIST, 420, show_import_preview),
    Picture("grid.png", SCHEDULER, 640, show_grid),
    Picture("set.png", ARCHIVIST, 560, show_set),
    Picture("serial.png", SCHEDULER, 800, show_serial),
    Picture("gap.png", SCHEDULER, 510, show_gap),
    Picture("clearance.png", SCHEDULER, 480, show_clearance),
]


def follow(page: Page, link: str) -> None:
    page.get_by_role("link", name=link, exact=True).click()
    page.wait_for_load_state()


def search(page: Page, words: str) -> Locator:
    """Search from the home page, and return the links to the programs found."""
    page.get_by_role("searchbox").fill(words)
    page.keyboard.press("Enter")
    expect(page.locator("#count")).to_be_visible()
    return page.locator("article h2 a")


def open_program(page: Page, title: str, tab: str = "") -> None:
    search(page, title).first.click()
    if tab:
        page.locator(".tabs").get_by_role("link", name=tab).first.click()
    page.wait_for_load_state()


class Demo:
    """A catalog in the given folder, whatever catalog the caller's own settings name."""

    def __init__(self, folder: str) -> None:
        self.environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("ARCHIVE_", "DJANGO_"))
            or name in ("ARCHIVE_FFMPEG", "ARCHIVE_FFPROBE")
        }
        self.environment["ARCHIVE_DATA_DIR"] = folder
        # The command beside this Python comes first, since its environment may not be activated.
        beside_python = shutil.which("tvarchive", path=sysconfig.get_path("scripts"))
        self.command = beside_python or "tvarchive"

    def run(self, *arguments: str) -> dict[str, Any]:
        """Run a command and return its JSON reply. End the script if the command fails."""
        result = subprocess.run(
            [self.command, *arguments, "--json"],
            env=self.environment,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        if result.returncode != 0:
            sys.exit(f"tvarchive {arguments[0]} failed: {result.stdout}")
        return json.loads(result.stdout)

    @contextmanager
    def serve(self) -> Iterator[str]:
        """Serve on a free loopback port and yield the address. The server ends with the block."""
        command = [self.command, "serve", "--host", "127.0.0.1", "--port", "0", "--json"]
        with subprocess.Popen(
            command, env=self.environment, stdout=subprocess.PIPE, encoding="utf-8"
        ) as server:
            try:
                assert server.stdout is not None
                announced = json.loads(server.stdout.readline() or "{}")
                if "address" not in announced:
                    sys.exit(f"tvarchive serve failed: {announced}")
                yield announced["address"]
            finally:
                server.kill()


def launch_chromium(playwright: Playwright) -> Browser:
    names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
    for name in names:
        if path := shutil.which(name):
            # Date boxes follow the browser's own language, not the page's.
            return playwright.chromium.launch(
                executable_path=path, env={**os.environ, "LANGUAGE": "zh_CN"}
            )
    sys.exit("Chromium was not found. Install it, or put it on PATH.")


def log_in(browser: Browser, address: str, user: str, password: str) -> Page:
    page = browser.new_context(locale="zh-CN", base_url=address).new_page()
    page.goto("/")
    page.get_by_label("用户名").fill(user)
    page.get_by_label("密码").fill(password)
    page.get_by_role("button", name="登录").click()
    expect(page.get_by_role("searchbox")).to_be_visible()
    return page


def take(picture: Picture, page: Page, folder: Path) -> None:
    page.set_viewport_size({"width": WIDTH, "height": picture.height})
    page.goto("/")
    picture.show(page)
    page.mouse.move(0, 0)  # so that nothing is shown as hovered over
    page.wait_for_function("[...document.images].every((image) => image.complete)")
    page.screenshot(path=folder / picture.name, animations="disabled")


def main() -> None:
    parser = argparse.ArgumentParser(description="Retake the manual's pictures from the demo.")
    parser.add_argument("folder", nargs="?", type=Path, default=IMAGES)
    parser.add_argument("--loaded", type=Path, help="copy this data folder, which has the demo")
    options = parser.parse_args()
    folder = options.folder
    folder.mkdir(parents=True, exist_ok=True)
    expect.set_options(timeout=30_000)

    with tempfile.TemporaryDirectory() as data_folder, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        demo = Demo(data_folder)
        if options.loaded:
            shutil.copytree(options.loaded, data_folder, dirs_exist_ok=True)
        else:
            demo.run("load_demo")
        passwords = {
            user: demo.run("add_user", user, "--role", role)["password"]
            for user, role in ROLES.items()
        }
        with demo.serve() as address:
            pages = {user: log_in(browser, address, user, passwords[user]) for user in ROLES}
            for picture in PICTURES:
                take(picture, pages[picture.user], folder)
                print(folder / picture.name)
        browser.close()


if __name__ == "__main__":
    main()
