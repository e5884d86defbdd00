import os
from typing import get_args

import pytest

from solver.model.settings import Method
from solver.solving.warmup import prepare


def pytest_configure(config):
    """Parallel workers start after this, so they load the kernels rather than each compile them."""
    if config.getoption("numprocesses", default=None):
        for method in get_args(Method):
            prepare(method)


@pytest.fixture(scope="session", autouse=True)
def data_folder(tmp_path_factory):
    """No test may save among the user's own work."""
    os.environ["DISPERSA_DATA"] = str(tmp_path_factory.mktemp("data"))
