"""Adding a second table's columns to a register, row by row, by a code that both have."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

from solver.common.errors import InputError
from solver.common.wording import counted, listed
from solver.files.errors import name_lines, quoted
from solver.files.points.filtering import code
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import words

On = str | int | tuple[str | int, str | int]
"""The header that both tables have; or the register's and the other's, as a pair or as A=B."""

_NO_ROW = -1
_OWN_FIELDS = ("id", "name", "lat", "lon", "x", "y", "coordinates")
"""What the second table says of these is about its own places, and must not displace ours."""


@dataclass(frozen=True, eq=False)
class Match:
    ours: Column
    theirs: Column
    missing: Mapping[int, str]
    """The register's rows that found no partner, each with the cause."""
    ambiguous: Mapping[int, str]
    """Those that found several, which differ."""
    sharing: int
    """How many rows have the same partner as another."""


@dataclass(frozen=True, eq=False)
class JoinedColumn(Column):
    match: Match


def joined(table: Table, other: Table, ours: Column, theirs: Column, name: str) -> Table:
    """`name` is how messages call the other table. Rows without a partner get empty cells."""
    rows_of = defaultdict(list)
    for row, their_code in enumerate(theirs.cells):
        rows_of[their_code].append(row)
    rows_of.pop("", None)
    partners = [rows_of[one][0] if one in rows_of else _NO_ROW for one in _respelled(ours, theirs)]
    uses = Counter(partners)
    unmatched = uses.pop(_NO_ROW, 0)
    if not uses:
        raise InputError(
            f"No code in {ours}, such as {_example(ours)}, is in {theirs} of {name}, which has "
            f"codes like {_example(theirs)}. Choose other columns (--on HEADER=HEADER)."
        )

    repeats = {rows[0]: rows for rows in rows_of.values() if len(rows) > 1 and rows[0] in uses}
    doubts = {
        first: f"the code {quoted(theirs.cells[first])} stands on "
        f"{name_lines([other.lines[row] for row in rows[:10]], other.unit)} of {name}"
        for first, rows in repeats.items()
        if any(c.cells[row] != c.cells[first] for c in other.columns for row in rows if c != theirs)
    } | {
        row: f"{other.unit} {other.lines[row]} of {name} has more cells than its header"
        for row in other.overflowing
    }
    match = Match(
        ours,
        theirs,
        missing={
            row: f"the code {quoted(cell)} is not in {name}" if cell else f"{ours} is empty"
            for row, cell in enumerate(ours.cells if unmatched else ())
            if partners[row] == _NO_ROW
        },
        ambiguous={row: doubts[one] for row, one in enumerate(partners) if one in doubts},
        sharing=sum(rows for rows in uses.values() if rows > 1),
    )
    notes = [
        *(f"{name}: {note}" for note in other.notes),
        f"{len(table) - unmatched:,} of {counted(len(table), 'row')} found their {ours} in "
        f"{theirs} of {name}.",
    ]
    left_over = (rows[0] for rows in rows_of.values() if rows[0] not in uses)
    for column, rows, statement in (
        (ours, match.missing, f"Not in {name}, and so with its columns empty"),
        (theirs, left_over, f"Only in {name}, and not used"),
        (theirs, repeats, f"Repeated in {name}"),
    ):
        if codes := [quoted(cell) for cell in dict.fromkeys(column.cells[row] for row in rows)]:
            notes.append(f"{statement}: {counted(len(codes), 'code')}, {listed(codes, most=10)}.")
    return _widened(replace(table, notes=(*table.notes, *notes)), other, partners, match)


def choose_keys(table: Table, other: Table, on: On | None, name: str) -> tuple[Column, Column]:
    if on is None:
        likely = likely_keys(table, other)
        hint = f" {likely[0]} and {likely[1]} seem to." if likely else ""
        raise InputError(f"Say which columns hold the code that joins {name} (--on HEADER).{hint}")
    if isinstance(on, str) and "=" in on and all(column.header != on for column in table.columns):
        ours, _, theirs = on.partition("=")
        on = ours, theirs
    our_choice, their_choice = on if isinstance(on, tuple | list) else (on, on)
    our_column = table.column(our_choice)
    try:
        return our_column, other.column(their_choice)
    except InputError as error:
        raise InputError(f"{name}: {error}") from error


def likely_keys(table: Table, other: Table) -> tuple[Column, Column] | None:
    """The columns that share the most codes. Short numbers are in any table, so they count less."""

    def pairs() -> Iterator[tuple[tuple[float, ...], Column, Column]]:
        samples = {column: set(map(code, column.sample)) for column in table.columns}
        for theirs in other.columns:
            cells = set(theirs.cells) - {""}
            codes = set(map(code, cells)) if 20 * len(cells) > len(other) else set()
            for ours, sample in samples.items():
                if len(hits := sample & codes) > min(1, len(table) - 1):
                    telling = sum(min(len(hit), 4) for hit in hits) / len(sample)
                    alike = words(ours.header) == words(theirs.header)
                    yield (telling * (1 + alike), len(codes), len(hits)), ours, theirs

    best = max(pairs(), key=lambda pair: pair[0], default=None)
    return best and best[1:]


def _respelled(ours: Column, theirs: Column) -> Sequence[str]:
    """Our codes as the other table writes them, where they can mean only one of its own."""
    known = set(theirs.cells)
    if not (strangers := set(ours.cells) - known):
        return ours.cells
    alike = defaultdict(list)
    for cell in known:
        alike[code(cell)].append(cell)
    spelling = {cell: found[0] for cell in strangers if len(found := alike[code(cell)]) == 1}
    return [spelling.get(cell, cell) for cell in ours.cells]


def _widened(table: Table, other: Table, partners: list[int], match: Match) -> Table:
    """Of two columns with one header, the joined one is the newer, and takes the header."""
    columns = {column.header: column for column in table.columns}
    geometry, notes = table.geometry, []
    for column in other.columns:
        source = [*column.cells, ""]  # for _NO_ROW
        cells, header = [source[row] for row in partners], column.header
        twin = columns.get(header)
        if column is match.theirs or (twin and list(twin.cells) == cells):
            continue
        if twin and (twin is match.ours or any(map(twin.fit, _OWN_FIELDS))):
            header = next(free for n in count(2) if (free := f"{header} ({n})") not in columns)
        elif twin:
            former = f"original_{header}"
            while former in columns:
                former = f"original_{former}"
            columns[former] = replace(columns.pop(header), header=former, parts=(former,))
            notes.append(f"Both tables have {twin}; the register's is now {quoted(former)}.")
        columns[header] = JoinedColumn(len(columns) + 1, header, column.parts, cells, match)
        if column is other.geometry and not geometry:
            geometry = columns[header]
    return replace(
        table,
        columns=tuple(sorted(columns.values(), key=lambda column: column.number)),
        notes=(*table.notes, *notes),
        geometry=geometry,
        crs=table.crs if table.geometry else other.crs,
    )


def _example(column: Column) -> str:
    return quoted(column.sample[0] if column.sample else "")
