"""The test instances and results of Gliesch and Ritt, "A hybrid heuristic for the Maximum
Dispersion Problem" (EJOR 288, 2021). The instances are synthetic, and follow from their names."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver import Points, Problem, Shares
from solver.common import Floats

_SALT = 1_243_254_353
"""Their generator seeds a Mersenne Twister with this, the size and the seed, by exclusive or."""
_SIDE, _USERS = (0, 10), (1000, 4000)


class Published(NamedTuple):
    name: str
    """weee-POINTS-COMPANIES-UNEVENNESS-SEED."""
    tau: float
    dispersion: float | None
    """To six digits. None where they found no feasible plan."""
    is_proven: bool

    @property
    def points(self) -> int:
        return int(self.name.split("-")[1])

    def problem(self) -> Problem:
        """Their targets add up to 0.02% less than the users. These are scaled to the whole."""
        points, companies, unevenness, seed = map(int, self.name.split("-")[1:])
        twister = np.random.RandomState(_SALT ^ points ^ seed)

        def draw(count: int, low: float, high: float) -> Floats:
            fractions = np.frombuffer(twister.bytes(8 * count), "<u8") / 2.0**64
            return low + fractions * (high - low)

        coords, users = _as_printed(draw(2 * points, *_SIDE)), _as_printed(draw(points, *_USERS))
        sizes = draw(companies, 1 - unevenness / 100, 1 + unevenness / 100)
        names = tuple(f"Company {number + 1}" for number in range(companies))
        shares = Shares(names, ("all",), np.array([sizes / sizes.sum()]))
        return Problem(Points.at(coords.reshape(-1, 2), users=users), shares, self.tau)


def read_table(path: Path) -> list[Published]:
    """Their `table5-hase.dat`, without the case studies, whose data is not published."""
    with path.open(newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter=" ") if row["instanceType"] == "weee"]
    return [*map(_published, rows)]


def _published(row: dict[str, str]) -> Published:
    # Runs whose time ended before their search began are marked feasible, but report an imbalance.
    has_plan = row["feasible"] == "1" and float(row["bal"]) == 0
    dispersion = float(row["dispReal"]) if has_plan else None
    is_proven = has_plan and row["disp"] == row["ub"]
    return Published(row["instance"], float(row["alpha"]), dispersion, is_proven)


def _as_printed(values: Floats) -> Floats:
    """Their instance files hold six significant digits."""
    return np.strings.mod("%.6g", values).astype(float)
