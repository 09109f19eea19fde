"""Steps that many tasks in the browser share."""

from playwright.sync_api import expect


def search(page, words):
    """Search from the home page, and wait for the results."""
    page.goto("/")
    page.get_by_role("searchbox").fill(words)
    page.keyboard.press("Enter")
    expect(page.locator("#count")).to_be_visible()


def open_program(page, title, *tabs):
    """Open the first program that a search for the title finds, and follow these tabs in turn."""
    search(page, title)
    page.locator("article h2 a").first.click()
    open_tabs(page, *tabs)


def open_tabs(page, *tabs):
    """Click each of a program's tabs in turn. A later one may be a page of the one before."""
    for tab in tabs:
        page.locator(".tabs").get_by_role("link", name=tab).last.click()
        page.wait_for_load_state()


def press(page, name):
    """Click the button with exactly this name."""
    page.get_by_role("button", name=name, exact=True).click()
