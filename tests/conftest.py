import os
import shutil
from typing import get_args

import pytest

from solver.model.settings import Method

CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome")


def pytest_configure(config):
    """Parallel workers start after this, so they load the kernels rather than each compile them."""
    if config.getoption("numprocesses", default=None):
        from solver.warmup import prepare

        for method in get_args(Method):
            prepare(method)


@pytest.fixture(scope="session")
def chromium_path():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
    if path is None:
        pytest.fail("Chromium was not found. `make chromium` installs it, or says how to.")
    return path
