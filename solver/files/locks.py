"""Locks: an id, a company and, optionally, a product."""

from solver.files.errors import refuse
from solver.files.source import Source, naming
from solver.files.tables.sheets import read_table
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import words
from solver.model.errors import InputError
from solver.model.locks import Lock

_POINT_HEADERS = [("point",), ("site",), ("punkt",), ("standort",), ("punto",), ("sito",)]


def read_locks(source: Source, *, sheet: str | None = None) -> tuple[Lock, ...]:
    """Read locks. One without a product holds for every product."""
    with naming(source):
        table = read_table(source, sheet, _merit)
        columns = _columns(table)
        if len(columns) < 2:
            raise InputError(
                "Locks need the columns id and company, and may have product. "
                f"This file has {table.headers}."
            )
        empty = [fault for column in columns[:2] for fault in table.empty_cell_faults(column)]
        refuse(table.overflow_faults() + empty, table.unit)
        return tuple(
            Lock(str(point), str(company), "".join(product) or None)
            for point, company, *product in zip(*(column.cells for column in columns), strict=True)
        )


def _merit(table: Table) -> int:
    return len(_columns(table)) if table.has_header else 0


def _columns(table: Table) -> list[Column]:
    """Id, company and perhaps product; or nothing."""
    if not table.has_header:
        return list(table.columns) if len(table.columns) <= 3 else []
    ids = table.fitting("id") + [c for c in table.columns if words(c.header) in _POINT_HEADERS]
    companies = table.fitting("company")
    return [ids[0], companies[0], *table.fitting("product")[:1]] if ids and companies else []
