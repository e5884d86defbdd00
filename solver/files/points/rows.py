"""Which rows can be used. Every bad one is reported at once, with the gentlest way out first."""

from collections.abc import Sequence

from solver.common.errors import InputError
from solver.common.wording import counted
from solver.files.errors import BadRow, BadRowsError, list_bad_rows, quoted
from solver.files.points.parsed import Faults
from solver.files.tables.table import Column, Table


class UnusableIdsError(BadRowsError):
    """Rows are bad only for their ids, though they are different sites."""


def id_faults(table: Table, column: Column, bad_rows: set[int]) -> Faults:
    """The first sound row with an id keeps it."""
    if len(set(column.cells) - {""}) == len(table):
        return []
    faults: Faults = []
    first_use: dict[str, int] = {}
    for row, point_id in enumerate(column.cells):
        if row in bad_rows:
            continue
        if not point_id:
            faults.append((row, f"{column} is empty"))
        elif point_id in first_use:
            where = f"{table.unit} {table.lines[first_use[point_id]]}"
            faults.append((row, f"the id {quoted(point_id)} is repeated from {where}"))
        else:
            first_use[point_id] = row
    return faults


def are_different_sites(faults: Faults, id_and_position: Sequence[Column]) -> bool:
    """Whether the rows with a bad id are mostly sites of their own, and not copies of another."""
    first_row: dict[tuple[str, ...], int] = {}
    for row, site in enumerate(zip(*(column.cells for column in id_and_position), strict=True)):
        first_row.setdefault(site, row)
    own = set(first_row.values())
    return 2 * sum(row in own for row, _ in faults) > len(faults)


def rows_to_keep(
    table: Table, faults: Faults, skip: bool, advice: str | None, error: type[BadRowsError]
) -> tuple[list[bool], list[str]]:
    """With a note on those left out. `advice` says what to do before leaving any out."""
    bad = table.overflow_faults() + [
        BadRow(table.lines[row], cause) for row, cause in faults if row not in table.overflowing
    ]
    if not bad:
        return [True] * len(table), []
    bad = list(dict.fromkeys(bad))
    bad_rows = {row for row, _ in faults} | table.overflowing.keys()
    keep = [row not in bad_rows for row in range(len(table))]
    causes, count = list_bad_rows(bad, table.unit), counted(len(bad_rows), "bad row")
    if not any(keep):
        more = ["and more like these"] * (len(causes) > 20)
        raise InputError("\n  ".join(["No row can be used:", *causes[:20], *more]))
    if skip:
        return keep, ["\n  ".join([f"Left out {count}:", *causes]), *filter(None, [advice])]
    way_out = f"{advice} Otherwise correct" if advice else "Correct"
    listing = "\n  ".join([f"{count} of {len(table):,}:", *causes])
    raise error(f"{listing}\n{way_out} them, or leave them out (--skip-bad-rows).", sorted(bad))
