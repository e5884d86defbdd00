import json

import pytest
from playwright.sync_api import expect

from tests.browser.driver import Server

TAU = "Users tolerance (τ) in percent"


def veil(tab):
    app = tab.page.get_by_test_id("stApp")
    return app.evaluate("app => getComputedStyle(app, '::after').content")


def test_work_outlives_a_killed_server_for_its_own_browser_until_it_is_deleted(open_tab):
    with Server() as server:
        tab = open_tab(server.url)
        tab.enter(TAU, "7,5")
        expect(tab.field(TAU)).to_have_value("7.5")
        tab.settle()
        headline, address = tab.headline.inner_text(), tab.page.url
        tab.page.wait_for_timeout(2000)
        assert veil(tab) == "none"

        server.kill()
        app = tab.page.get_by_test_id("stApp")
        expect(app).not_to_have_attribute("data-test-connection-state", "CONNECTED")
        assert "Dispersa is not running" in veil(tab)
        damaged = server.data / "work" / f"{'0' * 24}.json"
        damaged.write_bytes(next(server.data.glob("work/*.json")).read_bytes()[:500])
        server.start()
        expect(app).to_have_attribute("data-test-connection-state", "CONNECTED")
        tab.page.reload()
        expect(tab.headline).to_have_text(headline)
        expect(tab.field(TAU)).to_have_value("7.5")
        assert tab.page.url == address

        stranger = open_tab(server.url)
        expect(stranger.notice).to_be_hidden()
        stranger.page.goto(f"{server.url}/?work={damaged.stem}")
        expect(stranger.notice).to_contain_text("damaged")

        tab.page.goto(server.url)
        tab.click("Continue that work")
        expect(tab.field(TAU)).to_have_value("7.5")
        tab.click("Workspace")
        tab.click("Delete this work")
        expect(tab.notice).to_contain_text("deleted")
        assert list(server.data.glob("work/*")) == [damaged]

        # An idle page hears that saving has failed, and works on.
        damaged.unlink()
        damaged.parent.rmdir()
        damaged.parent.touch()
        tab.page.keyboard.press("Escape")
        tab.enter(TAU, 8)
        expect(tab.page.get_by_text("Your changes are not being saved")).to_be_visible()
        tab.solve()
        assert "Traceback" not in server.log()


@pytest.mark.long
def test_a_saved_file_opens_in_another_browser_and_a_newer_one_is_refused(open_tab, tmp_path):
    tab, other = open_tab(), open_tab()
    tab.enter(TAU, "2,5")
    expect(tab.field(TAU)).to_have_value("2.5")
    saved = tab.download("Save workspace", tmp_path, menu="Workspace")
    other.open_workspace(saved)
    expect(other.field(TAU)).to_have_value("2.5")

    saved.write_text(json.dumps({**json.loads(saved.read_bytes()), "version": 99}))
    other.click("Workspace")
    other.upload("Open a saved workspace", saved)
    expect(other.notice).to_contain_text("newer")


def test_a_cell_reads_a_decimal_comma_typed_or_pasted(tab):
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    table, keyboard = tab.page.locator(".st-key-controls .stDataFrame"), tab.page.keyboard
    fault = tab.page.locator(".st-key-controls .callout")

    def type_share(text):
        tab.settle()
        table.click(position={"x": 190, "y": 50})
        expect(table.locator("td[aria-selected=true]")).to_have_count(1)
        keyboard.press("Enter")
        tab.page.locator("#portal textarea").fill(text)
        keyboard.press("Enter")

    type_share("2,5")  # in place of 31
    expect(fault).to_contain_text("add up to 71.5%")
    tab.page.evaluate("navigator.clipboard.writeText('60,5')")
    keyboard.press("Control+V")  # in the next row, in place of 21
    expect(fault).to_contain_text("add up to 111%")
    type_share("2,5,1")
    expect(tab.page.get_by_test_id("stToast")).to_contain_text("2,5,1 is not a number")
    expect(fault).to_contain_text("add up to 111%")
