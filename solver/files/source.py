"""Where a file comes from: a path, or an upload."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from solver.common.errors import InputError
from solver.common.limits import MAX_FILE_BYTES
from solver.files.limits import require_size


@dataclass(frozen=True)
class Upload:
    name: str
    data: bytes = field(repr=False)
    parsed: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False, compare=False)
    """The table last read from it, so that correcting a column does not parse the file again."""


Source = str | Path | Upload


def contents(source: Source) -> bytes:
    if isinstance(source, Upload):
        data = source.data
    else:
        try:
            require_size(Path(source).stat().st_size, "The file has")
            with Path(source).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)  # a pipe does not know its size
        except OSError as error:
            raise InputError(f"The file cannot be opened: {error.strerror or error}.") from error
    require_size(len(data), "The file has")
    return data


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Puts the file's name before the message of any InputError."""
    try:
        yield
    except InputError as error:
        if isinstance(source, Source):
            error.args = (f"{source.name if isinstance(source, Upload) else source}: {error}",)
        raise
