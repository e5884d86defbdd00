"""The work that the dashboard saves by itself: a workspace file for each tab, and a label beside
it that says whose it is. docs/install.md describes the folder."""

import hashlib
import json
import os
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from solver import InputError
from solver.common import counted
from solver.files import Upload, write_whole
from solver.workbench import Workspace, open_workspace, workspace_json

KEPT_DAYS = 30
MOST_BYTES = 2 * 10**9

_KEY = re.compile(r"[0-9a-f]{24}")
_WRITING_SECONDS = 600
"""A half-written file of this age was left by a server that was killed."""


@dataclass(frozen=True)
class Saved:
    key: str
    title: str
    seconds: float
    """Since the epoch."""

    @property
    def date(self) -> str:
        return time.strftime("%d %B, %H:%M", time.localtime(self.seconds)).lstrip("0")


def data_folder() -> Path:
    named = os.environ.get("DISPERSA_DATA")
    return Path(named).expanduser() if named else platformdirs.user_data_path("dispersa", False)


class Shelf:
    """A browser is named by the secret in its cookie, of which only a digest is written down."""

    def __init__(self, folder: Path, most_bytes: int = MOST_BYTES) -> None:
        self.folder, self._most_bytes = folder / "work", most_bytes

    def save(self, key: str, browser: str, workspace: Workspace) -> None:
        """Whole or not at all. Work stays with the browser that first saved it."""
        file, data = self._file(key), workspace_json(workspace)
        label = {"browser": _label(file).get("browser", _digest(browser))}
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make {self.folder}: {error.strerror or error}.") from error
        _write(file, data)
        _write(_label_of(file), json.dumps(label | {"title": _title(workspace)}).encode())
        self.tidy()

    def open(self, key: str) -> Workspace | None:
        """None if nothing is saved under this key, which may be any text from an address."""
        if not _KEY.fullmatch(key):
            return None
        file = self._file(key)
        try:
            data = file.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise InputError(f"Cannot read {file}: {error.strerror or error}.") from error
        workspace = open_workspace(Upload(str(file), data))
        with suppress(OSError):
            os.utime(file)
        return workspace

    def recent(self, browser: str) -> list[Saved]:
        """This browser's work, newest first."""
        labelled = ((file, stat, _label(file)) for file, stat in self._work())
        return [
            Saved(file.stem, str(label.get("title")), stat.st_mtime)
            for file, stat, label in labelled
            if label.get("browser") == _digest(browser)
        ]

    def delete(self, key: str) -> None:
        file = self._file(key)
        try:
            file.unlink(missing_ok=True)
            _label_of(file).unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"Cannot delete {file}: {error.strerror or error}.") from error

    def tidy(self) -> None:
        """Removes what is too old, and the oldest of what exceeds the cap."""
        now, used = time.time(), 0
        for file, stat in self._work():
            used += stat.st_size
            if used > self._most_bytes or now - stat.st_mtime > KEPT_DAYS * 86400:
                used -= stat.st_size
                with suppress(InputError):
                    self.delete(file.stem)
        for file, stat in self._files(".*.part"):
            if now - stat.st_mtime > _WRITING_SECONDS:
                with suppress(OSError):
                    file.unlink()

    def _file(self, key: str) -> Path:
        return self.folder / f"{key}.json"

    def _work(self) -> list[tuple[Path, os.stat_result]]:
        return [(file, stat) for file, stat in self._files("*.json") if _KEY.fullmatch(file.stem)]

    def _files(self, pattern: str) -> list[tuple[Path, os.stat_result]]:
        """Newest first. Another server may be using the folder too."""
        found = []
        with suppress(OSError):
            for file in self.folder.glob(pattern):
                with suppress(OSError):
                    found.append((file, file.stat()))
        return sorted(found, key=lambda pair: -pair[1].st_mtime)


def _write(file: Path, data: bytes) -> None:
    write_whole(file, data)
    with suppress(OSError):  # some file systems have no modes
        file.chmod(0o600)


def _label_of(file: Path) -> Path:
    return file.with_suffix(".label")


def _label(file: Path) -> dict[str, object]:
    try:
        return dict(json.loads(_label_of(file).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _digest(browser: str) -> str:
    return hashlib.sha256(browser.encode()).hexdigest()


def _title(workspace: Workspace) -> str:
    problem = workspace.problem
    names = [scenario.name for scenario in workspace.scenarios if scenario.name]
    facts = (
        counted(len(problem.points), "point"),
        counted(len(problem.shares.companies), "company", "companies"),
        counted(len(workspace.scenarios), "run"),
    )
    return ", ".join([*names[-1:], *facts])
