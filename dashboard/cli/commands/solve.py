"""`dispersa solve`."""

import sys

import click

from dashboard.cli import console
from dashboard.cli.options.bundle import BundledCommand
from dashboard.cli.options.outputs import OutputOptions, output_options
from dashboard.cli.options.points import PointsOptions, points_options
from dashboard.cli.options.rules import RulesOptions, rules_options
from dashboard.cli.options.search import SearchOptions, search_options


@click.command(cls=BundledCommand)
@rules_options
@output_options
@points_options
@search_options
def solve(
    points: PointsOptions, rules: RulesOptions, search: SearchOptions, outputs: OutputOptions
) -> None:
    """Find the most dispersed plan that keeps every rule.

    Ctrl-C stops the search and keeps the best plan so far.
    """
    from dashboard.cli.progress import compile_search, progress_bar, stop_on_ctrl_c
    from dashboard.cli.report import report
    from solver.solving import solve_with

    outputs.require_possible(rules, inputs=points.files)
    settings = search.settings()
    problem = rules.problem(points.read())
    compile_search(problem, settings.method)
    with stop_on_ctrl_c() as stop:
        with progress_bar(problem.points, settings.time_limit) as show:
            result = solve_with(problem, settings, on_progress=show, stop=stop)
        outputs.write(result, rules.previous, points.points.stem)
    console.say(report(result))
    if result.feasible and not outputs.out:
        console.notes(["The plan was not saved. To keep it, add --out plan.csv."])
    if not result.feasible:
        sys.exit(console.ExitCode.NO_FEASIBLE_PLAN)
