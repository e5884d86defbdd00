"""Angles: decimal degrees, or degrees, minutes and seconds; alone, or two in one cell."""

import math
import re
from collections.abc import Sequence

import numpy as np

from solver.files.cells.numbers import plain_numbers, plain_signs
from solver.model.arrays import Floats

_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEWO])?\s*(?P<sign>[-+])?\s*
    (?P<degrees>{_PART}(?:E[-+]?\d+)?)
    (?:(?:\s*[°º˚:D]\s*|\s+)(?P<minutes>{_PART})
        (?:(?:\s*['′´:M]\s*|\s+)(?P<seconds>{_PART})\s*(?:["″”]|''|′′|´´)?|\s*['′´])?
    |\s*[°º˚])?
    \s*(?P<after>[NSEWO])?""",
    re.VERBOSE,
)
_GROUPED = re.compile(r"[-+]?\d{1,3}([.,]\d{3}){2,}")
_PAIR_SEPARATORS = [
    re.compile(pattern)
    for pattern in (r"[;/|]", r",\s+", r",", r"\s+", r"(?<=[NS])[\s,]*", r"[\s,]*(?=[EWO])")
]
_LONGEST = 80


def angle(cell: str, east: str = "E") -> float:
    """NaN unless the cell is an angle. `east` has the letters that mean east."""
    found = len(cell) <= _LONGEST and _ANGLE.fullmatch(plain_signs(cell).upper())
    if not found or (found["before"] and found["after"]):
        return math.nan
    given = [part for part in found.group("degrees", "minutes", "seconds") if part]
    parts = [float(part.replace(",", ".")) for part in given]
    if any(part > 60 for part in parts[1:]) or not all(map(str.isdigit, given[:-1])):
        return math.nan
    size = sum(part / 60**place for place, part in enumerate(parts))
    side = found["before"] or found["after"] or "N"
    return -size if found["sign"] == "-" or side not in f"N{east}" else size


def angles(cells: Sequence[str], east: str = "E") -> Floats:
    values = plain_numbers(cells)
    return np.array([angle(cell, east) for cell in cells]) if values is None else values


def hemisphere(cell: str) -> str:
    """The compass letter at either end of an angle, or ""."""
    return next((end for end in (cell[:1] + cell[-1:]).upper() if end in "NSEWO"), "")


def lost_decimal_point(cell: str) -> bool:
    """A spreadsheet in another locale turns -58.482812 into -58,482,812."""
    return bool(_GROUPED.fullmatch(cell))


def split_pair(cell: str) -> tuple[str, str] | None:
    """The halves of '52.5, 13.4', '(52,5; 13,4)' or '52°30'N 13°24'E'."""
    if len(cell) > 2 * _LONGEST:
        return None
    text = cell.strip("()[] ").upper()
    for separator in _PAIR_SEPARATORS:
        halves = [
            half.strip(' "') if text[:1] == '"' else half.strip() for half in separator.split(text)
        ]
        if len(halves) == 2 and not any(math.isnan(angle(half)) for half in halves):
            return halves[0], halves[1]
    parts = text.split(",")
    if len(parts) == 4 and all(part.strip(" -").isdigit() for part in parts):
        return ",".join(parts[:2]), ",".join(parts[2:])  # decimal commas, and a comma between
    return None
