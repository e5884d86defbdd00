"""How to search."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import click

from dashboard.cli.options import values
from dashboard.cli.options.bundle import bundle

if TYPE_CHECKING:
    from solver.model import Method, Neighbourhood, Settings


@dataclass(frozen=True)
class SearchOptions:
    time_limit: float
    seed: int
    iterations: int | None
    gap: float
    spread: bool | None
    method: Method
    neighbourhood: Neighbourhood
    tenure: tuple[int, int]
    no_oscillation: bool
    gamma: float
    mu: tuple[int, ...]
    mu_bar: tuple[int, ...]

    def settings(self) -> Settings:
        from solver import InputError, PaperSettings
        from solver.model import Settings

        paper = PaperSettings(
            neighbourhood=self.neighbourhood,
            tenure=self.tenure,
            oscillation=not self.no_oscillation,
            gamma=self.gamma,
            mu=_one_or_each(self.mu),
            mu_bar=_one_or_each(self.mu_bar),
        )
        if self.method != "paper" and paper != PaperSettings():
            raise InputError(
                "--neighbourhood, --tenure, --no-oscillation, --gamma, --mu and --mu-bar belong to "
                "the paper's method. Add --method paper."
            )
        return Settings(
            time_limit=self.time_limit,
            seed=self.seed,
            method=self.method,
            iterations=self.iterations,
            gap=self.gap,
            spread=self.spread,
            paper=paper,
        )


def _one_or_each(numbers: tuple[int, ...]) -> Any:
    return numbers[0] if len(numbers) == 1 else numbers


search_options = bundle(
    "search",
    SearchOptions,
    click.option(
        "--time-limit", default=10.0, metavar="SECONDS", help="The longest that one solve may take."
    ),
    click.option("--seed", default=0, metavar="N", help="With --iterations, reproduces a plan."),
    click.option(
        "--iterations",
        type=int,
        metavar="N",
        help="Stop after this many.  [default: no limit; 3000 for the paper's method]",
    ),
    click.option(
        "--gap",
        type=values.fraction,
        default=0.0,
        help="Stop when this close to the upper bound, as in 1%.",
    ),
    click.option(
        "--spread/--no-spread",
        default=None,
        help="Go on to separate near neighbours everywhere.  "
        "[default: on; off for the paper's method]",
    ),
    click.option(
        "--method",
        type=click.Choice(["fast", "paper"]),
        default="fast",
        help="Dispersa's own search, or the paper's tabu search.",
    ),
    click.option(
        "--neighbourhood",
        type=click.Choice(["A1", "A2", "B", "C1", "C2"]),
        default="C2",
        help="Paper: the moves to scan.",
    ),
    click.option(
        "--tenure",
        type=values.whole_numbers,
        default="5,15",
        metavar="MIN,MAX",
        help="Paper: for how many iterations a move stays tabu.",
    ),
    click.option("--no-oscillation", is_flag=True, help="Paper: keep each penalty weight at 1."),
    click.option(
        "--gamma", default=1.5, metavar="FACTOR", help="Paper: by how much a weight changes."
    ),
    click.option(
        "--mu",
        type=values.whole_numbers,
        default="10",
        metavar="N[,N,N]",
        help="Paper: iterations between changes of weight; one value, or one each for users, "
        "quality and splits.",
    ),
    click.option(
        "--mu-bar",
        type=values.whole_numbers,
        default="3",
        metavar="N[,N,N]",
        help="Paper: how many of the latest plans decide a change.",
    ),
)
