"""What spreading costs and buys on 8,000 points."""

from statistics import median

from benchmarks.measuring import Options, as_seconds, print_header, print_row
from solver import Result, solve
from solver.generator import generate

POINTS, COMPANIES = 8000, 8
TARGET_SECONDS = 1


def measure(options: Options) -> None:
    problems = {seed: generate(POINTS, COMPANIES, seed=seed) for seed in options.seeds}
    plain = [solve(problem, seed=seed, spread=False) for seed, problem in problems.items()]
    spread = [solve(problem, seed=seed, spread=True) for seed, problem in problems.items()]
    print_header("Points × companies", "Spreading", "Target", "Neighbour clash", "Local majority")
    print_row(
        f"{POINTS:,} × {COMPANIES}",
        as_seconds(median(map(_seconds_spreading, spread))),
        as_seconds(TARGET_SECONDS),
        *(
            f"{_median_of(figure, plain):.1%} → {_median_of(figure, spread):.1%}"
            for figure in ("neighbour_clash", "local_majority")
        ),
    )


def _seconds_spreading(result: Result) -> float:
    """From the last moment of any earlier phase, so that setting up counts too."""
    return result.seconds - max(m.seconds for m in result.history if m.phase != "spreading")


def _median_of(figure: str, results: list[Result]) -> float:
    return median(getattr(r.evaluation.spread, figure) for r in results if r.evaluation)
