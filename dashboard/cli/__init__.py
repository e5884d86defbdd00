"""The `dispersa` command.

So that `--help` answers at once, the modules imported from here load the solver only inside the
function that needs it.
"""

from dashboard.cli.program import main

__all__ = ["main"]
