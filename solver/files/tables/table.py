"""A table as the readers of points, shares, plans and locks all receive it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.common.errors import InputError
from solver.common.wording import listed
from solver.files.errors import BadRow, quoted
from solver.files.vocabulary import TERMS, Fit, meaning, words

_SAMPLE_SIZE = 200


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    """Counted from 1."""
    header: str
    """Unique in its table, and never empty."""
    parts: tuple[str, ...]
    """What the header's rows say above this column, from the top."""
    cells: Sequence[str]

    def __str__(self) -> str:
        return quoted(self.header)

    @property
    def title(self) -> str:
        return " ".join(self.parts)

    @cached_property
    def sample(self) -> list[str]:
        """Filled cells from all over the column."""
        if all(spread := self.cells[:: len(self.cells) // _SAMPLE_SIZE + 1]):
            return list(spread)
        filled = list(filter(None, self.cells))
        return filled[:: len(filled) // _SAMPLE_SIZE + 1]

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(cell)) for cell in self.sample) > len(self.sample)

    def fit(self, field: str) -> Fit | None:
        """A subheading alone fits loosely at best: 'Region / Code' is not the point's code."""
        terms = TERMS[field]
        if words(self.header) == (field,):
            return terms.fit(self.header)
        if not self.parts or terms.rules_out(" ".join(self.parts[:2])):
            return None
        fits = [terms.fit(self.title), terms.fit(self.parts[0])]
        fits += [fit._replace(loose=True) for fit in map(terms.fit, self.parts[1:]) if fit]
        return min(filter(None, fits), default=None)


@dataclass(frozen=True, eq=False)
class Table:
    columns: tuple[Column, ...]
    lines: Sequence[int]
    """Where each row stands in the file."""
    unit: str
    """What `lines` counts."""
    has_header: bool
    overflowing: Mapping[int, str]
    """The rows with more cells than the header, and the first cell too many."""
    notes: tuple[str, ...] = ()
    crs: str | None = None
    geometry: Column | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    """All of the file's sheets, where it has more than one."""
    sheet_was_chosen: bool = False

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def headers(self) -> str:
        """For messages."""
        return listed([str(column) for column in self.columns], most=40)

    def lacking(self, what: str) -> str:
        """For a refusal: what the file has instead. Unless one was chosen, no sheet fits."""
        if not self.sheets or self.sheet_was_chosen:
            return f"This {'sheet' if self.sheets else 'file'} has {self.headers}."
        names = listed([quoted(name) for name in self.sheets], most=20)
        return f"No sheet has {what}. The sheets are {names}."

    def fitting(self, field: str) -> list[Column]:
        """The columns whose header fits the field, the best first."""
        fits = [(fit, column.number) for column in self.columns if (fit := column.fit(field))]
        return [self.columns[number - 1] for _, number in sorted(fits)]

    def naming_points(self) -> list[Column]:
        """The columns that could hold the ids, in a file that only refers to points."""
        headed = [c for c in self.columns if " ".join(words(c.title)) in meaning("point")]
        return self.fitting("id") + headed

    def column(self, choice: str | int) -> Column:
        """The column that the user means by a header or a number."""
        text = str(choice).strip()
        exact = [column for column in self.columns if column.header == choice]
        if not exact and text.isdecimal() and len(text) < 5 and 0 < int(text) <= len(self.columns):
            return self.columns[int(text) - 1]
        alike = exact or [
            column
            for column in self.columns
            if words(text) in map(words, (column.header, column.title, *column.parts))
        ]
        if not alike:
            raise InputError(f"There is no column {quoted(text)}. The columns are {self.headers}.")
        if len(alike) > 1:
            numbers = listed([str(column.number) for column in alike])
            raise InputError(f"{quoted(text)} could mean the columns {numbers}. Give its number.")
        return alike[0]

    def empty_cell_faults(self, column: Column) -> list[BadRow]:
        cells = zip(self.lines, column.cells, strict=True)
        return [BadRow(line, f"{column} is empty") for line, cell in cells if not cell]

    def overflow_faults(self) -> list[BadRow]:
        return [
            BadRow(
                self.lines[row],
                f"more cells than the header has, from {quoted(cell)} on; a name or number may "
                "hold the separator, and needs quotation marks",
            )
            for row, cell in self.overflowing.items()
        ]
