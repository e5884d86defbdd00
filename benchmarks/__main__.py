"""python -m benchmarks [SECTION ...]"""

import importlib
from pathlib import Path

import click

from benchmarks import compilation, cp_sat, maxdp, paper_speed, replanning, scaling, spreading
from benchmarks.hardware import describe_hardware
from benchmarks.measuring import Options
from solver.solving.warmup import prepare

SOLVER_SECTIONS = {
    "compilation": compilation.measure,
    "cp-sat": cp_sat.measure,
    "maxdp": maxdp.measure,
    "scaling": scaling.measure,
    "paper": paper_speed.measure,
    "spreading": spreading.measure,
    "replanning": replanning.measure,
}
OTHER_SECTIONS = ("reading", "startup", "dashboard")
"""Modules with a `main`, imported only when chosen: one of them needs a browser."""


@click.command()
@click.argument(
    "sections", nargs=-1, type=click.Choice([*SOLVER_SECTIONS, "solver", *OTHER_SECTIONS])
)
@click.option(
    "--maxdp",
    "binary",
    type=click.Path(
        exists=True, dir_okay=False, executable=True, resolve_path=True, path_type=Path
    ),
    help="Gliesch and Ritt's program. Without it, their section is skipped.",
)
@click.option("--seeds", default=5, type=click.IntRange(1), show_default=True, help="Runs per row.")
@click.option(
    "--cap",
    default=20.0,
    type=click.FloatRange(0, min_open=True),
    show_default=True,
    help="Seconds allowed to each side of a comparison with a peer.",
)
def main(sections: tuple[str, ...], binary: Path | None, seeds: int, cap: float) -> None:
    """Prints the chosen sections, or all, as Markdown. `solver` stands for those before it."""
    chosen = set(sections or ("solver", *OTHER_SECTIONS))
    options = Options(seeds=range(1, seeds + 1), cap=cap, maxdp=binary)
    print(describe_hardware())
    for name, measure in SOLVER_SECTIONS.items():
        if chosen & {name, "solver"}:
            print(f"\n## {name}\n", flush=True)
            prepare()
            measure(options)
    for name in OTHER_SECTIONS:
        if name in chosen:
            print(f"\n## {name}\n", flush=True)
            importlib.import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main()
