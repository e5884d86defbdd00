"""The cache never serves stale or damaged machine code, and never ends a solve."""

import importlib
import sys
from pathlib import Path

import pytest

from solver.common import is_writable
from solver.kernels import cache

SOURCES = {
    "toy_constants": "from typing import NamedTuple\nBONUS = 1\nUNUSED = 1\n"
    "class Pair(NamedTuple):\n    first: int\n    second: int\n",
    "toy_steps": "import toy_constants\nfrom solver.kernels import step\n"
    "@step\ndef raised(value):\n    return value + toy_constants.BONUS\n",
    "toy_kernel": "from solver.kernels import kernel\nfrom toy_steps import raised\n"
    "@kernel\ndef run(pair):\n    return raised(pair.first)\n",
}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Runs the kernel as a new process would. Returns its answer, and whether it was compiled."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(cache, "_KERNELS", [])

    def start(old="", new=""):
        for name, source in SOURCES.items():
            (tmp_path / f"{name}.py").write_text(source.replace(old, new))
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        cache._source.cache_clear()
        run = importlib.import_module("toy_kernel").run
        answer = run(sys.modules["toy_constants"].Pair(first=10, second=20))
        return answer, bool(run.stats.cache_misses)

    assert start() == (11, True)
    return start


@pytest.mark.parametrize(
    ("old", "new", "outcome"),
    [
        ("UNUSED = 1", "UNUSED = 2", (11, False)),
        ("BONUS = 1", "BONUS = 2", (12, True)),
        ("value + toy", "value - toy", (9, True)),
        ("first: int\n    second", "second: int\n    first", (11, True)),
    ],
)
def test_a_kernel_is_compiled_again_only_when_something_in_it_changes(start, old, new, outcome):
    assert start(old, new) == outcome


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_file_is_replaced(start, tmp_path, suffix):
    (path,) = tmp_path.glob(f"*.{suffix}")
    whole = path.read_bytes()
    middle = len(whole) // 2
    for damaged in (b"", whole[:middle], whole[:middle] + b"\xff" * 8 + whole[middle + 8 :]):
        path.write_bytes(damaged)
        assert [start(), start()] == [(11, True), (11, False)]


def test_a_cache_that_cannot_be_written_is_done_without(start, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path / "gone")
    assert start() == (11, True)


def test_a_folder_that_refuses_is_asked_once(tmp_path, monkeypatch):
    assert is_writable(tmp_path / "new") and not any((tmp_path / "new").iterdir())
    asked = []

    def refuse(path, **_):
        asked.append(path)
        raise PermissionError

    monkeypatch.setattr(Path, "touch", refuse)
    assert not is_writable(tmp_path) and len(asked) == 1
