"""The users column, where 1.234 most likely counts more than a thousand people."""

from dataclasses import dataclass

import numpy as np

from solver.common.arrays import Floats
from solver.common.errors import InputError
from solver.files.cells.numbers import Numeral, decimal_mark, numbers, reads_either_way
from solver.files.errors import quoted
from solver.files.points.position_columns import Position
from solver.files.tables.table import Column

NO_USERS_NOTE = "There is no users column, so every point counts as one user."

_MOST_USERS = 1e15
_CONCLUSIVE = 20
"""So many values with exactly three digits after the mark, and none otherwise, are no accident."""


@dataclass(frozen=True)
class Users:
    counts: Floats
    faults: dict[int, str]
    """By row."""
    notes: list[str]


def read_users(column: Column | None, position: Position, rows: int) -> Users:
    if column is None:
        return Users(np.ones(rows), {}, [NO_USERS_NOTE])
    marked = dict.fromkeys(c for c in column.cells if not (c.isdigit() or isinstance(c, Numeral)))
    doubtful = list(filter(reads_either_way, marked))
    mark, notes = decimal_mark(marked.keys() - doubtful) if doubtful else None, []
    if doubtful and mark is None:
        file_mark = decimal_mark(next(iter(position.values())).sample)
        mark = _decimal_mark_beside(column, doubtful, file_mark)
        whole = doubtful[0].replace(".", "").replace(",", "")
        notes.append(f"In {column}, values like {doubtful[0]} were read as thousands: {whole}.")
    users = numbers(column.cells, mark)
    if not users.any():
        notes.append(f"{column} is 0 for every point, so the users rule has no effect.")
    if len(fractional := np.flatnonzero(users % 1 > 0)) and _look_shrunken(users):
        notes.append(
            f"{column} has fractions like {column.cells[fractional[0]]}, which were kept. Check "
            "that no spreadsheet has taken a thousands mark for a decimal point."
        )
    bad = np.flatnonzero(~((users >= 0) & (users <= _MOST_USERS))).tolist()
    return Users(users, {row: _fault(column, column.cells[row]) for row in bad}, notes)


def _decimal_mark_beside(column: Column, doubtful: list[str], file_mark: str | None) -> str:
    """The mark that the doubtful cells do not use, if theirs can be trusted to mean thousands."""
    marks = {cell[-4] for cell in doubtful}
    if len(marks) == 1 and (file_mark not in marks or len(doubtful) >= _CONCLUSIVE):
        return "," if "." in marks else "."
    example = doubtful[0]
    raise InputError(
        f"In the column {column}, {quoted(example)} could have a thousands mark or a decimal mark: "
        f"the file uses that sign for decimals elsewhere. Write {example[:-4]}{example[-3:]} for "
        f"the one, or {example}0 for the other."
    )


def _look_shrunken(users: Floats) -> bool:
    """Such a spreadsheet leaves 821 as it is, and makes 12.345 of 12,345."""
    whole = users[users % 1 == 0]
    return bool((whole >= 100).any() and np.nanmax(users) < 1000)


def _fault(column: Column, cell: str) -> str:
    if not cell:
        return f"{column} is empty; write 0 for no users"
    return f"{quoted(cell)} in {column} is not a number of users, 0 or more"
