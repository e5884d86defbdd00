"""Against Gliesch and Ritt's published table, on a random sample of every size."""

import random
import sys
from itertools import groupby
from statistics import mean, median
from typing import NamedTuple

from benchmarks.measuring import Options, as_count, as_seconds, print_header, print_row
from benchmarks.published import Published, read_table
from solver import solve

TIME_LIMIT, RUNS_PER_SIZE = 30, 12

_PRINTED = 1e-5
"""Their values have six digits."""
_TUNED_ON = """
    1600-29-025-4 1600-29-050-1 1600-29-075-8 1600-29-100-4 2000-35-025-8 2000-35-050-9
    2000-35-075-8 2000-35-100-5 2400-41-025-7 2400-41-050-1 2400-41-075-7 2400-41-100-3
    2800-47-025-3 2800-47-050-6 2800-47-075-6 2800-47-100-4 3200-53-025-2 3200-53-050-2
    3200-53-075-8 3200-53-100-1 3600-59-025-1 3600-59-050-10 3600-59-075-10 3600-59-100-4
    4000-65-025-3 4000-65-050-10 4000-65-075-3 4000-65-100-5
    2000-35-100-6 2000-35-100-8 2400-41-100-5 2800-47-100-1 3200-53-100-2 4000-65-075-9
    4000-65-100-7
"""
"""The search's constants were chosen on these, so they are never drawn."""


class Outcome(NamedTuple):
    theirs: Published
    dispersion: float | None
    gap: float | None
    is_proven: bool
    seconds: float

    @property
    def lead(self) -> int:
        """1 if our plan is better, −1 if it is worse, and 0 if they agree to six digits."""
        ours, theirs = self.dispersion or 0, self.theirs.dispersion or 0
        return (ours > theirs * (1 + _PRINTED)) - (ours < theirs * (1 - _PRINTED))


def measure(options: Options) -> None:
    if options.table is None:
        print("Skipped: give the path of Gliesch and Ritt's table with --table.")
        return
    print_header(
        *("Points", "Better", "Equal", "Worse", "Proven", "Their optima proven"),
        *("Mean gap", "Median time"),
    )
    everything: list[Outcome] = []
    for points, runs in sample(read_table(options.table)).items():
        outcomes = [_solve(run) for run in runs]
        _print(f"{points:,}", outcomes)
        everything += outcomes
    _print("All", everything)


def sample(table: list[Published]) -> dict[int, list[Published]]:
    rng, tuned = random.Random(1), {f"weee-{name}" for name in _TUNED_ON.split()}
    runs = sorted((run for run in table if run.name not in tuned), key=lambda r: (r.points, r[:2]))
    return {
        points: rng.sample(list(alike), RUNS_PER_SIZE)
        for points, alike in groupby(runs, key=lambda run: run.points)
    }


def _solve(theirs: Published) -> Outcome:
    result = solve(theirs.problem(), time_limit=TIME_LIMIT, seed=1, spread=False)
    dispersion = result.dispersion if result.feasible else None
    print(*theirs, result, as_seconds(result.seconds), file=sys.stderr)
    return Outcome(theirs, dispersion, result.gap, result.status == "optimal", result.seconds)


def _print(title: str, outcomes: list[Outcome]) -> None:
    print_row(
        title,
        *(sum(one.lead == lead for one in outcomes) for lead in (1, 0, -1)),
        as_count(one.is_proven for one in outcomes),
        as_count(one.is_proven for one in outcomes if one.theirs.is_proven),
        f"{mean(one.gap for one in outcomes if one.gap is not None):.2%}",
        as_seconds(median(one.seconds for one in outcomes)),
    )
