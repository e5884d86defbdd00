from typing import get_args

from solver.model.settings import Method
from solver.solving.warmup import prepare


def pytest_configure(config):
    """Parallel workers start after this, so they load the kernels rather than each compile them."""
    if config.getoption("numprocesses", default=None):
        for method in get_args(Method):
            prepare(method)
