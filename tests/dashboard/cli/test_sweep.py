import csv
import signal
from functools import partial
from pathlib import Path

import pytest

from solver.workbench import sweeping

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


def test_ctrl_c_keeps_the_rows_so_far_and_names_the_one_cut_short(dispersa, monkeypatch):
    def interrupt_once_feasible(moment):
        if moment.dispersion is not None and not pressed:
            pressed.append(moment)
            signal.raise_signal(signal.SIGINT)

    pressed = []
    interrupted = partial(sweeping.solve_with, on_progress=interrupt_once_feasible)
    monkeypatch.setattr(sweeping, "solve_with", interrupted)
    dispersa("generate --force --points 200 --companies 5")

    run = dispersa(f"{SWEEP} --vary tau --values 0.1,0.2 --method paper --time-limit 600")

    assert [row["status"] for row in csv.DictReader(run.stdout.splitlines())] == ["feasible"]
    assert "Stopped after 1 of 2 values" in run.stderr
    assert "--tau 0.1 was cut short" in run.stderr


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
