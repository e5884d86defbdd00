"""The paper's Tables 1 and 2 on generated instances of its sizes, with paired tests.

python -m benchmarks.experiments
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mean
from typing import Any, NamedTuple

import click
from scipy.stats import wilcoxon
from tqdm import tqdm

from benchmarks.hardware import describe_hardware
from benchmarks.measuring import as_count, print_header, print_row
from solver import PaperSettings, Problem, solve
from solver.generator import generate
from solver.model.result import Bound

INSTANCES_PER_SIZE = {100: 3, 200: 3, 300: 2}
COMPANIES = (4, 5, 6, 7)

METHODS: dict[str, dict[str, Any]] = {
    "C1 without oscillation": {"method": "paper", "paper": PaperSettings("C1", oscillation=False)},
    "C1": {"method": "paper", "paper": PaperSettings("C1")},
    "C2": {"method": "paper", "paper": PaperSettings("C2")},
    "Default": {"spread": False},
}
LIMITS: dict[str, Any] = {"iterations": 3000, "time_limit": 3600}
"""A run ends on its iterations or on a proof, so the tables do not depend on the clock."""


class Outcome(NamedTuple):
    dispersion: float | None
    """None without a feasible plan."""
    bound: float


@dataclass(frozen=True)
class Instance:
    points: int
    name: str
    outcomes: dict[str, list[Outcome]]
    """By method, one for each seed."""

    @property
    def bound(self) -> Bound:
        """The best that any run proved."""
        return Bound(min(run.bound for runs in self.outcomes.values() for run in runs))

    def gaps(self, method: str) -> list[float]:
        """A run without a feasible plan has a gap of 100%."""
        return [self.bound.gap(run.dispersion or 0.0) for run in self.outcomes[method]]

    def feasible(self, method: str) -> list[bool]:
        return [run.dispersion is not None for run in self.outcomes[method]]


def problems() -> dict[str, Problem]:
    """Named like the paper's: points, companies and a number."""
    return {
        f"{points}_{companies}_{number}": generate(
            points, companies, seed=100 * points + 10 * companies + number
        )
        for points, count in INSTANCES_PER_SIZE.items()
        for companies in COMPANIES
        for number in range(1, count + 1)
    }


def outcomes_of(problem: Problem, method: str, seeds: int) -> list[Outcome]:
    settings = METHODS[method] | LIMITS
    results = (solve(problem, seed=seed, **settings) for seed in range(1, seeds + 1))
    return [Outcome(r.dispersion if r.feasible else None, r.upper_bound) for r in results]


def print_tables(instances: Sequence[Instance]) -> None:
    print("\n### Table 1: strategic oscillation\n")
    _print_table([i for i in instances if i.points >= 200], "C1 without oscillation", "C1")
    print("\n### Table 2: the compound neighbourhoods\n")
    _print_table(instances, "C1", "C2")


def _print_table(instances: Sequence[Instance], first: str, second: str) -> None:
    methods = first, second, "Default"
    print_header("Instance", "Bound", *methods)
    for instance in instances:
        cells = (_cell(instance, method) for method in methods)
        print_row(instance.name, f"{instance.bound.value:.3f}", *cells)
    gaps = [[gap for i in instances for gap in i.gaps(method)] for method in methods]
    feasible = [[run for i in instances for run in i.feasible(method)] for method in methods]
    print_row("**Mean gap**", "", *(f"**{mean(runs):.1%}**" for runs in gaps))
    print_row("Feasible runs", "", *map(as_count, feasible))
    print_row("Optimal runs", "", *(as_count(gap == 0 for gap in runs) for runs in gaps))
    print()
    print_header("Paired test", "Better", "Worse", "Tied", "p")
    for method, other in ((second, first), ("Default", second)):
        print_row(f"{method} against {other}", *paired_test(instances, method, other))


def _cell(instance: Instance, method: str) -> str:
    gap, failures = mean(instance.gaps(method)), instance.feasible(method).count(False)
    marks = " †" if gap == 0 else f" ({failures} infeasible)" if failures else ""
    return f"{gap:.1%}{marks}"


def paired_test(
    instances: Sequence[Instance], method: str, other: str
) -> tuple[int, int, int, str]:
    """Wins, losses, ties, and the two-sided p of Wilcoxon's signed-rank test.

    The unit is the instance, with its mean gap: runs on one instance are not independent.
    """
    leads = [round(mean(i.gaps(other)) - mean(i.gaps(method)), 9) for i in instances]
    untied = [lead for lead in leads if lead]
    wins = sum(lead > 0 for lead in untied)
    p_value = wilcoxon(untied).pvalue if untied else 1.0
    return wins, len(untied) - wins, len(leads) - len(untied), f"{p_value:.2g}"


@click.command()
@click.option("--seeds", default=10, type=click.IntRange(1), show_default=True)
def main(seeds: int) -> None:
    """Prints the paper's two tables as Markdown."""
    print(describe_hardware())
    instances = []
    for name, problem in tqdm(problems().items(), unit="instance", disable=None):
        outcomes = {method: outcomes_of(problem, method, seeds) for method in METHODS}
        instances.append(Instance(len(problem.points), name, outcomes))
    print_tables(instances)


if __name__ == "__main__":
    main()
