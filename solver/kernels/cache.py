"""Keeps machine code on disk, and never serves any that is stale or damaged."""

import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core import caching, serialize
from numba.core.compiler import CompileResult

from solver.common.folders import is_writable

_KERNELS: list[Any] = []


@cache
def cache_folder() -> Path | None:
    """A writable place for machine code, since the install folder may be read-only."""
    folder = Path(os.environ.get("DISPERSA_CACHE") or platformdirs.user_cache_dir("dispersa"))
    return folder if is_writable(folder) else None


def cache_marker(name: str) -> Path | None:
    """A file whose presence says that these kernels, in this version, have been compiled."""
    folder = cache_folder()
    return folder and folder / f"{name}-{_digest(sorted(map(_fingerprint, _KERNELS)))}"


class Cache(caching.NullCache):
    """Numba's own cache trusts its files, and sees changes only in the kernel's own module. Here
    a file that is damaged is compiled again, and one that cannot be written is done without."""

    def __init__(self, function: Any) -> None:
        self._function = function
        _KERNELS.append(function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):  # unpickling damaged bytes can raise anything
            checksum, code = self._files().load(_key(signature, context))
            if checksum == hashlib.sha256(code).digest():
                return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not cache_folder() or compiled.library.has_dynamic_globals:
            return
        code, files = serialize.dumps(compiled._reduce()), self._files()
        with suppress(OSError):
            files.flush()  # a kernel has one signature, so only a damaged entry is lost
            key = _key(signature, compiled.target_context)
            files.save(key, (hashlib.sha256(code).digest(), code))

    def _files(self) -> Any:
        name = f"{self._function.__name__}-{_fingerprint(self._function)}"
        return caching.IndexDataCacheFile(cache_folder(), name, source_stamp=None)


def _key(signature: Any, context: Any) -> str:
    """The processor, and the arguments' types with the order of their fields."""

    def layout(kind: Any) -> Any:
        return str(kind), getattr(kind, "fields", ()), [*map(layout, getattr(kind, "types", ()))]

    return repr((context.codegen().magic_tuple(), [*map(layout, signature)]))


@cache
def _fingerprint(function: FunctionType) -> str:
    compiler = map(_source, sorted(map(str, Path(__file__).parent.glob("*.py"))))
    return _digest([sys.version, numba.__version__, *compiler, *_frozen_into(function, set())])


def _frozen_into(value: Any, seen: set[FunctionType]) -> Iterator[object]:
    """All that machine code keeps of a value: for a function of ours, the source of its module
    and whatever it names, wherever that was defined."""
    value = getattr(value, "py_func", value)
    if isinstance(value, FunctionType) and not value.__module__.startswith(("numpy", "numba")):
        if value in seen:
            return
        seen.add(value)
        yield value.__module__, value.__name__, value.__defaults__, _source(inspect.getfile(value))
        names = list(_names_in(value.__code__))
        named = [value.__globals__.get(name) for name in names]
        modules = [vars(module) for module in named if isinstance(module, ModuleType)]
        for part in (*named, *(module.get(name) for module in modules for name in names)):
            yield from _frozen_into(part, seen)
    elif isinstance(value, type):
        yield value.__name__, getattr(value, "_fields", ())
    elif isinstance(value, int | float | str | tuple | np.generic | np.ndarray):
        yield pickle.dumps(value)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)


@cache
def _source(path: str) -> str:
    return _digest(Path(path).read_bytes())


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
