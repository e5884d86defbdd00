"""Reading only some rows of a table: one year, one kind of site."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from solver.common.arrays import Bools
from solver.common.errors import InputError
from solver.common.wording import counted, folded, listed
from solver.files.errors import quoted
from solver.files.tables.table import Column, Table

Value = str | int | float
Where = Mapping[str, Value | Sequence[Value]]
"""For a header, the value that a row must have, or several of which it must have one."""


def code(cell: str) -> str:
    """The same for 01067, 1067 and 1067.0, as spreadsheets make one of the other."""
    digits = cell.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdigit() else folded(cell)


def has_column(table: Table, header: str) -> bool:
    try:
        table.column(header)
    except InputError:
        return False
    return True


def filtered(table: Table, where: Where) -> Table:
    if not where:
        return table
    keep, conditions = np.ones(len(table), dtype=bool), []
    for header, choice in where.items():
        column = table.column(header)
        values = [str(choice)] if isinstance(choice, Value) else list(map(str, choice))
        keep &= _rows_with(column, values)
        conditions.append(f"{column} is {' or '.join(map(quoted, values))}")
    if not keep.any():
        raise InputError(f"There is no row where {listed(conditions)}.")
    note = f"Read {keep.sum():,} of {counted(len(table), 'row')}: those where {listed(conditions)}."
    return replace(_with_rows(table, keep), notes=(*table.notes, note))


def _rows_with(column: Column, values: Iterable[str]) -> Bools:
    present = dict.fromkeys(column.cells)
    codes = {cell: code(cell) for cell in present}
    wanted = {code(value.strip()): value for value in values}
    for absent in wanted.keys() - codes.values():
        known = listed(list(map(quoted, present)), most=12)
        raise InputError(f"No row has {quoted(wanted[absent])} in {column}. It holds {known}.")
    return np.array([codes[cell] in wanted for cell in column.cells], dtype=bool)


def _with_rows(table: Table, keep: Bools) -> Table:
    kept, new_row = keep.tolist(), np.cumsum(keep) - 1
    columns = tuple(replace(c, cells=list(compress(c.cells, kept))) for c in table.columns)
    return replace(
        table,
        columns=columns,
        lines=list(compress(table.lines, kept)),
        overflowing={int(new_row[r]): cell for r, cell in table.overflowing.items() if kept[r]},
        geometry=table.geometry and columns[table.geometry.number - 1],
    )
