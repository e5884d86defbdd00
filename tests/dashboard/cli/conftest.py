import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from dashboard.cli import main


@pytest.fixture
def dispersa(tmp_path, monkeypatch):
    """Runs a command line in a folder that holds six points on a line, and two equal companies.

    Taking turns is the only best plan, at a dispersion of 2.
    """
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"p{x},{x},0,10\n" for x in range(6))
    Path("points.csv").write_text(f"id,x,y,users\n{rows}")
    Path("shares.csv").write_text("company,cold,other\nAlba,50,50\nBrio,50,50\n")

    def run(command_line, charset="utf-8"):
        return CliRunner(charset).invoke(main, shlex.split(command_line), catch_exceptions=False)

    return run
