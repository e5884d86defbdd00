"""Which column holds which field: the user's choices first, then our guesses, each stated."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import compress

from solver.files.cells.numbers import is_number
from solver.files.cells.quality import Labels, grades, usual_grade
from solver.files.errors import quoted
from solver.files.points.position_columns import POSITION_FIELDS, guess_position, mostly
from solver.files.tables.table import Column, Table
from solver.files.vocabulary import DOUBTFUL_IDS, words
from solver.model.errors import InputError
from solver.model.wording import listed

FIELDS = ("id", "name", *POSITION_FIELDS, "users", "quality")

Choices = Mapping[str, str | int | None]
"""For a field, a header or a column's number from 1; None, "" or "none" for no column."""

_OTHER_NAMES = {
    "latitude": "lat",
    "longitude": "lon",
    "lng": "lon",
    **dict.fromkeys(("latlon", "geometry", "wkt"), "coordinates"),
}
_STREETS = {"street", "address", "strasse", "adresse", "calle", "via", "rue", "voie", "indirizzo"}


@dataclass
class Assignment:
    columns: dict[str, Column] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def assign_columns(
    table: Table,
    choices: Choices | None = None,
    crs: str | None = None,
    labels: Labels | None = None,
) -> Assignment:
    chosen = _resolve(table, choices or {})
    columns = {name: column for name, column in chosen.items() if column}
    if not choices and (literal := _clean_layout(table)):
        return Assignment(literal)
    assignment = Assignment(columns)
    position, rivals = guess_position(table, chosen, crs)
    columns |= position
    if rivals:
        assignment.notes.append(_also_fit(list(position.values()), rivals))
    guessers: dict[str, Callable[[], Iterator[Column]]] = {
        "users": lambda: _users(table),
        "quality": lambda: _qualities(table, labels),
        "id": lambda: _ids(table, assignment),
        "name": lambda: _names(table),
    }
    for name, guess in guessers.items():
        fitting = [] if name in chosen else [c for c in guess() if c not in columns.values()]
        if fitting:
            columns[name] = fitting[0]
        if len(fitting) > 1 and fitting[0].header.lower() != name:
            assignment.notes.append(_also_fit(fitting[:1], fitting[1:], f" for {name}"))
    if not table.has_header:
        _guess_by_contents(table, chosen, columns)
    guesses = [
        f"{name} from {columns[name]}"
        for name in FIELDS
        if name in columns and name not in chosen and columns[name].header.lower() != name
    ]
    if guesses:
        assignment.notes.insert(0, f"Columns guessed: {', '.join(guesses)}.")
    return assignment


def _resolve(table: Table, choices: Choices) -> dict[str, Column | None]:
    chosen: dict[str, Column | None] = {}
    for given, choice in choices.items():
        name = _OTHER_NAMES.get(given.strip().lower(), given.strip().lower())
        if name not in FIELDS:
            raise InputError(f"{quoted(given)} is not a field. The fields are {', '.join(FIELDS)}.")
        unset = choice is None or str(choice).strip().lower() in ("", "none")
        chosen[name] = None if choice is None or unset else table.column(choice)
    return chosen


def _clean_layout(table: Table) -> dict[str, Column] | None:
    """Our own exports are taken at their word, whatever further columns they carry."""
    headers = [column.header for column in table.columns[:6]]
    if headers[:5] not in (["id", "name", *axes, "users"] for axes in (("lat", "lon"), "xy")):
        return None
    count = 6 if headers[5:] == ["quality"] else 5
    fields = dict(zip(headers[:count], table.columns, strict=False))
    if table.geometry or not all(
        column.sample for name, column in fields.items() if name != "name"
    ):
        return None
    return fields if count == 6 or not table.fitting("quality") else None


def _also_fit(taken: list[Column], others: list[Column], purpose: str = " for the position") -> str:
    return (
        f"Taken{purpose}: {listed(list(map(str, taken)))}, not {listed(list(map(str, others)))}. "
        "Choose otherwise with --column."
    )


def _users(table: Table) -> Iterator[Column]:
    """In Spanish a población is also a town, so the cells must be numbers too."""
    for column in table.fitting("users"):
        certain = words(column.header) == ("users",) and column.sample
        if certain or mostly(is_number, column):
            yield column


def _qualities(table: Table, labels: Labels | None) -> Iterator[Column]:
    """A column that says 'quality' counts whatever it holds; a 'condition' must hold grades."""
    for column in table.fitting("quality"):
        fit = column.fit("quality")
        certain = fit and not fit.loose and fit.tier == 0
        worded = [cell for cell in column.sample if not cell.isdigit() or labels]
        graded = 2 * sum(map(bool, grades(worded, labels))) > len(column.sample)
        if column.sample and (certain or graded or set(column.sample) == {"1", "2", "3"}):
            yield column


def _ids(table: Table, assignment: Assignment) -> Iterator[Column]:
    """A column that says 'id' counts whatever it holds; any other must tell the points apart."""
    position = [column for name, column in assignment.columns.items() if name in POSITION_FIELDS]
    placed = position[0].cells if position else table.lines
    has_street = any(_STREETS & set(words(column.title)) for column in table.columns)
    found = False
    for column in table.fitting("id"):
        fit = column.fit("id")
        doubtful = not fit or (fit.tier == DOUBTFUL_IDS and column.number > 1)
        if not column.sample or column in assignment.columns.values() or (doubtful and has_street):
            continue
        uses = Counter(compress(column.cells, placed))
        repeated = [quoted(cell) for cell, count in uses.items() if cell and count > 1]
        if words(column.header) == ("id",) or not (repeated or "" in uses):
            found = True
            yield column
        elif not (found or doubtful or (fit and fit.loose)):
            fault = f"repeats {listed(repeated)}" if repeated else "has empty cells"
            assignment.notes.append(f"{column} was not taken for ids, since it {fault}.")


def _names(table: Table) -> Iterator[Column]:
    """Those that tell the points apart come first."""
    fitting = [
        column
        for column in table.fitting("name")
        if column.sample and (words(column.header) == ("name",) or not mostly(_is_nameless, column))
    ]
    yield from sorted(fitting, key=lambda c: len(c.sample) > 10 and len(set(c.sample)) == 1)


def _is_nameless(cell: str) -> bool:
    return not re.search(r"[^\W\d_]{2}", cell) or cell.upper().startswith(
        ("POINT (", "POINT(", "{")
    )


def _guess_by_contents(
    table: Table, chosen: Mapping[str, Column | None], columns: dict[str, Column]
) -> None:
    """Without a header, only the clean file's order can say what a column is."""
    numbers = [column.number for name, column in columns.items() if name in POSITION_FIELDS]
    if not numbers:
        return
    before, after = table.columns[: min(numbers) - 1], list(table.columns[max(numbers) :])
    guesses = {}
    if (
        before
        and len(set(before[0].cells)) == len(table)
        and (len(before) > 1 or all(re.search(r"^\S*\d\S*$", cell) for cell in before[0].sample))
    ):
        guesses["id"], before = before[0], before[1:]
    if before and not mostly(_is_nameless, before[0]):
        guesses["name"] = before[0]
    if after and mostly(is_number, after[0]):
        guesses["users"] = after.pop(0)
    if after and mostly(usual_grade, after[0]):
        guesses["quality"] = after[0]
    for name, column in guesses.items():
        if name not in chosen and column not in columns.values():
            columns[name] = column
