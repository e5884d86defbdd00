from dataclasses import replace
from io import BytesIO

import pandas as pd
import pytest
from openpyxl import Workbook

from dashboard.app.inputs import reading
from dashboard.app.parts import shares_table
from dashboard.app.parts.tables import with_edits
from dashboard.app.state.drafts.shares import SharesDraft
from sample_data import SAMPLES
from solver import Lock, Shares
from solver.workbench import Workspace

SHARES = Shares(("A", "B"), ("cold", "other"), [[0.6, 0.4], [0.3, 0.7]])


def test_a_tables_edits_are_applied_by_the_rows_first_positions():
    frame = pd.DataFrame({"name": ["a", "b", "c"], "share": [1.0, 2.0, 3.0]})
    edits = {"edited_rows": {2: {"share": 9}}, "deleted_rows": [0], "added_rows": [{"name": "d"}]}
    assert with_edits(frame, edits, {}).fillna(0).to_numpy().tolist() == [
        ["b", 2],
        ["c", 9],
        ["d", 0],
    ]


@pytest.mark.parametrize(
    ("products", "of_a"),
    [(["other"], [30]), (["cold", "lamps"], [60, 30]), (["other", "cold", "lamps"], [30, 60, 60])],
)
def test_products_keep_their_shares_when_removed_renamed_or_added(products, of_a):
    assert SharesDraft.of(SHARES).with_products(products).percentages[:, 0].tolist() == of_a


def test_shares_that_do_not_add_up_hold_back_solve_until_they_are_scaled(page):
    before = page.desk.problem.shares
    draft = SharesDraft.of(before)
    draft.percentages[0, 0] += 25
    shares_table.take_draft(page.desk, draft)
    page.run()
    assert "add up to 125%" in page.text
    assert page.widget("button", "Solve").disabled

    page.click("Scale to 100%")
    assert page.desk.problem.shares.fractions[0, 1] == pytest.approx(before.fractions[0, 1] / 1.25)
    assert not page.widget("button", "Solve").disabled


def test_an_uploaded_total_is_scaled_on_request_and_a_lost_lock_is_reported(page):
    problem = page.desk.problem
    page.desk.apply(Workspace.lock, Lock(problem.points.ids[0], problem.shares.companies[0]))
    page.click("Upload or edit")
    page.upload("Shares file", "company,all\nA,60\nB,20\n")
    assert page.desk.problem.shares is problem.shares

    page.click("Scale to 100%")
    page.click("Continue")  # nobody has taken the locked company's place
    assert page.desk.problem.shares.fractions.tolist() == [pytest.approx([0.75, 0.25])]
    assert "Removed 1 lock" in page.text


def test_positions_in_metres_wait_for_their_crs(page):
    page.click("Upload points")
    page.upload("Points file", "name,geom\na,POINT (2600000 1200000)\nb,POINT (2601000 1200000)\n")
    assert page.widget("button", "Use these points").disabled
    assert "--" not in page.text.split("Your points")[1]

    page.set("text_input", "Coordinate system (CRS)", "EPSG:2056")
    page.click("Use these points")
    bern = [46.951, 7.439]
    assert page.desk.problem.points.coords[0].tolist() == pytest.approx(bern, abs=1e-3)


def test_another_sheet_of_a_shares_workbook_is_chosen_scaled_and_taken_back(page):
    workbook, saved = Workbook(), BytesIO()
    for year, rows in {"2025": [("A", 60), ("B", 40)], "2026": [("A", 10), ("C", 30)]}.items():
        sheet = workbook.create_sheet(year)
        for row in [("company", "share"), *rows]:
            sheet.append(row)
    workbook.save(saved)
    page.click("Upload or edit")
    page.upload("Shares file", saved.getvalue(), "shares.xlsx")
    assert page.desk.problem.shares.companies == ("A", "B")

    page.set("selectbox", "Read another sheet", "2026")
    page.click("Scale to 100%")
    assert 'from the sheet "2026"' in page.text
    assert page.desk.problem.shares.fractions.tolist() == [pytest.approx([0.25, 0.75])]
    page.click("Take this back")
    assert page.desk.problem.shares.companies == ("A", "B")

    page.upload("Shares file", "company,share\nD,50\nE,50\n")
    assert "Read another sheet" not in [box.label for box in page.app.selectbox]


def test_a_file_that_is_no_table_leaves_the_points_as_they_were(page):
    before = page.desk.problem
    page.click("Upload points")
    page.upload("Points file", b"PK\x03\x04 cut short", "points.xlsx")
    assert page.desk.notice.tone == "bad"
    assert (page.desk.points_draft, page.desk.problem) == (None, before)


def test_a_crowded_address_is_pointed_out_merged_and_unmerged(page):
    rows = [f"48.1,{11 + max(row - 9, 0) / 100}" for row in range(30)]
    page.load_points("\n".join(["lat,lon", *rows]))
    assert "more points than there are companies" in page.text

    page.click("Merge into sites")
    assert len(page.desk.problem.points) == 21
    assert "more points than there are companies" not in page.text
    page.open_panel("Points")
    page.click("Undo the merge")
    assert len(page.desk.problem.points) == 30


def test_only_own_data_is_offered_back_when_a_sample_replaces_it(page):
    page.set("selectbox", "Sample", SAMPLES[1].title)
    assert page.desk.notice is None
    page.load_points("x,y\n1,1\n2,2\n")
    own = page.desk.problem
    page.set("selectbox", "Sample", SAMPLES[0].title)
    page.open_panel("Points")
    page.click("Take this back")
    assert page.desk.problem is own


def test_a_control_that_loads_late_still_starts_at_the_desks_value(page):
    page.desk.change_problem(sigma=7)
    page.set("selectbox", "Method", "paper")
    page.run()
    assert page.widget("text_input", "Split points allowed (σ)").proto.default == "7"
    assert page.widget("selectbox", "Method").proto.default == 1


def test_own_quality_labels_are_asked_about_and_then_read(page):
    page.click("Upload points")
    page.upload("Points file", "x,y,quality\n1,1,Tiptop\n2,2,Meh\n")
    assert "Choose a grade for each label" in page.text

    grades = {"Tiptop": "good", "Meh": "bad"}
    reading.revise(page.desk, replace(page.desk.points_draft, quality_labels=grades))
    page.run()
    page.click("Use these points")
    assert page.desk.problem.points.quality.tolist() == [1, 3]


def test_a_table_that_grows_with_its_edits_still_shows_them(page):
    page.open_panel("Edit and lock")
    problem, editing = page.desk.problem, page.app.session_state["locks"]
    page.desk.apply(Workspace.lock, Lock(problem.points.ids[0], problem.shares.companies[0]))
    editing.source = page.desk.problem.locks  # as after an edit in the table itself
    page.run()
    assert page.app.session_state["locks"].frame["name"].tolist() == ["Berlin"]
