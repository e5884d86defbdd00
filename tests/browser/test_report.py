"""The report, opened from a file with the network cut off."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from dashboard.views import palette
from dashboard.views.report import report_html
from solver.inputs.points import Points
from solver.inputs.shares import Shares
from solver.model.problem import Problem
from tests.dashboard.views.cases import ALTERNATING, HOSTILE, LINE, dealt, hostile, solved

COLOUR_BESIDE = """([point, east]) => {
    const canvas = document.querySelector(".leaflet-points-pane canvas");
    const [box, pixel] = [canvas.getBoundingClientRect(), dispersaMap.pixelOf(point)];
    const spot = [pixel.x + east - box.left, pixel.y - box.top];
    const [red, green, blue] = canvas.getContext("2d").getImageData(...spot, 1, 1).data;
    return "#" + ((1 << 24) | (red << 16) | (green << 8) | blue).toString(16).slice(1);
}"""

CLIPPED_LABELS = """() => [...document.querySelectorAll(".chart text")].filter((text) => {
    const [own, room] = [text, text.closest(".chart")].map((node) => node.getBoundingClientRect());
    const spill = [room.left - own.left, own.right - room.right, room.top - own.top,
                   own.bottom - room.bottom];
    return own.width && Math.max(...spill) > 1;
}).map((text) => text.textContent)"""


@pytest.fixture
def open_report(browser, tmp_path):
    context = browser.new_context(offline=True, viewport={"width": 1000, "height": 1000})
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith("http") and faults.append(request))

    def open_for(result):
        file = tmp_path / "report.html"
        file.write_bytes(report_html(result))
        page.goto(file.as_uri())
        expect(page.locator(".dispersa-map")).to_have_attribute("data-draws", "1")
        return page

    yield open_for
    context.close()
    assert faults == []


def pixel_of(page, point):
    return page.evaluate("point => dispersaMap.pixelOf(point)", point)


def colours_at(page, point):
    return [page.evaluate(COLOUR_BESIDE, [point, east]) for east in (-3, 3)]


def test_the_map_shows_each_company_split_points_and_one_product_or_company(open_report):
    page = open_report(solved([*ALTERNATING[:4], [0, 1], [1, 0]]))
    first, second = palette.colour(0), palette.colour(1)
    assert [colours_at(page, point) for point in (2, 3, 4)] == [
        [first, first],
        [second, second],
        [first, second],
    ]

    page.get_by_label("Product on the map").select_option("other")
    assert colours_at(page, 4) == [second, second]

    page.get_by_role("button", name="B", exact=True).press("Enter")
    expect(page.get_by_role("button", name="B", exact=True, pressed=True)).to_be_focused()
    assert first not in colours_at(page, 2)
    assert colours_at(page, 3) == [second, second]


def test_the_closest_pair_is_labelled_and_zoomed_to_across_the_antimeridian(open_report):
    longitudes = [177, 178, 179.99, -178, -179.99, -177]
    points = Points.at([(-17, lon) for lon in longitudes], geographic=True)
    page = open_report(solved(ALTERNATING, Problem(points, LINE.shares)))
    assert sorted(range(6), key=lambda point: pixel_of(page, point)["x"]) == [0, 1, 2, 4, 3, 5]
    expect(page.locator(".scale-bar")).to_have_text("100 km")
    expect(page.get_by_label("Street map")).to_have_count(0)

    page.get_by_text("2.13 km", exact=True).and_(page.locator("button")).click()
    expect(page.locator(".scale-bar")).to_have_text("500 m")
    assert pixel_of(page, 4)["x"] - pixel_of(page, 2)["x"] > 200


def test_names_stay_text_in_legend_tooltip_and_charts(open_report):
    page = open_report(hostile())
    expect(page.locator(".dispersa-map .legend .name")).to_have_text(list(HOSTILE))
    expect(page.get_by_label("Product on the map").locator("option")).to_have_text(
        ["All products", *HOSTILE[:2]]
    )
    page.locator(".dispersa-map").scroll_into_view_if_needed()
    for point, name in enumerate(HOSTILE):
        page.mouse.move(**pixel_of(page, point))
        expect(page.locator(".card strong")).to_have_text(name)
    labels = page.locator('[data-chart="users"] .ytick').all_text_contents()
    assert [label.replace(" ", "")[:-1] for label in labels] == [
        name.replace(" ", "") for name in HOSTILE
    ]
    assert page.locator("main img, main b").count() == 0
    assert page.evaluate("window.hacked") is None


def test_no_label_is_clipped_with_thirty_long_names_and_eight_products(open_report):
    result = dealt(400, 30, products=8, quality=False)
    shares = Shares(
        tuple(f"Gemeinsames Rücknahmesystem für Elektroaltgeräte Nr. {k} GmbH" for k in range(30)),
        tuple(f"Temperature exchange equipment {product}" for product in range(8)),
        result.problem.shares.fractions,
    )
    page = open_report(solved(result.plan.companies, replace(result.problem, shares=shares)))
    expect(page.locator('[data-chart="closest pairs"] .ytick')).to_have_count(30)
    assert page.evaluate(CLIPPED_LABELS) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 1000


def test_without_a_plan_the_points_are_still_shown(open_report):
    page = open_report(solved(None, reasons=("Nothing fits.",)))
    expect(page.locator(".dispersa-map")).to_have_attribute("data-state", "points")
    assert colours_at(page, 5) == ["#8b9ba1"] * 2
