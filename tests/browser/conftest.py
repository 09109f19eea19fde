import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.needs import lacking
from tests.stations import Station

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def station(tmp_path_factory):
    """One server with the demo for each test file. Its tests keep to different programs."""
    with Station(tmp_path_factory.mktemp("station")) as station:
        station.run("load_demo")
        station.serve(ARCHIVE_LANGUAGE="zh-hans")
        yield station


@pytest.fixture
def log_in(station):
    """Opens Chromium as a user. A script error, or an error page, fails the test."""
    faults = []
    with sync_playwright() as playwright:
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        path = next(filter(None, map(shutil.which, names)), None) or lacking("Chromium")
        browser = playwright.chromium.launch(executable_path=Path(path))

        def log_in(name, password):
            size = {"width": 1366, "height": 768}
            page = browser.new_context(
                locale="zh-CN", viewport=size, base_url=station.address
            ).new_page()
            page.on("pageerror", lambda error: faults.append(error.message))
            page.on(
                "response",
                lambda r: r.status not in (200, 204, 206, 302, 304, 429) and faults.append(r.url),
            )
            page.on("dialog", lambda dialog: dialog.accept())
            page.goto("/")
            page.get_by_label("用户名").fill(name)
            page.get_by_label("密码").fill(password)
            page.get_by_role("button", name="登录").click()
            return page

        yield log_in
        browser.close()
    assert faults == []


@pytest.fixture
def page(station, log_in):
    return log_in(station.announced["user"], station.announced["password"])
