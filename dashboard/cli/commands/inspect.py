"""`dispersa inspect`."""

import codecs

import click

from dashboard.cli import console
from dashboard.cli.options.points import PointsOptions, points_options


@click.command()
@points_options
def inspect(points: PointsOptions) -> None:
    """Print the points as understood, as a clean CSV."""
    from solver.common import counted
    from solver.files import points_csv

    read = points.read()
    console.print_csv(points_csv(read).removeprefix(codecs.BOM_UTF8))
    things = counted(len(read), "site" if read.merge else "point")
    console.note(f"Read {things} with {counted(read.users.sum(), 'user')}.")
