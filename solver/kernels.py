"""How inner loops are compiled.

Kernels release the GIL, so that the dashboard stays alive while they run. They neither allocate
nor return arrays, which lets numba drop reference counting: with it, handing a named tuple of
arrays to a small function would cost more than the function.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numba.extending
import numpy as np
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

index = cast(Callable[[Any], int], np.int64)
"""Widens a stored index. Numba would compile a step again for each width of its arguments."""

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls, and keeps the machine code on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if folder := cache_folder():
        config: Any = numba.config
        usual = config.CACHE_DIR
        config.CACHE_DIR = str(folder / _fingerprint(Path(function.__code__.co_filename).parent))
        try:
            compiled.enable_caching()
        finally:
            config.CACHE_DIR = usual
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compiles a part of a kernel. Called from Python, it runs as plain Python."""
    return cast(Function, numba.extending.register_jitable(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Like `step`, for a small function in a hot loop."""
    return cast(Function, numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function))


@cache
def cache_folder() -> Path | None:
    """A writable place for machine code, since the install folder may be read-only."""
    folder = Path(os.environ.get("DISPERSA_CACHE") or platformdirs.user_cache_dir("dispersa"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def cache_marker(name: str) -> Path | None:
    """A file whose presence says that these kernels, in this version, have been compiled."""
    folder, root = cache_folder(), Path(__file__).parent
    packages = (_fingerprint(init.parent) for init in sorted(root.rglob("__init__.py")))
    version = repr((*packages, str(root), sys.version, numba.__version__))
    return folder and folder / f"{name}-{hashlib.sha256(version.encode()).hexdigest()[:16]}"


@cache
def _fingerprint(package: Path) -> str:
    """Numba misses changes to the steps that a kernel calls in other files. Those lie in the
    kernel's package or above it, so a digest of their sources names the cache."""
    root = Path(__file__).parent
    digest = hashlib.sha256()
    for folder in (package, *package.parents):
        if folder.is_relative_to(root):
            for source in map(Path.read_bytes, sorted(folder.glob("*.py"))):
                if b"from solver.kernels import" in source:
                    digest.update(source)
    return digest.hexdigest()[:16]
