"""The machine and the versions behind a set of figures."""

import platform
import re
from importlib.metadata import version
from pathlib import Path

import psutil


def describe_hardware() -> str:
    memory = psutil.virtual_memory().total / 2**30
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "ortools"))
    return (
        f"{_processor()}, {psutil.cpu_count()} logical cores, {memory:.0f} GB; "
        f"{platform.system()}, Python {platform.python_version()}, {libraries}."
    )


def _processor() -> str:
    """On Linux, `platform` knows only the architecture."""
    details = Path("/proc/cpuinfo")
    text = details.read_text(encoding="utf-8") if details.exists() else ""
    model = re.search(r"model name\s*: (.+)", text)
    return model[1] if model else platform.processor() or platform.machine()
