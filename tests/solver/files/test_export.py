import codecs
import csv
import io
import json
import os
from dataclasses import replace

import geopandas
import numpy as np
import openpyxl
import pytest

from solver import (
    InputError,
    Plan,
    Problem,
    Result,
    Shares,
    evaluate,
    merge_sites,
    read_plan,
    read_points,
    write_plan,
)
from solver.files import (
    PLAN_FORMATS,
    POINTS_TEMPLATE,
    Upload,
    plan_csv,
    plan_geojson,
    plan_xlsx,
    points_csv,
    summary_json,
    table_csv,
    write_whole,
)
from solver.model.balances import balances
from tests.solver.files.register import points_of

POINTS = """id,name,lat,lon,users,quality,company_name
007,=1+1,52.0,13.0,30,good,Süd
P2,<r>x</r>,52.0001,13.0,10,good,
P3,{{7*7}},53.0,13.0,40,good,"@a, b"
"""
FAIR, UNFAIR = [[0, 0], [0, 0], [1, 1]], [[0, 0], [0, 1], [0, 1]]


def result_of(companies, points=None, names=("Äcme", "B")):
    shares = Shares(names, ("cold", "other"), np.full((2, 2), 0.5))
    problem = Problem(points or points_of(POINTS), shares, tau=0.1, beta=1, sigma=0)
    return Result(problem, evaluate(problem, Plan(np.array(companies))))


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def test_the_plan_csv_has_the_points_columns_then_the_companies():
    data = plan_csv(result_of(FAIR))
    assert data.startswith(codecs.BOM_UTF8)
    header, first, *_ = rows_of(data)
    assert ",".join(header) == (
        "id,name,lat,lon,users,quality,original_company_name,company_cold,company_other,split"
    )
    assert ",".join(first) == "007,'=1+1,52.0,13.0,30,good,Süd,Äcme,Äcme,false"


def test_text_never_runs_as_a_formula_and_numbers_stay_numbers():
    row = ["=A1", "+1 2", "-x", "@b", "\tc", "-3.5", -3.5, None, float("inf"), np.True_]
    expected = ["'=A1", "'+1 2", "'-x", "'@b", "'\tc", "-3.5", "-3.5", "", "", "true"]
    assert rows_of(table_csv(["=h"], [row])) == [["'=h"], expected]


def test_the_workbook_has_a_summary_balances_and_a_sheet_for_each_company():
    result = result_of(FAIR, names=("plan", "'A/B: a name far too long for any sheet"))
    book = openpyxl.load_workbook(io.BytesIO(plan_xlsx(result)))
    assert book.sheetnames == [
        *("Summary", "Plan", "Users balance", "Quality balance"),
        *("plan (2)", "A B  a name far too long for a"),
    ]
    assert [cell.value for cell in book["plan (2)"]["A"]] == ["id", "007", "P2"]
    names = [(cell.value, cell.data_type) for cell in book["Plan"]["B"][1:]]
    assert names == [("=1+1", "s"), ("<r>x</r>", "s"), ("{{7*7}}", "s")]
    balance = [cell.value for cell in book["Users balance"][2]]
    assert balance == ["cold", "users", "plan", 0.5, 40, 36, 44, 40, 0, "kept"]


@pytest.mark.parametrize("extension", PLAN_FORMATS)
def test_a_plan_that_breaks_rules_is_marked_in_every_format(tmp_path, extension):
    result, path = result_of(UNFAIR), tmp_path / f"plan{extension}"
    write_plan(result, path)
    columns = read_points(path).extra
    assert set(columns["plan_status"]) == {"NOT FEASIBLE (violated)"}
    assert len(result.violations) == 5
    assert all(sentence in columns["plan_broken_rules"][0] for sentence in result.violations)
    assert read_plan(path).companies == (("Äcme", "Äcme"), ("Äcme", "B"), ("Äcme", "B"))


def test_balances_against_hand_worked_values():
    users = [b for b in balances(result_of(UNFAIR)) if b.measure == "users"]
    assert [(b.held, b.deviation, b.within) for b in users] == [
        *((80, 1, False), (0, -1, False)),
        *((30, -0.25, False), (50, 0.25, False)),
    ]


@pytest.mark.parametrize("extension", PLAN_FORMATS)
def test_merged_points_each_keep_a_row_that_names_their_site(tmp_path, extension):
    result = result_of([[0, 0], [1, 1]], merge_sites(points_of(POINTS), 0.05))
    write_plan(result, path := tmp_path / f"plan{extension}")
    points = read_points(path)
    assert (points.ids, points.users.tolist()) == (("007", "P2", "P3"), [30, 10, 40])
    assert points.extra["site"] == ("007", "007", "P3")
    again = replace(result.problem, previous=read_plan(path))
    assert again.matching.companies.tolist() == [[0, 0], [1, 1]]


def test_a_gis_opens_the_geojson_and_the_frame_reads_back():
    result = result_of(FAIR)
    for frame in geopandas.read_file(io.BytesIO(plan_geojson(result))), result.to_geodataframe():
        assert frame.crs.to_epsg() == 4326
        assert (frame.geometry[2].x, frame.geometry[2].y, frame.company_cold[2]) == (13, 53, "B")
        assert read_points(frame).ids == ("007", "P2", "P3")


def test_a_point_moved_in_a_gis_is_read_where_it_now_is():
    collection = json.loads(plan_geojson(result_of(FAIR)))
    collection["features"][0]["geometry"]["coordinates"] = [14, 51]
    assert points_of(json.dumps(collection)).coords[0].tolist() == [51, 14]


def test_the_summary_has_null_for_what_is_unlimited_or_absent():
    figures = json.loads(summary_json(result_of(FAIR)))
    assert figures["dispersion"] == pytest.approx(0.01112, rel=1e-3)  # a ten-thousandth of a degree
    assert (figures["status"], figures["split_points"], figures["tau"]) == ("feasible", 0, 0.1)
    assert figures["upper_bound"] is figures["changed_points"] is figures["seed"] is None


def test_without_a_plan_there_is_a_summary_and_no_export():
    result = Result(result_of(FAIR).problem, None, reasons=("Too few points.",))
    figures = json.loads(summary_json(result))
    assert (figures["status"], figures["dispersion"]) == ("infeasible", None)
    assert figures["reasons"] == ["Too few points."]
    with pytest.raises(InputError, match="no plan to export"):
        plan_csv(result)


def test_the_points_template_is_a_clean_file():
    points = read_points(Upload("points.csv", POINTS_TEMPLATE))
    assert points.notes == ()
    assert codecs.BOM_UTF8 + points_csv(points) == POINTS_TEMPLATE


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    write_whole(path := tmp_path / "plan.csv", b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_whole(path, b"new")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


def test_an_unknown_extension_names_the_known_ones(tmp_path):
    with pytest.raises(InputError, match=r"\.csv, \.xlsx and \.geojson"):
        write_plan(result_of(FAIR), tmp_path / "plan.pdf")
