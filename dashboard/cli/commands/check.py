"""`dispersa check`."""

import sys
from pathlib import Path

import click

from dashboard.cli import console
from dashboard.cli.options import values
from dashboard.cli.options.bundle import BundledCommand
from dashboard.cli.options.outputs import OutputOptions, output_options
from dashboard.cli.options.points import PointsOptions, points_options
from dashboard.cli.options.rules import RulesOptions, rules_options


@click.command(cls=BundledCommand)
@click.option("--plan", type=values.INPUT_FILE, required=True, help="The plan to check.")
@click.option("--plan-sheet", metavar="NAME", help="The sheet that holds it.")
@rules_options
@output_options
@points_options
def check(
    plan: Path,
    plan_sheet: str | None,
    points: PointsOptions,
    rules: RulesOptions,
    outputs: OutputOptions,
) -> None:
    """Check a given plan against every rule, without solving."""
    import solver
    from dashboard.cli.report import report

    outputs.require_possible(rules, inputs=[*points.files, plan])
    problem = rules.problem(points.read())
    record = solver.read_plan(plan, sheet=plan_sheet)
    console.notes(record.notes)
    result = solver.check(problem, record)
    outputs.write(result, rules.previous, plan.stem)
    console.say(report(result))
    if not result.feasible:
        sys.exit(console.ExitCode.NO_FEASIBLE_PLAN)
