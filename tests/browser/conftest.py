import shutil
from pathlib import Path

import pytest
from filelock import FileLock
from playwright.sync_api import expect, sync_playwright

from tests.needs import lacking
from tests.stations import Station

expect.set_options(timeout=30_000)

_SCREEN = {"width": 1366, "height": 768}
# 429 answers a person who is locked out, which a test brings about on purpose.
_EXPECTED_STATUSES = (200, 204, 206, 302, 304, 429)


@pytest.fixture(scope="session")
def demo_folder(tmp_path_factory, worker_id):
    """A data folder with the demo. The first process that needs it loads it for all of them."""
    own = tmp_path_factory.getbasetemp()
    folder = (own if worker_id == "master" else own.parent) / "demo"
    with FileLock(f"{folder}.lock"):
        if not folder.exists():
            with Station(own / "loading") as station:
                station.run("load_demo")
            station.folder.rename(folder)
    return folder


@pytest.fixture(scope="module")
def station(tmp_path_factory, request):
    """One server with the demo for each test file. Its tests keep to different programs."""
    with Station(tmp_path_factory.mktemp("station")) as station:
        if station.environment["ARCHIVE_DATABASE_URL"]:
            station.run("load_demo")
        else:
            demo = request.getfixturevalue("demo_folder")
            shutil.copytree(demo, station.folder, dirs_exist_ok=True)
        station.serve(ARCHIVE_LANGUAGE="zh-hans")
        yield station


def _find_chromium(playwright):
    own_build = playwright.chromium.executable_path
    for name in ("chromium", "chromium-browser", "google-chrome", own_build):
        path = shutil.which(name)
        if path:
            return Path(path)
    return lacking("Chromium")


@pytest.fixture(scope="module")
def chromium():
    """One browser for each test file, since starting it takes seconds."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=_find_chromium(playwright))
        yield browser
        browser.close()


@pytest.fixture
def log_in(station, chromium):
    """Give a function that logs a user in, in a window of their own, and returns its page.

    Every question that a page asks is confirmed. A script error, or an error page, fails the test.
    """
    faults = []

    def note_error_page(response):
        if response.status not in _EXPECTED_STATUSES:
            faults.append(response.url)

    def log_in(name, password):
        window = chromium.new_context(locale="zh-CN", viewport=_SCREEN, base_url=station.address)
        page = window.new_page()
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("response", note_error_page)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto("/")
        page.get_by_label("用户名").fill(name)
        page.get_by_label("密码").fill(password)
        page.get_by_role("button", name="登录").click()
        return page

    yield log_in
    for window in chromium.contexts:
        window.close()
    assert faults == []


@pytest.fixture
def page(station, log_in):
    """The home page, for the user whom the server announced when it started."""
    return log_in(station.announced["user"], station.announced["password"])
