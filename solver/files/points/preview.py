"""What reading a file of points would guess, to be shown and corrected first."""

from collections.abc import Mapping
from dataclasses import dataclass

from solver.common.errors import InputError
from solver.files.cells.quality import NO_GRADE, usual_grade
from solver.files.points.columns import Assignment, Choices, assign_columns
from solver.files.points.positions import MissingCrsError, find_crs, read_positions
from solver.files.points.register import read_register
from solver.files.source import Source
from solver.files.tables.table import Table

_SHOWN_ROWS = 20
_LONGEST_CELL = 200
_MOST_LABELS = 30


@dataclass(frozen=True)
class Preview:
    sheets: tuple[str, ...]
    """Empty unless there is a choice."""
    sheet: str | None
    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    """The first few."""
    row_count: int
    columns: Mapping[str, str]
    """The header of each field that has a column."""
    crs: str | None
    """As given, or as the file says."""
    needs_crs: bool
    """The coordinates are not degrees, and cannot be read until a CRS is named."""
    unmapped_labels: tuple[str, ...]
    """Quality labels that are not among the usual ones."""
    notes: tuple[str, ...]


def preview_points(
    source: Source,
    *,
    sheet: str | None = None,
    columns: Choices | None = None,
    crs: str | None = None,
) -> Preview:
    """Fails only if the file is no table at all. Any other fault is for `read_points` to name."""
    table = read_register(source, sheet).table
    try:
        assignment = assign_columns(table, columns, crs)
    except InputError:
        assignment = assign_columns(table)
    position = assignment.position
    shown = (
        [cell[:_LONGEST_CELL] for cell in column.cells[:_SHOWN_ROWS]] for column in table.columns
    )
    return Preview(
        sheets=table.sheets,
        sheet=table.sheet,
        headers=tuple(column.header for column in table.columns),
        rows=tuple(tuple(map(str, row)) for row in zip(*shown, strict=True)),
        row_count=len(table),
        columns={name: column.header for name, column in assignment.columns.items()},
        crs=crs or (find_crs(table, position) if position else None),
        needs_crs=_needs_crs(table, assignment, crs),
        unmapped_labels=_unmapped_labels(assignment),
        notes=(*table.notes, *assignment.notes),
    )


def _needs_crs(table: Table, assignment: Assignment, crs: str | None) -> bool:
    try:
        if assignment.position and len(table):
            read_positions(table, assignment, crs)
    except InputError as error:
        return isinstance(error, MissingCrsError)
    return False


def _unmapped_labels(assignment: Assignment) -> tuple[str, ...]:
    column = assignment.columns.get("quality")
    labels = dict.fromkeys(map(str, filter(None, column.cells))) if column else ()
    return tuple(label for label in labels if usual_grade(label) == NO_GRADE)[:_MOST_LABELS]
