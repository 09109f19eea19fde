import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.needs import lacking

expect.set_options(timeout=30_000)


@pytest.fixture
def page(station):
    """Chromium, logged in to a new server as its administrator. A script error fails the test."""
    station.serve(ARCHIVE_LANGUAGE="zh-hans")
    with sync_playwright() as playwright:
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        path = next(filter(None, map(shutil.which, names)), None) or lacking("Chromium")
        browser = playwright.chromium.launch(executable_path=Path(path))
        page = browser.new_context(
            locale="zh-CN", viewport={"width": 1366, "height": 768}
        ).new_page()
        faults = []
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("response", lambda r: r.status >= 400 and faults.append(f"{r.status} {r.url}"))
        page.goto(station.address)
        page.get_by_label("用户名").fill(station.announced["user"])
        page.get_by_label("密码").fill(station.announced["password"])
        page.get_by_role("button", name="登录").click()
        yield page
        browser.close()
    assert faults == []
