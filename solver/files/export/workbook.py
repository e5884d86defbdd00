"""The plan as a workbook: a summary, the plan, the balance tables and a sheet for each company."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from solver.columns import COMPANY_PREFIX, Columns
from solver.common.wording import percent
from solver.files.export.summary import summary
from solver.files.vocabulary import PLAN_SHEET, SUMMARY_SHEET, USERS_SHEET
from solver.model.balances import Balance, balances
from solver.model.bands import MEASURES, USERS
from solver.model.problem import TOLERANCE_LABELS
from solver.model.result import Result

if TYPE_CHECKING:
    from xlsxwriter import Workbook
    from xlsxwriter.worksheet import Worksheet

_STATUSES = {
    "optimal": "Proven optimal: every rule is kept, and no plan has a larger dispersion.",
    "feasible": "Feasible: every rule is kept.",
    "unknown": "NOT FEASIBLE: no plan that keeps every rule was found. This one breaks the least.",
    "violated": "NOT FEASIBLE: this plan breaks the rules below.",
}
_BALANCE_HEADER = (
    *("product", "measure", "company", "share", "target", "at least", "at most", "held"),
    *("deviation", "rule"),
)
_BALANCE_FORMATS = {3: "0.00%", **dict.fromkeys((4, 5, 6, 7), "#,##0.00"), 8: "+0.0%;-0.0%;0.0%"}
_LONGEST_SHEET_NAME = 31


def plan_xlsx(result: Result) -> bytes:
    from xlsxwriter import Workbook  # kept out of `import solver`

    columns, data = result.columns(), io.BytesIO()
    header, rows = list(columns), list(zip(*columns.values(), strict=True))
    users, quality = _balance_rows(result)
    with Workbook(data, {"in_memory": True}) as book:
        _add_summary(book, result)
        _add_table(book, PLAN_SHEET, header, rows)
        _add_table(book, USERS_SHEET, _BALANCE_HEADER, users, _BALANCE_FORMATS)
        if quality:
            _add_table(book, "Quality balance", _BALANCE_HEADER, quality, _BALANCE_FORMATS)
        for company, territory in _territories(result, columns).items():
            _add_table(book, company, header, [rows[point] for point in territory])
    return data.getvalue()


def _summary_rows(result: Result) -> Iterator[tuple[str, object]]:
    figures = summary(result)
    unit = " (km)" if result.problem.points.geographic else ""
    yield "Status", result.status
    yield "Verdict", _STATUSES[result.status]
    yield from (("Broken rule", sentence) for sentence in result.violations)
    smallest = "Dispersion" if result.feasible else "Closest pair"
    for label, key in (smallest, "dispersion"), ("Upper bound", "upper_bound"):
        yield label + unit, "unlimited" if figures[key] is None else figures[key]
    labels = {
        "bound_explanation": "Why the bound holds",
        "gap": "Gap to the bound",
        "points": "Sites" if result.problem.points.merge else "Points",
        "merge_distance": f"Points merged within{unit}",
        "split_points": "Split points",
        "changed_points": "Changed points",
        "neighbour_clash": "Neighbour clash",
        "local_majority": "Local majority",
        **{str(key): label for key, label in TOLERANCE_LABELS.items()},
        "max_changes": "Changed points allowed",
        "locks": "Locks",
        "method": "Method",
        "time_limit": "Time limit (s)",
        "seed": "Seed",
    }
    fractions = ("gap", "neighbour_clash", "local_majority", "tau", "beta")
    for key, label in labels.items():
        if figures[key] is not None:
            yield label, percent(figures[key]) if key in fractions else figures[key]


def _balance_rows(result: Result) -> tuple[list[tuple[Any, ...]], list[tuple[Any, ...]]]:
    def row(b: Balance) -> tuple[Any, ...]:
        figures = b.share, b.target, b.low, b.high, b.held, b.deviation
        return b.product, b.measure, b.company, *figures, "kept" if b.within else "BROKEN"

    table = balances(result)
    return (
        [row(balance) for balance in table if balance.measure == MEASURES[USERS]],
        [row(balance) for balance in table if balance.measure != MEASURES[USERS]],
    )


def _territories(result: Result, columns: Columns) -> dict[str, list[int]]:
    shares = result.problem.shares
    territories: dict[str, list[int]] = {company: [] for company in shares.companies}
    holders = [columns[COMPANY_PREFIX + product] for product in shares.products]
    for point, companies in enumerate(zip(*holders, strict=True)):
        for company in set(companies):
            territories[company].append(point)
    return territories


def _add_summary(book: Workbook, result: Result) -> None:
    sheet = book.add_worksheet(SUMMARY_SHEET)
    sheet.set_column(0, 0, 28, book.add_format({"bold": True, "valign": "top"}))
    sheet.set_column(1, 1, 90, book.add_format({"align": "left", "text_wrap": True}))
    _write_rows(sheet, _summary_rows(result))


def _add_table(
    book: Workbook,
    title: str,
    header: Sequence[str],
    rows: Sequence[Sequence[object]],
    number_formats: Mapping[int, str] | None = None,
) -> None:
    sheet = book.add_worksheet(_free_name(title, [other.name for other in book.worksheets()]))
    for column, cells in enumerate(zip(header, *rows[:100], strict=True)):
        number_format = (number_formats or {}).get(column)
        widest = 10 if number_format else max(len(str(cell)) for cell in cells)
        style = book.add_format({"num_format": number_format}) if number_format else None
        sheet.set_column(column, column, min(widest + 4, 45), style)
    sheet.set_row(0, None, book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(header) - 1)
    _write_rows(sheet, [header, *rows])


def _write_rows(sheet: Worksheet, rows: Iterable[Sequence[object]]) -> None:
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if not isinstance(cell, str):
                sheet.write(row, column, cell)
            elif cell.startswith("<r>") and cell.endswith("</r>"):
                # XlsxWriter would copy such a string into the file as markup.
                sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
            elif cell:
                sheet.write_string(row, column, cell)


def _free_name(title: str, taken: Sequence[str]) -> str:
    """The nearest sheet name that Excel allows. It keeps "History" for itself."""
    allowed = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)
    name = allowed[:_LONGEST_SHEET_NAME].strip("' ") or "Company"
    used, stem, number = {"history", *map(str.lower, taken)}, name[: _LONGEST_SHEET_NAME - 6], 1
    while name.lower() in used:
        number += 1
        name = f"{stem} ({number})"
    return name
