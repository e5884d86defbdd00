"""Putting a file on disk whole, or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path

from solver.common.errors import InputError
from solver.common.wording import listed
from solver.files.export.delimited import plan_csv
from solver.files.export.geojson import plan_geojson
from solver.files.export.workbook import plan_xlsx
from solver.model.result import Result

PLAN_FORMATS: Mapping[str, Callable[[Result], bytes]] = {
    ".csv": plan_csv,
    ".xlsx": plan_xlsx,
    ".geojson": plan_geojson,
}


def write_plan(result: Result, path: str | Path) -> None:
    """Write the plan as CSV, a workbook or GeoJSON, whichever the extension names."""
    render = PLAN_FORMATS.get(Path(path).suffix.lower())
    if render is None:
        raise InputError(f"Cannot write {path}: the formats are {listed(list(PLAN_FORMATS))}.")
    write_whole(path, render(result))


def write_whole(path: str | Path, data: bytes) -> None:
    """A file that is already there stays as it was, unless all of the new one is written."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or device must not be replaced
            target.write_bytes(data)
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        hint = " Is it open in another program?" if isinstance(error, PermissionError) else ""
        raise InputError(f"Cannot write {path}: {error.strerror or error}.{hint}") from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):  # a private file stays private
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
