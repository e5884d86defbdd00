"""The files that a result is written to."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from dashboard.cli import console
from dashboard.cli.options import values
from dashboard.cli.options.bundle import bundle
from dashboard.cli.options.rules import RulesOptions

if TYPE_CHECKING:
    from solver import Result

_REPORT = ".html"


@dataclass(frozen=True)
class OutputOptions:
    out: tuple[Path, ...]
    summary: Path | None
    handovers: Path | None
    balance: Path | None
    territories: Path | None

    def require_possible(self, rules: RulesOptions, inputs: list[Path]) -> None:
        from dashboard.cli.destinations import require_format, require_writable
        from solver import InputError
        from solver.files import PLAN_FORMATS

        for path in self.out:
            require_format(path, "--out", [*PLAN_FORMATS, _REPORT])
        for chosen, flag, extension in (
            (self.handovers, "--handovers", ".csv"),
            (self.balance, "--balance", ".csv"),
            (self.territories, "--territories", ".geojson"),
        ):
            if chosen:
                require_format(chosen, flag, [extension])
        if self.handovers and not rules.previous:
            raise InputError("--handovers needs last year's plan. Add --previous.")
        others = [*filter(None, (self.summary, self.handovers, self.balance, self.territories))]
        require_writable([*self.out, *others], inputs=[*inputs, *rules.irreplaceable])
        require_writable(others, inputs=rules.files)

    def write(self, result: Result, previous: Path | None, name: str) -> None:
        """`name` heads the report."""
        from dashboard.cli.destinations import same_file
        from solver.files import summary_json, write_whole

        for path in filter(None, (*self.out, self.handovers, self.balance, self.territories)):
            if result.plan is None and path.suffix.lower() != _REPORT:
                leftover = " The file of that name is an older one." if path.exists() else ""
                console.note(f"There is no plan, so {path} was not written.{leftover}")
            elif not result.feasible and previous and same_file(path, previous):
                console.note(f"The plan is not feasible, so {path} still holds the previous one.")
            else:
                self._write_one(result, path, name)
                broken = ", from a plan that is NOT feasible" if result.violations else ""
                console.note(f"Wrote {path}{broken}.")
        if self.summary:
            write_whole(self.summary, summary_json(result))
            console.note(f"Wrote {self.summary}.")

    def _write_one(self, result: Result, path: Path, name: str) -> None:
        from solver.files import write_balance, write_plan, write_territories, write_whole
        from solver.workbench import handovers, handovers_csv

        if path == self.handovers:
            write_whole(path, handovers_csv(handovers(result), result))
        elif path == self.balance:
            write_balance(result, path)
        elif path == self.territories:
            write_territories(result, path)
        elif path.suffix.lower() == _REPORT:
            from dashboard.views.report import report_html  # folium and plotly are slow to import

            write_whole(path, report_html(result, name))
        else:
            write_plan(result, path)


output_options = bundle(
    "outputs",
    OutputOptions,
    click.option(
        "--out",
        type=values.OUTPUT_FILE,
        multiple=True,
        help="Write the plan as .csv, .xlsx, .geojson, or a report as .html. Repeatable.",
    ),
    click.option("--summary", type=values.OUTPUT_FILE, help="Write status and figures as JSON."),
    click.option(
        "--handovers",
        type=values.OUTPUT_FILE,
        help="With --previous, write who hands which point to whom, as CSV.",
    ),
    click.option(
        "--balance",
        type=values.OUTPUT_FILE,
        help="Write what each company still owes, as CSV: next year's --carry-over.",
    ),
    click.option(
        "--territories",
        type=values.OUTPUT_FILE,
        help="Write each company's area for each product, as GeoJSON.",
    ),
)
