"""Shares come with a row for each company, a row for each product, or a row for each share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.common.arrays import Floats
from solver.common.errors import InputError
from solver.common.limits import MAX_COMPANIES, MAX_PRODUCTS, require_at_most
from solver.common.wording import listed
from solver.files.cells.numbers import Numeral, is_number, numbers
from solver.files.errors import BadRow, quoted, refuse
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import TOTALS, words

_NOTHING = ("", "-", "–", "—")
_NUMBERING = {"id", "no", "nr", "num", "code", "rank", "index"}
_PARTICULARS = _NUMBERING | set(
    words("year jahr año année anno tel phone telefon teléfono fax plz")
)
_LARGEST_SHARE = 1e15
_EXPECTED = "Shares need a column of companies, then a column of numbers for each product."


@dataclass(frozen=True)
class ShareCells:
    companies: Sequence[str]
    by_product: Mapping[str, Sequence[str]]
    notes: Sequence[str]


def figure(cell: str) -> str:
    """The number in a share's cell."""
    if cell in _NOTHING:
        return "0"
    return cell if isinstance(cell, Numeral) else cell.strip("% \u202f")


def arrange(table: Table) -> ShareCells:
    if not len(table):
        raise InputError(f"There are no rows below the header. {_EXPECTED}")
    texts = [c for c in table.columns if c.sample and not _has_figures(c)]
    companies = _company_column(table, texts)
    products = next((c for c in table.fitting("product") if c in texts and c != companies), None)
    names = (column for column in (*table.fitting("name"), *texts) if column in texts)
    labels = companies or products or next(names, None)
    others = [column for column in table.columns if column not in (labels, products)]
    figures = [column for column in others if _holds_shares(column, table)]
    if not labels or not figures:
        missing = "shares" if labels else "companies"
        raise InputError(f"No {missing} were found in {table.headers}. {_EXPECTED}")
    _require_sound(table, labels, figures)
    ignored = [str(c) for c in others if c not in figures and (c.sample or c.parts)]
    notes = [f"Not taken for shares: {listed(ignored)}."] if ignored else []

    if companies and products and len(figures) == 1:
        refuse(table.empty_cell_faults(products), table.unit)
        return _row_per_share(companies, products, figures[0], notes)
    if repeated := [c for c in figures if c.header.startswith(f"{c.title} (")]:
        raise InputError(f"There is more than one column {quoted(repeated[0].title)}.")
    if labels is products or (not companies and table.has_header and _only_rows_add_up(figures)):
        return _row_per_product(labels, figures, notes)
    by_product = {
        column.header if column.parts else f"product {number}": column.cells
        for number, column in enumerate(figures, start=1)
    }
    return ShareCells(labels.cells, by_product, notes)


def _has_figures(column: Column) -> bool:
    return any(is_number(figure(cell)) for cell in column.sample)


def _company_column(table: Table, texts: Sequence[Column]) -> Column | None:
    """Companies may be known by numbers, but then their column comes first and says so."""
    named, first = table.fitting("company"), table.columns[0]
    numbered = first in named or (not texts and bool(first.fit("id") or first.fit("name")))
    return next((c for c in named if c in texts), first if numbered else None)


def _holds_shares(column: Column, table: Table) -> bool:
    """As opposed to remarks, a running number, a year, tonnes, or a total beside the products."""
    header = set(words(column.title))
    if header and (header <= _NUMBERING or (header <= TOTALS and len(table.columns) > 3)):
        return False
    beyond_percent = all(value > 100 for value in _values(column.sample))
    in_percent = [other for other in table.columns if "%" in other.title or other.fit("share")]
    if beyond_percent and (header & _PARTICULARS or (in_percent and column not in in_percent)):
        return False
    return _has_figures(column) and bool(header or column.number > 1)


def _values(cells: Sequence[str]) -> Floats:
    return numbers([figure(cell) for cell in cells])


def _only_rows_add_up(figures: Sequence[Column]) -> bool:
    """The totals tell which way round a table is, where its corner does not."""

    def are_whole(totals: Floats) -> bool:
        return bool(np.isclose(totals[:, None], (1, 100), rtol=0.02).any(axis=1).all())

    table = np.array([_values(column.cells) for column in figures])
    return are_whole(table.sum(axis=0)) and not are_whole(table.sum(axis=1))


def _require_sound(table: Table, labels: Column, figures: Sequence[Column]) -> None:
    faults = table.overflow_faults() + table.empty_cell_faults(labels)
    for column in figures:
        values = _values(column.cells)
        for row in np.flatnonzero(~((values >= 0) & (values < _LARGEST_SHARE))).tolist():
            cause = f"{quoted(column.cells[row])} in {column} is not a share, 0 or more"
            faults.append(BadRow(table.lines[row], cause))
    refuse(faults, table.unit)


def _row_per_product(products: Column, figures: Sequence[Column], notes: list[str]) -> ShareCells:
    rows = zip(*(column.cells for column in figures), strict=True)
    by_product = dict(zip(products.cells, rows, strict=True))
    if len(by_product) < len(products.cells):
        raise InputError(f"{products} names a product more than once. {_EXPECTED}")
    note = "The rows were read as products, and the columns as companies."
    return ShareCells([column.header for column in figures], by_product, [*notes, note])


def _row_per_share(
    companies: Column, products: Column, shares: Column, notes: list[str]
) -> ShareCells:
    share_of: dict[tuple[str, str], str] = {}
    for company, product, share in zip(companies.cells, products.cells, shares.cells, strict=True):
        if (company, product) in share_of:
            raise InputError(f"{quoted(company)} has more than one share of {quoted(product)}.")
        share_of[company, product] = share
    names, kinds = list(dict.fromkeys(companies.cells)), list(dict.fromkeys(products.cells))
    require_at_most(len(names), MAX_COMPANIES, "companies")
    require_at_most(len(kinds), MAX_PRODUCTS, "products")
    by_product = {kind: [share_of.get((name, kind), "") for name in names] for kind in kinds}
    return ShareCells(names, by_product, notes)
