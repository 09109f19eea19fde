"""The manual's pictures can all be retaken from the demo."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.needs import lacking

pytestmark = pytest.mark.once

ROOT = Path(__file__).resolve().parents[2]
IMAGES = ROOT / "docs/images"
PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"


@pytest.fixture
def has_chromium():
    with sync_playwright() as playwright:
        own_browser = playwright.chromium.executable_path
    names = ("chromium", "chromium-browser", "google-chrome", own_browser)
    if not any(shutil.which(name) for name in names):
        lacking("Chromium")


def pictures_in_the_manual():
    """The path of every picture that a Markdown page shows."""
    pictures = set()
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for target in re.findall(r"!\[[^\]]*\]\(([^)]+)\)", page.read_text(encoding="utf-8")):
            pictures.add((page.parent / target).resolve())
    return pictures


def test_the_images_folder_holds_exactly_the_pictures_that_the_manual_shows():
    assert set(IMAGES.glob("*.png")) == pictures_in_the_manual()


def test_the_script_retakes_every_picture_and_leaves_the_callers_catalog_alone(
    has_chromium, demo_folder, tmp_path, monkeypatch
):
    catalog, folder = tmp_path / "catalog", tmp_path / "pictures"
    monkeypatch.setenv("ARCHIVE_DATA_DIR", str(catalog))

    # On PostgreSQL the folder holds no catalog.
    loaded = ["--loaded", demo_folder] if (demo_folder / "catalog.sqlite3").exists() else []
    subprocess.run([sys.executable, ROOT / "scripts/screenshots.py", folder, *loaded], check=True)

    taken = {path.name for path in folder.iterdir() if path.read_bytes().startswith(PNG_SIGNATURE)}
    assert taken == {path.name for path in pictures_in_the_manual()}
    assert not catalog.exists()
