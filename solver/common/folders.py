"""Folders that Dispersa writes to by itself."""

import uuid
from pathlib import Path


def is_writable(folder: Path, mode: int = 0o777) -> bool:
    """Makes the folder if need be, and tries one file in it. On Windows, `tempfile` would take a
    refusal for a name in use, and try two billion others."""
    probe = folder / f".probe-{uuid.uuid4().hex}"
    try:
        folder.mkdir(mode, parents=True, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True
