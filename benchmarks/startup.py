"""How long whole commands take, each beside the least that Python would need for the same.

python -m benchmarks.startup
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from sample_data import SAMPLES

REPEATS = 5
DISPERSA = ("-m", "dashboard.cli")
BARE_START = ("-c", "pass")
BARE_IMPORTS = ("-c", "import numba, numpy, scipy.spatial")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        points, shares = str(SAMPLES[0].points_file), str(SAMPLES[0].shares_file)
        solve = (*DISPERSA, "solve", points, "--shares", shares, "--out", f"{folder}/plan.csv")
        used_cache = Path(folder, "cache")
        imports = "importing numba, numpy and scipy"
        print("| Command | Seconds | Peer | Peer's seconds | Ratio |")
        print("| --- | --- | --- | --- | --- |")
        row("`--help`", (*DISPERSA, "--help"), "starting Python", BARE_START, lambda: used_cache)
        seconds(solve, used_cache)
        row("`solve`, 300 points", solve, imports, BARE_IMPORTS, lambda: used_cache)
        row(
            "The first `solve`, with compilation",
            solve,
            imports,
            BARE_IMPORTS,
            lambda: Path(tempfile.mkdtemp(dir=folder)),
        )


def row(
    title: str,
    arguments: Sequence[str],
    peer: str,
    peer_arguments: Sequence[str],
    cache: Callable[[], Path],
) -> None:
    """Medians. The two take turns, so that a change in the machine's load hits both."""
    pairs = [
        (seconds(arguments, cache()), seconds(peer_arguments, cache())) for _ in range(REPEATS)
    ]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    print(f"| {title} | {ours:.2f} | {peer} | {theirs:.2f} | {ours / theirs:.1f} |", flush=True)


def seconds(arguments: Sequence[str], cache: Path) -> float:
    environment = os.environ | {"DISPERSA_CACHE": str(cache)}
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=True)
    return time.perf_counter() - started


if __name__ == "__main__":
    main()
