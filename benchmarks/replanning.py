"""How few points change when five percentage points of each product pass from the largest company
to the second largest."""

from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.measuring import Options, as_count, as_seconds, print_header, print_row, size_of
from sample_data import SAMPLES
from solver import Plan, Problem, Result, evaluate, solve
from solver.common.arrays import Floats
from solver.generator import generate
from solver.model.bands import USERS
from solver.model.evaluation import Evaluation
from solver.model.plan import record_of
from solver.model.result import reaches

SAMPLE = "germany_large"
SHIFT = 0.05
TARGET = 1.5
POINTS, COMPANIES = 8000, 8


class _Replanning(NamedTuple):
    changed: int
    fewest: int
    seconds: float
    dispersion_kept: bool


def measure(options: Options) -> None:
    sample = next(sample for sample in SAMPLES if sample.key == SAMPLE)
    print_header(
        "Instance", "Changed", "Fewest conceivable", "Ratio", "Target", "Time", "Dispersion kept"
    )
    _print_runs(sample.title, [_replan(sample.problem(), seed) for seed in options.seeds])
    generated = generate(POINTS, COMPANIES, skew=0.5, noise=0.15)
    _print_runs(size_of(generated), [_replan(generated, seed) for seed in options.seeds])


def _print_runs(title: str, runs: list[_Replanning]) -> None:
    print_row(
        title,
        f"{median(run.changed for run in runs):g}",
        f"{median(run.fewest for run in runs):g}",
        f"{median(run.changed / run.fewest for run in runs):.2f}",
        TARGET,
        as_seconds(median(run.seconds for run in runs)),
        as_count(run.dispersion_kept for run in runs),
    )


def _replan(problem: Problem, seed: int) -> _Replanning:
    last_year = _feasible(solve(problem, seed=seed))
    shifted = _with_shifted_shares(problem)
    previous = record_of(problem.points, problem.shares, last_year.plan)
    result = solve(replace(shifted, previous=previous), seed=seed)
    this_year = _feasible(result)
    return _Replanning(
        changed=this_year.changed_points or 0,
        fewest=fewest_changes(shifted, last_year.plan),
        seconds=result.seconds,
        dispersion_kept=reaches(this_year.dispersion, last_year.dispersion),
    )


def _feasible(result: Result) -> Evaluation:
    if result.evaluation is None or not result.feasible:
        raise RuntimeError(f"The re-planning benchmark needs a feasible plan, not {result}.")
    return result.evaluation


def _with_shifted_shares(problem: Problem) -> Problem:
    fractions = problem.shares.fractions.copy()
    for shares in fractions:
        second, largest = np.argsort(shares)[-2:]
        shares[[largest, second]] += -SHIFT, SHIFT
    return replace(problem, shares=replace(problem.shares, fractions=fractions))


def fewest_changes(problem: Problem, plan: Plan) -> int:
    """No re-plan changes fewer points: a company above its band must give up at least as many as
    its heaviest would need to carry the surplus, and one below must take likewise from others.
    Each must also give or take as many points as its quality bands are missed by."""
    users, bands = problem.points.users, problem.bands
    held = evaluate(problem, plan).held
    fewest = 0
    for product, company in np.ndindex(problem.shares.fractions.shape):
        band, own = (product, USERS, company), plan.companies[:, product] == company
        giving = _heaviest_to_carry(users[own], held[band] - bands.most[band])
        taking = _heaviest_to_carry(users[~own], bands.least[band] - held[band])
        grades = product, slice(USERS + 1, None), company
        outside = np.maximum(held[grades] - bands.most[grades], bands.least[grades] - held[grades])
        fewest = max(fewest, giving, taking, int(outside.clip(0).sum()))
    return fewest


def _heaviest_to_carry(users: Floats, amount: float) -> int:
    return int(np.searchsorted(np.cumsum(np.r_[0, np.sort(users)[::-1]]), amount))
