import csv
from pathlib import Path

import pytest

SWEEP = "sweep points.csv --shares shares.csv"


@pytest.fixture
def uneven(dispersa):
    """Three points each miss the smaller share by 19.05%."""
    Path("shares.csv").write_text("company,cold\nAlba,58\nBrio,42\n")
    return dispersa


def test_a_sweep_prints_one_row_for_each_value(uneven):
    run = uneven(f"{SWEEP} --vary tau --values 0.19,20%")

    rows = list(csv.DictReader(run.stdout.splitlines()))
    assert run.exit_code == 0
    assert [(row["tau"], row["status"]) for row in rows] == [
        ("0.19", "infeasible"),
        ("0.2", "optimal"),
    ]
    assert float(rows[1]["dispersion"]) == 2


def test_a_sweep_without_any_plan_is_still_written(uneven):
    run = uneven(f"{SWEEP} --vary sigma --values 0,2 --out sweep.csv")

    assert run.exit_code == 1
    assert Path("sweep.csv").read_text(encoding="utf-8").count("infeasible") == 2
    assert run.stdout.count("No plan exists") == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--vary sigma --values 1.5", "whole number"),
        ("--vary tau --values 0.1,2", "between 0 and 1"),
        ("--vary tau --values 0.1,,0.2", "not a number"),
        ("--vary tau --values 0.1 --out sweep.xlsx", "writes .csv"),
    ],
)
def test_bad_values_are_refused(dispersa, options, cause):
    run = dispersa(f"{SWEEP} {options}")

    assert (run.exit_code, run.stdout) == (2, "")
    assert cause in run.stderr
