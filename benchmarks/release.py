"""The paper's model, against an earlier release of Dispersa. The two take turns."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.measuring import Options, as_seconds, print_header, print_row, size_of
from solver.files import points_csv, shares_csv
from solver.generator import generate

CASES = (
    (300, 7, "fast"),
    (1400, 8, "fast"),
    (10_000, 10, "fast"),
    (100_000, 12, "fast"),
    (300, 7, "paper"),
)
TARGET = 1.15

_TIMED_SOLVE = """
import sys
from solver import Problem, read_points, read_shares, solve
points, shares, method = sys.argv[1:]
problem = Problem(read_points(points), read_shares(shares))
runs = [solve(problem, method=method, time_limit=60, seed=seed) for seed in range(3)]
print(min(run.seconds / (run.iterations / 1000 if method == "paper" else 1) for run in runs))
"""
"""Through the public interface only, so that every release can run it."""


def measure(options: Options) -> None:
    if options.release is None:
        print("Skipped: give the folder of an earlier release with --release.")
        return
    print_header("Points × companies", "Method", "Now", "That release", "Ratio", "Target")
    trees = Path(__file__).parent.parent, options.release
    for points, companies, method in CASES:
        pairs = []
        for seed in options.seeds:
            problem = generate(points, companies, seed=seed)
            with tempfile.TemporaryDirectory() as folder:
                files = Path(folder, "points.csv"), Path(folder, "shares.csv")
                files[0].write_bytes(points_csv(problem.points))
                files[1].write_bytes(shares_csv(problem.shares))
                command = [sys.executable, "-c", _TIMED_SOLVE, *map(str, files), method]
                pairs.append([float(subprocess.check_output(command, cwd=tree)) for tree in trees])
        times = (as_seconds(median(side)) for side in zip(*pairs, strict=True))
        ratio = median(now / before for now, before in pairs)
        print_row(size_of(problem), method, *times, f"{ratio:.2f}", TARGET)
