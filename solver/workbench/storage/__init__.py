"""A workspace as one JSON file. docs/workspace.md describes the format.

The modules that need cattrs are imported on first use, to keep it out of `import solver`.
"""

import warnings
from pathlib import Path

from solver.common.errors import InputError
from solver.files import Source, write_whole
from solver.files.source import contents, naming
from solver.workbench.storage.envelope import Json, damaged, seal, unseal
from solver.workbench.withdrawal import reviewed, withdrawal_notice
from solver.workbench.workspace import Workspace

_MALFORMED = LookupError, TypeError, ValueError, AttributeError, OverflowError


def workspace_json(workspace: Workspace) -> bytes:
    from solver.workbench.storage.tables import encode

    return seal(encode(workspace))


def save_workspace(workspace: Workspace, path: str | Path) -> None:
    """Writes everything but the steps of undo and redo, whole or not at all."""
    write_whole(path, workspace_json(workspace))


def open_workspace(source: Source) -> Workspace:
    """Reads a saved workspace, and recomputes every figure from its plans.

    Warns if a saved proof is withdrawn.
    """
    with naming(source):
        workspace = _decoded(*unseal(contents(source)))
    if notice := withdrawal_notice(workspace):
        warnings.warn(notice, stacklevel=2)
    return workspace


def _decoded(version: int, content: Json) -> Workspace:
    from cattrs.errors import CattrsError

    from solver.workbench.storage import version1
    from solver.workbench.storage.tables import decode

    try:
        if version == 1:
            return decode(version1.migrated(content), lambda r: reviewed(r, version1.is_doubtful))
        return decode(content, lambda results: reviewed(results, lambda _: False))
    except InputError as error:
        raise damaged(str(error).rstrip(".")) from error
    except (*_MALFORMED, CattrsError) as error:
        raise damaged("a part of it is missing or malformed") from error
