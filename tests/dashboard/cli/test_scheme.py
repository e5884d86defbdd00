"""The flags of a national scheme, and of a second table."""

import csv
import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from solver import read_carry_over

REGISTER = """id,x,y,Land,town,t,takes,year
a,0,0,N,k,1.125,cold other,2025
b,1,0,N,l,3,cold other,2025
c,2,0,S,m,2,cold,2025
d,3,0,S,m,-,other,2025
e,4,0,S,n,2,cold other,2025
a,9,9,N,k,7,cold,2024
"""
READING = (
    "register.csv --where year=2025 --amount cold=t --collects other=takes:other "
    "--column region=Land"
)
SCHEME = f"{READING} --shares shares.csv --tau 50% --sigma 5 --rho 20%"


@pytest.fixture(autouse=True)
def register(dispersa):
    Path("register.csv").write_text(REGISTER)


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def test_a_year_is_planned_and_its_balance_opens_the_next(dispersa):
    first = dispersa(
        f"solve {SCHEME} --leeway 1 --out plan.csv --balance owed.csv --territories land.geojson"
    )
    assert first.exit_code == 0
    assert (
        "of cold at 4 points; 4 users of other at 4 points; 2 regions, at ρ = 20%" in first.stdout
    )
    plan = rows_of(Path("plan.csv").read_text("utf-8-sig"))
    assert [row["id"] for row in plan if not row["company_cold"]] == ["d"]
    assert [row["id"] for row in plan if not row["company_other"]] == ["c"]
    owed = 8.125 / 2 - sum(float(row["t"]) for row in plan if row["company_cold"] == "Alba")
    assert read_carry_over("owed.csv").amounts[0].tolist() == [owed, -owed]
    features = json.loads(Path("land.geojson").read_text())["features"]
    assert (
        len({(one["properties"]["product"], one["properties"]["company"]) for one in features}) == 4
    )

    again = "--leeway 9 --plan plan.csv --carry-over owed.csv --balance 2.csv --summary s.json"
    assert dispersa(f"check {SCHEME} {again}").exit_code == 0
    assert read_carry_over("2.csv").amounts[0].tolist() == [2 * owed, -2 * owed]
    summary = json.loads(Path("s.json").read_text())
    assert summary["products"]["cold"]["carry_over"] == {"Alba": owed, "Brio": -owed}


def test_a_carry_over_is_reported_with_what_it_was_added_to(dispersa):
    Path("owed.csv").write_text("company,cold\nAlba,1\nBrio,-1\n")
    run = dispersa("solve points.csv --shares shares.csv --tau 50% --carry-over owed.csv")
    assert "Balanced: 60 users of cold at 6 points" in run.stdout


def test_the_workbook_s_summary_speaks_of_amounts_and_sites(dispersa):
    dispersa(f"solve {SCHEME} --leeway 9 --merge-by town --out plan.xlsx")
    summary = dict(load_workbook("plan.xlsx")["Summary"].values)
    assert summary["Amounts tolerance (τ)"] == "50%"
    assert summary["Balanced for cold"].endswith("at 4 sites")


def test_inspect_shows_the_further_columns_as_understood(dispersa):
    run = dispersa(f"inspect {READING}")
    rows = rows_of(run.stdout)
    assert [(row["region"], row["collects_other"]) for row in rows[1:3]] == [
        ("N", "true"),
        ("S", "false"),
    ]
    (amounts,) = (header for header in rows[0] if header.endswith("_cold"))
    assert [row[amounts] for row in rows] == ["1.1250", "3", "2", "", "2"]
    assert "in 2 regions" in run.stderr
    assert "Read 4 sites" in dispersa(f"inspect {READING} --merge-by town").stderr


@pytest.mark.parametrize(("vary", "values"), [("leeway", ["0.0", "1.5"]), ("rho", ["0.1", "1.0"])])
def test_a_sweep_varies_the_further_tolerances(dispersa, vary, values):
    run = dispersa(f"sweep {SCHEME} --vary {vary} --values {','.join(values)}")
    assert [row[vary] for row in rows_of(run.stdout)] == values


def test_users_come_from_a_second_table(dispersa):
    Path("towns.csv").write_text("code,x,y,people\nk,0,1,5\nl,1,1,6\nm,2,1,7\nn,4,9,8\n")
    only = "inspect register.csv --where year=2025"
    joined = dispersa(f"{only} --join towns.csv --on town=code --column users=people")
    assert [row["users"] for row in rows_of(joined.stdout)][:2] == ["5", "6"]
    run = dispersa(
        f"{only} --population towns.csv --population-within 2 --population-column users=4"
    )
    assert [row["users"] for row in rows_of(run.stdout)] == ["5", "6", "7", "0", "0"]
    assert "18 estimated users" in run.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--amount cold", "PRODUCT=HEADER"),
        ("--amount cold=x", "names cold more than once"),
        ("--amount warm=t", "names the product warm"),
        ("--column region=none", "needs a column of regions"),
        ("--population-within 5", "--population-within needs --population"),
        ("--population points.csv --out points.csv", "overwrite an input"),
        ("--carry-over points.csv --balance points.csv", "overwrite an input"),
        ("--territories land.shp", ".geojson"),
    ],
)
def test_bad_flags_are_refused_with_their_cause(dispersa, flags, message):
    run = dispersa(f"solve {SCHEME} {flags}")
    assert (run.exit_code, message in run.stderr) == (2, True)
