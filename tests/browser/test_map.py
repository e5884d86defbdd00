"""The map inside the dashboard."""

import pytest
from playwright.sync_api import expect

from solver.workbench import Workspace, save_workspace
from tests.dashboard.views.cases import HOSTILE, hostile

RECOLOUR = """(times) => {
    const { result, marks } = dispersaMap;
    for (let time = 0; time < times; time++) dispersaMap.show(structuredClone(result), marks, {});
    const layers = [];
    dispersaMap.map.eachLayer((layer) => layers.push(layer));
    return [layers.length, document.querySelectorAll("*").length];
}"""


def test_names_stay_text_and_recolouring_leaves_nothing_behind(tab, tmp_path):
    result = hostile()
    save_workspace(Workspace(result.problem).with_result(result), tmp_path / "work.json")
    tab.open_workspace(tmp_path / "work.json")

    expect(tab.map.locator(".legend .name")).to_have_text(list(HOSTILE))
    for point, name in enumerate(HOSTILE):
        pixel = tab.pixel_of(point)
        tab.map.hover(position={"x": pixel["x"], "y": pixel["y"]})
        expect(tab.map.locator(".card strong")).to_have_text(name)
    tab.open_panel("Regions").get_by_role("button", name=HOSTILE[0], exact=True).click()
    expect(tab.map.get_by_label("Show all regions")).to_contain_text(HOSTILE[0])
    page = tab.open_panel("Company")
    tab.choose("Company on show", HOSTILE[1])
    expect(tab.map.locator(".legend [aria-pressed=true] .name")).to_have_text(HOSTILE[1])
    expect(page.locator(".account")).to_contain_text("2 points in 2 regions")
    assert tab.map.locator("img, b").count() == page.locator(".stHtml :is(img, b)").count() == 0
    assert [frame.evaluate("window.hacked") for frame in tab.page.frames] == [None, None]

    assert tab.map_frame().evaluate(RECOLOUR, 1) == tab.map_frame().evaluate(RECOLOUR, 100)

    long_name = "Municipal recycling centre of the district of Eastfield"
    assert (
        tab.map_frame().evaluate("name => shortName(name)", long_name) == "Municipal…of Eastfield"
    )


@pytest.mark.long
def test_the_map_says_that_it_is_coming_and_gets_its_shapes_only_once(tab):
    saying = "frame => getComputedStyle(frame, '::after').content"
    frame, held, received = tab.page.locator(".st-key-map-frame"), [], []
    tab.page.on("websocket", lambda ws: ws.on("framereceived", lambda sent: received.append(sent)))
    tab.context.route("**/map_view.js", lambda route: held.append(route))
    with tab.page.expect_request("**/map_view.js"):
        tab.page.reload()
    assert frame.evaluate(saying) == '"Drawing the map…"'
    held[0].continue_()
    expect(tab.map).to_have_attribute("data-view", "areas")
    assert frame.evaluate(saying) == "none"
    assert any(b'data-parcel="areas' in message for message in received)

    received.clear()
    tab.page.get_by_text("Search settings").click()
    tab.enter("Seed", 7)
    tab.solve()
    assert any(b"showOnMap" in message for message in received)
    assert not any(b"data-parcel" in message for message in received)


@pytest.mark.long
def test_the_view_outlasts_a_reload_and_tiles_load_only_on_request(tab):
    fitted = tab.pixel_of(0)
    tab.map.get_by_label("Zoom in").click()
    zoomed = tab.resting_view(unlike=fitted)
    tab.page.reload()
    tab.settle()
    tab.draws()
    assert tab.pixel_of(0) == pytest.approx(zoomed, abs=2)

    assert tab.outside_requests == []
    tab.context.route("https://tile.openstreetmap.org/**", lambda route: route.abort())
    tab.map.get_by_label("Street map").check()
    expect(tab.map.locator(".notes")).to_contain_text("The street map could not be loaded")
    tab.map.get_by_label("Street map").uncheck()
    expect(tab.map.locator(".notes")).to_be_empty()
