import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Server, Tab, launch_chromium


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running
        assert "Traceback" not in running.log()


@pytest.fixture
def open_tab(browser, server):
    """Each tab must end with no error on the page and no request to the outside."""
    tabs = []

    def open_at(url=None):
        tabs.append(Tab(browser, url or server.url))
        return tabs[-1]

    yield open_at
    faults = [
        (tab.outside_requests, tab.page.get_by_test_id("stException").all_inner_texts())
        for tab in tabs
    ]
    for tab in tabs:
        tab.close()
    assert faults == [([], [])] * len(tabs)


@pytest.fixture
def tab(open_tab):
    return open_tab()
