"""The instances that the dashboard offers. docs/samples.md says where their data comes from."""

from dataclasses import dataclass, replace
from pathlib import Path

from solver import Problem, read_points, read_shares

FOLDER = Path(__file__).parent

_GEONAMES = (
    "Places and inhabitants: GeoNames (geonames.org), CC BY 4.0, with city districts left out. "
    "The companies are fictional; their shares and the quality grades are synthetic."
)


@dataclass(frozen=True)
class Sample:
    key: str
    title: str
    description: str
    """Plain text, with the credit that must be shown beside the data."""

    @property
    def points_file(self) -> Path:
        return FOLDER / f"{self.key}_points.csv"

    @property
    def shares_file(self) -> Path:
        return FOLDER / f"{self.key}_shares.csv"

    def problem(self) -> Problem:
        """At the default tolerances, at which every sample has a feasible plan."""
        # The notes on reading are advice for a planner's own file.
        points = replace(read_points(self.points_file), notes=())
        return Problem(points, read_shares(self.shares_file))


SAMPLES = (
    Sample("germany", "Germany: the 300 largest towns", _GEONAMES),
    Sample("germany_large", "Germany: the 1,100 largest towns", _GEONAMES),
    Sample("spain", "Spain: the 1,500 largest towns", _GEONAMES),
    Sample(
        "plane",
        "A plane: 200 random points",
        "Random points on a plain x/y square, at the size of the paper's instances. All synthetic.",
    ),
)
"""The first is the default."""
