"""Against the program of Gliesch and Ritt, "A hybrid heuristic for the Maximum Dispersion Problem"
(EJOR 288, 2021), which solves the case of one product without quality."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.measuring import Options
from benchmarks.race import Race, print_race_header, print_races
from solver import Plan, Problem, solve
from solver.generator import generate

ROWS = (
    # points, companies, τ, noise in the shares, target
    (400, 11, 0.001, 0.75, 1),
    (800, 17, 0.001, 0.75, 10),
    (1600, 29, 0.01, 0.75, 10),
    (4000, 65, 0.05, 0.5, 10),
)

_GRACE_SECONDS = 120
"""Its time limit does not cover sorting the distances, and it looks at the clock seldom."""


def measure(options: Options) -> None:
    if options.maxdp is None:
        print("Skipped: give the path of Gliesch and Ritt's program with --maxdp.")
        return
    print_race_header("Gliesch and Ritt")
    for points, companies, tau, noise, target in ROWS:
        races = []
        for seed in options.seeds:
            problem = generate(
                points, companies, products=1, quality=False, noise=noise, tau=tau, seed=seed
            )
            ours = solve(problem, time_limit=options.cap, seed=seed, spread=False)
            races.append(Race(ours, *_run(options.maxdp, problem, seed, options.cap)))
        print_races(races, target)


def _run(binary: Path, problem: Problem, seed: int, cap: float) -> tuple[Plan | None, float]:
    """Its plan, and the seconds until it had it. Its own clock leaves out the start, in which it
    sorts all distances, so this is the wall time less what it spent after its best plan."""
    with tempfile.TemporaryDirectory() as folder:
        instance, answer = Path(folder, "instance"), Path(folder, "plan")
        instance.write_text(_instance_text(problem), encoding="ascii")
        flags = {"in": instance, "out": answer, "time": cap, "seed": seed, "alpha": problem.tau}
        started = time.perf_counter()
        output = subprocess.run(
            [binary, *(f"--{name}={value}" for name, value in flags.items())],
            cwd=folder,
            capture_output=True,
            text=True,
            check=True,
            timeout=cap + _GRACE_SECONDS,
        ).stdout
        seconds = time.perf_counter() - started
        summary = dict(item.split("=", 1) for item in output.split() if "=" in item)
        if summary["feasible"] != "1":
            return None, seconds
        plan = Plan(np.loadtxt(answer, dtype=int)[:, None])
    return plan, seconds - (float(summary["time"]) - float(summary["ttb"]))


def _instance_text(problem: Problem) -> str:
    points, targets = problem.points, problem.measures[0].target
    header = [len(points), len(targets), "weee", 0, 0]
    lines = [header, targets.tolist(), points.users.tolist(), *points.coords.tolist()]
    return "\n".join(" ".join(map(str, line)) for line in lines)
