"""An angle that is spread over several columns, or whose header names its hemisphere."""

import re
from collections.abc import Sequence
from itertools import takewhile

from solver.common.wording import listed
from solver.files.cells.degrees import abbreviated, hemisphere
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import words

NORTH_SOUTH, EAST_WEST = ("N", "S"), ("E", "O", "W")

_WHOLE_DEGREES = re.compile(r"-?\d+°?")
_SUBDIVISION = re.compile(r"min(ut[eoi][sn]?)?|se[ckg]([ou]nd[eoi]?[sn]?)?")
_HEMISPHERE = re.compile(r"[nsewo]{1,2}|h?emis\w*|hem|dir|direction|ref|lat\w*|lon\w*")


def whole_angles(
    table: Table, column: Column, letters: Sequence[str]
) -> tuple[Sequence[str], list[str]]:
    """The column's cells with all that the file says about them elsewhere, and a note if so."""
    following = table.columns[column.number : column.number + 3]

    def belongs(other: Column) -> bool:
        return _subdivides(other, column) or _holds_hemispheres(other, letters)

    if parts := list(takewhile(belongs, following)):
        rows = zip(column.cells, *(part.cells for part in parts), strict=True)
        cells = [" ".join(row) if all(row) else "" for row in rows]
        return cells, [f"{column} was read together with {listed(list(map(str, parts)))}."]

    unsigned = not any(cell.startswith(("-", "−")) or hemisphere(cell) for cell in column.sample)
    if unsigned and _letters_in(column.title) & {*NORTH_SOUTH, *EAST_WEST} == {letters[-1]}:
        side = "south" if letters == NORTH_SOUTH else "west"
        cells = [cell and f"{cell} {side}" for cell in column.cells]
        return cells, [f"{column} was read as degrees {side}, as its header says."]
    return column.cells, []


def _subdivides(column: Column, degrees: Column) -> bool:
    named = any(map(_SUBDIVISION.fullmatch, words(column.title)))
    return named and degrees.mostly(_WHOLE_DEGREES.fullmatch)


def _holds_hemispheres(column: Column, letters: Sequence[str]) -> bool:
    """The header must say so too: a region may be South, and S and N also stand for sí and no."""
    named = all(map(_HEMISPHERE.fullmatch, words(column.title)))
    return named and column.mostly(lambda cell: abbreviated(cell) in letters)


def _letters_in(header: str) -> set[str]:
    """After the first word, and not the s of "site's" or "latitude(s)"."""
    plain = re.sub(r"['’][sS]|\(s\)", "", header)
    return {abbreviated(word) for word in words(plain)[1:]}
