"""`dispersa sweep`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dashboard.cli import console
from dashboard.cli.options.bundle import BundledCommand
from dashboard.cli.options.points import PointsOptions, points_options
from dashboard.cli.options.rules import RulesOptions, rules_options
from dashboard.cli.options.search import SearchOptions, search_options
from dashboard.cli.options.values import OUTPUT_FILE, fractions

if TYPE_CHECKING:
    from solver.model import Tolerance


@click.command(cls=BundledCommand)
@click.option(
    "--vary",
    type=click.Choice(["tau", "beta", "sigma", "leeway", "rho"]),
    required=True,
    help="The tolerance to vary.",
)
@click.option("--values", type=fractions, required=True, metavar="A,B,...", help="Its values.")
@click.option("--out", type=OUTPUT_FILE, help="Write the CSV here.  [default: print it]")
@rules_options
@points_options
@search_options
def sweep(
    vary: "Tolerance",
    values: tuple[float, ...],
    out: Path | None,
    points: PointsOptions,
    rules: RulesOptions,
    search: SearchOptions,
) -> None:
    """Solve for several values of one tolerance.

    The time limit holds for each value. Ctrl-C keeps what has been found.
    """
    from dashboard.cli.destinations import require_format, require_writable
    from dashboard.cli.progress import compile_search, stop_on_ctrl_c, sweep_bar
    from dashboard.cli.report import sweep_report
    from solver.files import write_whole
    from solver.workbench import sweep_csv, sweep_with

    if out:
        require_format(out, "--out", [".csv"])
        require_writable([out], inputs=[*points.files, *rules.files])
    settings = search.settings()
    problem = rules.problem(points.read())
    compile_search(problem, settings.method)
    with stop_on_ctrl_c() as stop, sweep_bar(len(values)) as show:
        results = sweep_with(problem, settings, vary, values, on_progress=show, stop=stop)
    if len(results) < len(values):
        console.note(f"Stopped after {len(results)} of {len(values)} values.")
    for value in {getattr(one.problem, vary) for one in results if one.ending == "request"}:
        console.note(f"The search at --{vary} {value} was cut short, and may have done better.")
    if out:
        write_whole(out, sweep_csv(results))
        console.note(f"Wrote {out}.")
        console.say(sweep_report(results, vary))
    else:
        console.print_csv(sweep_csv(results))
    if not any(result.feasible for result in results):
        sys.exit(console.ExitCode.NO_FEASIBLE_PLAN)
