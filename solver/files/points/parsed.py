"""What reading one column gives."""

from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

Faults = list[tuple[int, str]]
"""Rows of the table, each with one cause."""


@dataclass(frozen=True)
class Parsed:
    values: NDArray[Any]
    """One for each row, the faulty ones too."""
    faults: Faults = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
