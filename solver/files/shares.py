"""Market shares: a row for each company, a row for each product, or a row for each share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.files.cells.numbers import Numeral, is_number, numbers
from solver.files.errors import BadRow, SharesTotalError, quoted, refuse
from solver.files.formats.grid import Grid, Row, cell_text
from solver.files.source import Source, naming
from solver.files.tables.layout import lay_out
from solver.files.tables.sheets import read_table
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import TOTALS, words
from solver.model.arrays import Floats
from solver.model.errors import InputError
from solver.model.limits import MAX_COMPANIES, MAX_PRODUCTS, require_at_most
from solver.model.shares import Shares
from solver.model.wording import listed

_NOTHING = ("", "-", "–", "—")
_MOST_ROUNDING = 0.02
_EXPECTED = "Shares need a column of companies, then a column of numbers for each product."


@dataclass(frozen=True)
class _Cells:
    companies: Sequence[str]
    by_product: dict[str, Sequence[str]]
    notes: Sequence[str] = ()


def read_shares(source: Source, *, scale: bool = False, sheet: str | None = None) -> Shares:
    """Read percentages or fractions. With `scale`, any totals are scaled to 100%."""
    with naming(source):
        return _shares_in(read_table(source, sheet, _merit), scale)


def shares_from_rows(
    header: Sequence[str], rows: Iterable[Sequence[object]], *, scale: bool = False
) -> Shares:
    """The same for a table that was typed in."""
    typed = [Row(line, list(map(cell_text, row))) for line, row in enumerate([header, *rows])]
    return _shares_in(lay_out(Grid(typed, "row", headed=True)), scale)


def _merit(table: Table) -> int:
    named = bool(table.fitting("company"))
    for scale, merit in (False, 3), (True, 0):
        try:
            _shares_in(table, scale)
        except InputError:
            continue
        return merit + named
    return 0


def _shares_in(table: Table, scale: bool) -> Shares:
    if not len(table):
        raise InputError(f"There are no rows below the header. {_EXPECTED}")
    cells = _arrange(table)
    require_at_most(len(cells.companies), MAX_COMPANIES, "companies")
    require_at_most(len(cells.by_product), MAX_PRODUCTS, "products")
    notes, rows, off = [*table.notes, *cells.notes], [], []
    for product, column in cells.by_product.items():
        fractions, rounding = _fractions(column)
        total = fractions.sum()
        if total == 0:
            raise InputError(f"No company has a share of {product}. Fill it in, or remove it.")
        if "" in column:
            notes.append(f"Empty shares of {product} count as 0.")
        if abs(total - 1) > 1e-9:
            statement = f"The shares of {product} add up to {100 * total:.8g}%"
            if scale or abs(total - 1) < rounding - 1e-12:
                notes.append(f"{statement}, and were scaled to 100%.")
            else:
                off.append(f"{statement}, not 100%.")
        rows.append(fractions if abs(total - 1) < 1e-14 else fractions / total)
    shares = Shares(
        tuple(map(str, cells.companies)),
        tuple(map(str, cells.by_product)),
        np.array(rows),
        tuple(notes),
    )
    if off:
        raise SharesTotalError(f"{' '.join(off)} Correct them, or have them scaled to 100%.")
    return shares


def _fractions(cells: Sequence[str]) -> tuple[Floats, float]:
    """The shares, and how far rounding them to their last digits can have moved their total."""
    texts = [_bare(cell) for cell in cells]
    values = numbers(texts)
    signed = np.array(["%" in cell for cell in cells])
    in_percent = signed | (values[~signed].sum() > (1.5 if signed.any() else 10))
    unit = np.where(in_percent, 100, 1)
    decimals = [len(text.replace(",", ".").partition(".")[2]) for text in texts]
    steps = np.minimum(0.1 ** np.array(decimals) / unit, 0.01)
    return values / unit, min(_MOST_ROUNDING, float(steps[values > 0].sum()) / 2)


def _bare(cell: str) -> str:
    if cell in _NOTHING:
        return "0"
    return cell if isinstance(cell, Numeral) else cell.strip("% \xa0\u202f")


def _is_share(cell: str) -> bool:
    return is_number(_bare(cell))


def _arrange(table: Table) -> _Cells:
    columns = [column for column in table.columns if column.sample]
    texts = [column for column in columns if not any(map(_is_share, column.sample))]
    companies = next(
        (c for c in table.fitting("company") if c in columns and (c in texts or c is columns[0])),
        None,
    )
    products = next(
        (c for c in table.fitting("product") if c in texts and c is not companies), None
    )
    labels = companies or products or next(iter(texts), columns[0])
    figures = [c for c in columns if c is not labels and c not in texts and not _is_aside(c, table)]
    ignored = [
        c for c in table.columns if c not in (*figures, labels, products) and (c.sample or c.parts)
    ]
    if not figures:
        raise InputError(f"No shares were found in {table.headers}. {_EXPECTED}")
    _require_sound(table, labels, figures)
    notes = [f"Not taken for products: {listed(list(map(str, ignored)))}."] if ignored else []
    if companies and products and len(figures) == 1:
        return replace(_from_list(companies, products, figures[0]), notes=notes)
    if labels is products:
        if len(set(products.cells)) < len(table):
            raise InputError(f"{products} names a product more than once. {_EXPECTED}")
        by_product = dict(
            zip(labels.cells, zip(*(c.cells for c in figures), strict=True), strict=True)
        )
        notes.append("The rows were read as products, and the columns as companies.")
        return _Cells([column.header for column in figures], dict(by_product), notes)
    names = [c.header if c.parts else f"product {n}" for n, c in enumerate(figures, start=1)]
    if repeated := [c for c in figures if c.parts and c.header.startswith(f"{c.title} (")]:
        raise InputError(f"The product {quoted(repeated[0].title)} has more than one column.")
    return _Cells(labels.cells, {n: c.cells for n, c in zip(names, figures, strict=True)}, notes)


def _is_aside(column: Column, table: Table) -> bool:
    """A running number, or a total beside the products."""
    counts_up = list(column.cells) in ([str(n + k) for n in range(len(table))] for k in (0, 1))
    if (column.fit("id") and len(words(column.header)) == 1 and len(column.header) > 1) or (
        counts_up and not column.parts and column.number == 1
    ):
        return len(table.columns) > 2
    return (
        len(table.columns) > 3
        and bool(column.parts)
        and set(words(column.header)) <= TOTALS
        and bool(words(column.header))
    )


def _require_sound(table: Table, labels: Column, figures: Sequence[Column]) -> None:
    faults = table.overflow_faults()
    faults += [
        BadRow(line, f"{labels} is empty")
        for line, cell in zip(table.lines, labels.cells, strict=True)
        if not cell
    ]
    for column in figures:
        values = numbers([_bare(cell) for cell in column.cells])
        faults += [
            BadRow(
                table.lines[row],
                f"{quoted(column.cells[row])} in {column} is not a share, 0 or more",
            )
            for row in np.flatnonzero(~((values >= 0) & (values < 1e15))).tolist()
        ]
    refuse(faults, table.unit)


def _from_list(companies: Column, products: Column, shares: Column) -> _Cells:
    share_of: dict[tuple[str, str], str] = {}
    for company, product, share in zip(companies.cells, products.cells, shares.cells, strict=True):
        if (company, product) in share_of:
            raise InputError(f"{quoted(company)} has more than one share of {quoted(product)}.")
        share_of[company, product] = share
    names, kinds = list(dict.fromkeys(companies.cells)), list(dict.fromkeys(products.cells))
    require_at_most(len(kinds), MAX_PRODUCTS, "products")
    return _Cells(
        names, {kind: [share_of.get((name, kind), "") for name in names] for kind in kinds}
    )
