"""The points file, and how to read it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dashboard.cli import console
from dashboard.cli.options import values
from dashboard.cli.options.bundle import bundle

if TYPE_CHECKING:
    from solver import Points


@dataclass(frozen=True)
class PointsOptions:
    points: Path
    crs: str | None
    sheet: str | None
    column: tuple[tuple[str, str | int], ...]
    quality_label: tuple[tuple[str, str], ...]
    skip_bad_rows: bool
    merge_within: values.Distance | None

    def read(self) -> Points:
        """Also tells the user what was guessed."""
        from solver import InputError, merge_sites, read_points

        points = read_points(
            self.points,
            crs=self.crs,
            sheet=self.sheet,
            columns=dict(self.column),
            quality_labels=dict(self.quality_label),
            skip_bad_rows=self.skip_bad_rows,
        )
        if self.merge_within is not None:
            if self.merge_within.has_unit and not points.geographic:
                raise InputError(
                    "These points lie on a plain x/y plane, so --merge-within takes a number in "
                    "the plane's own units, without m or km."
                )
            points = merge_sites(points, self.merge_within.value)
        console.notes(points.notes)
        return points


points_options = bundle(
    "points",
    PointsOptions,
    click.argument("points", type=values.INPUT_FILE),
    click.option("--crs", metavar="EPSG:n", help="The coordinate system of projected points."),
    click.option("--sheet", metavar="NAME", help="The sheet that holds the points."),
    click.option(
        "--column",
        type=values.column,
        multiple=True,
        metavar="FIELD=HEADER",
        help="Take a field (id, name, lat, lon, x, y, coordinates, lonlat, users, quality) from "
        "this column: a header, a number from 1, or none. Repeatable.",
    ),
    click.option(
        "--quality-label",
        type=values.quality_label,
        multiple=True,
        metavar="LABEL=GRADE",
        help="Read a label of your own as good, mediocre or bad. Repeatable.",
    ),
    click.option("--skip-bad-rows", is_flag=True, help="List unreadable rows and leave them out."),
    click.option(
        "--merge-within",
        type=values.distance,
        metavar="DISTANCE",
        help="Make one site of points linked by shorter steps than this, such as 50m. "
        "A bare number is in km, or in a plane's units.",
    ),
)
