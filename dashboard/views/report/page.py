"""Fills the report's template."""

from collections.abc import Iterator
from pathlib import Path

import folium
import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from dashboard.views import figures, lists, palette
from dashboard.views.map import assets, base_map, colouring
from dashboard.views.map.packing import packed
from dashboard.views.rules import settings_rows
from dashboard.views.verdict import deviation_text, verdict, without_flags
from solver import Result
from solver.common import wording
from solver.diagnosis import crowding_in
from solver.model import MEASURES, Balance, balances

_FOLDER = Path(__file__).parent
_MOST_LISTED = 200

_TEMPLATES = Environment(
    loader=FileSystemLoader(_FOLDER),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters.update(number=wording.number, percent=wording.percent, deviation=deviation_text)


def report_html(result: Result) -> bytes:
    problem = result.problem
    charts = dict(_charts(result))
    chart_specs = {name: chart.to_dict() for name, chart in charts.items()}
    map_id, map_script = _map(result)
    scripts = [
        *map(_read, assets.script_files(problem.points.geographic)),
        _read(_FOLDER / "report.js"),
        map_script,
    ]
    if charts:
        scripts += [get_plotlyjs(), f"drawCharts({packed([chart_specs, figures.PLOTLY_CONFIG])});"]
    page = _TEMPLATES.get_template("report.html").render(
        result=result,
        verdict=verdict(result),
        settings=settings_rows(result),
        data_notes=[*map(without_flags, (*problem.points.notes, *problem.shares.notes))],
        crowding=crowding_in(result),
        measures=MEASURES[: len(problem.bands.amounts)],
        bands=problem.bands,
        accounts=_accounts(result) if result.evaluation else {},
        splits=lists.split_list(result) if result.evaluation else None,
        spots=lists.spot_list(result) if result.evaluation else None,
        most_listed=_MOST_LISTED,
        palette=palette,
        charts=charts,
        map_id=map_id,
        styles=[assets.stylesheet(), _read(_FOLDER / "report.css")],
        scripts=scripts,
    )
    return page.encode()


def _map(result: Result) -> tuple[str, str]:
    """The id of the map's element, and the script that draws in it."""
    base = base_map(result.problem.points, "joinReport").add_child(colouring(result))
    page = base.get_root()
    assert isinstance(page, folium.Figure)
    base.render()
    return base.get_name(), page.script.render()


def _charts(result: Result) -> Iterator[tuple[str, go.Figure]]:
    problem = result.problem
    if result.evaluation is None:
        return
    for measure, name in enumerate(MEASURES[: len(problem.bands.amounts)]):
        yield name, figures.balance_figure(result, measure)
    if len(problem.shares.products) > 1:
        yield "splits", figures.splits_figure(result)
    yield "monopoly", figures.monopoly_figure(result)
    yield "distances", figures.distances_figure(result)
    yield "closest pairs", figures.closest_pairs_figure(result)
    if result.history and result.settings:
        method = result.settings.method
        yield "objective", figures.objective_figure(result.history, problem.points, method)


def _accounts(result: Result) -> dict[str, dict[str, list[Balance]]]:
    """By company, then product: the balance of each measure, users first."""
    accounts: dict[str, dict[str, list[Balance]]] = {}
    for balance in balances(result):
        accounts.setdefault(balance.company, {}).setdefault(balance.product, []).append(balance)
    return accounts


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
