"""A workspace as one JSON file. docs/workspace.md describes the format."""

from pathlib import Path

from solver.files import Source, write_whole
from solver.files.source import contents, naming
from solver.workbench.storage.decoding import decode
from solver.workbench.storage.encoding import encode
from solver.workbench.storage.envelope import seal, unseal
from solver.workbench.workspace import Workspace


def workspace_json(workspace: Workspace) -> bytes:
    return seal(encode(workspace))


def save_workspace(workspace: Workspace, path: str | Path) -> None:
    """Writes everything but the steps of undo and redo, whole or not at all."""
    write_whole(path, workspace_json(workspace))


def open_workspace(source: Source) -> Workspace:
    """Reads a saved workspace, and recomputes every figure from its plans."""
    with naming(source):
        return decode(unseal(contents(source)))
