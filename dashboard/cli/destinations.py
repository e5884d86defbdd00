"""Refuses files that could not be written, before any work goes into them."""

from collections.abc import Collection, Sequence
from pathlib import Path

from solver import InputError
from solver.common import is_writable, listed


def require_format(path: Path, option: str, extensions: Collection[str]) -> None:
    if path.suffix.lower() not in extensions:
        raise InputError(
            f"Cannot write {path}: {option} takes its format from the extension, and writes "
            f"{listed(list(extensions))}."
        )


def require_writable(paths: Sequence[Path], *, inputs: Collection[Path] = ()) -> None:
    for position, path in enumerate(paths):
        if any(same_file(path, source) for source in inputs):
            raise InputError(f"Writing {path} would overwrite an input file. Choose another name.")
        if any(same_file(path, other) for other in paths[:position]):
            raise InputError(f"{path} is named for two outputs. Give each a name of its own.")
        # A device such as /dev/stdout is written in place, whatever its folder allows.
        if path.is_file() or not path.exists():
            _require_open_folder(path)


def _require_open_folder(path: Path) -> None:
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    if not is_writable(path.parent):
        raise InputError(f"Cannot write {path}: its folder takes no new file.")


def same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return first.resolve() == second.resolve()
