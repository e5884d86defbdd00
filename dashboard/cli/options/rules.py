"""The shares, and the rules that a plan must keep."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dashboard.cli import console
from dashboard.cli.options import values
from dashboard.cli.options.bundle import bundle

if TYPE_CHECKING:
    from solver import Points, Problem


@dataclass(frozen=True)
class RulesOptions:
    shares: Path
    shares_sheet: str | None
    scale_shares: bool
    tau: float
    beta: float
    sigma: int | None
    leeway: float
    rho: float | None
    carry_over: Path | None
    carry_over_sheet: str | None
    locks: Path | None
    locks_sheet: str | None
    previous: Path | None
    previous_sheet: str | None
    max_changes: int | None

    @property
    def irreplaceable(self) -> list[Path]:
        """The files that no output may replace. A new plan may replace the previous one."""
        return [self.shares, *filter(None, [self.locks, self.carry_over])]

    @property
    def files(self) -> list[Path]:
        return [*self.irreplaceable, *filter(None, [self.previous])]

    def problem(self, points: Points) -> Problem:
        from solver import Problem, read_carry_over, read_locks, read_plan, read_shares

        shares = read_shares(self.shares, scale=self.scale_shares, sheet=self.shares_sheet)
        console.notes(shares.notes)
        previous = read_plan(self.previous, sheet=self.previous_sheet) if self.previous else None
        console.notes(previous.notes if previous else ())
        carry_over = None
        if self.carry_over:
            carry_over = read_carry_over(self.carry_over, sheet=self.carry_over_sheet)
            console.notes(carry_over.notes)
        problem = Problem(
            points,
            shares,
            tau=self.tau,
            beta=self.beta,
            sigma=self.sigma,
            locks=read_locks(self.locks, sheet=self.locks_sheet) if self.locks else (),
            previous=previous,
            max_changes=self.max_changes,
            leeway=self.leeway,
            rho=self.rho,
            carry_over=carry_over,
        )
        console.notes(problem.matching.notes if problem.matching else ())
        return problem


rules_options = bundle(
    "rules",
    RulesOptions,
    click.option(
        "--shares",
        type=values.INPUT_FILE,
        required=True,
        help="A row for each company and a column for each product.",
    ),
    click.option("--shares-sheet", metavar="NAME", help="The sheet that holds the shares."),
    click.option(
        "--scale-shares", is_flag=True, help="Scale shares that do not add up, so that they do."
    ),
    click.option(
        "--tau",
        type=values.fraction,
        default=0.05,
        help="Tolerance on users or amounts, as in 0.05 or 5%.",
    ),
    click.option("--beta", type=values.fraction, default=0.2, help="Quality tolerance."),
    click.option(
        "--sigma",
        type=int,
        metavar="N",
        help="Split points allowed.  [default: a fifth of the points]",
    ),
    click.option(
        "--leeway",
        default=0.0,
        metavar="N",
        help="Make no national band narrower than this many average points either side of its "
        "target. It lets very small companies take part.",
    ),
    click.option(
        "--rho",
        type=values.fraction,
        help="Regional tolerance. Needs --column region=HEADER.  [default: no regional rule]",
    ),
    click.option(
        "--carry-over",
        type=values.INPUT_FILE,
        help="What each company still owes of each product: last year's --balance.",
    ),
    click.option("--carry-over-sheet", metavar="NAME", help="The sheet that holds the carry-over."),
    click.option(
        "--locks",
        type=values.INPUT_FILE,
        help="Points fixed to a company: id, company and optionally product.",
    ),
    click.option("--locks-sheet", metavar="NAME", help="The sheet that holds the locks."),
    click.option(
        "--previous",
        type=values.INPUT_FILE,
        help="Last year's plan, from which to change few points.",
    ),
    click.option("--previous-sheet", metavar="NAME", help="The sheet that holds that plan."),
    click.option(
        "--max-changes",
        type=int,
        metavar="N",
        help="Change at most this many points of the previous plan.",
    ),
)
