"""The one-time compilation, which every other solver section leaves out."""

import os
import subprocess
import sys
import tempfile
from typing import get_args

from benchmarks.measuring import Options, as_seconds, print_header, print_row
from solver.model.settings import Method

_TIMED_PREPARATION = """
import sys, time
from solver.solving.warmup import prepare
started = time.perf_counter()
prepare(sys.argv[1])
print(time.perf_counter() - started)
"""


def measure(_: Options) -> None:
    print_header("Method", "Compiling, once", "Loading, in each later process")
    with tempfile.TemporaryDirectory() as cache:
        for method in get_args(Method):
            print_row(method, *(as_seconds(_prepare(method, cache)) for _ in range(2)))


def _prepare(method: Method, cache: str) -> float:
    command = [sys.executable, "-c", _TIMED_PREPARATION, method]
    return float(subprocess.check_output(command, env=os.environ | {"DISPERSA_CACHE": cache}))
