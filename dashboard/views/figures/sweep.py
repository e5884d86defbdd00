"""What each value of a tolerance buys."""

import math
from collections.abc import Sequence
from typing import Literal

import plotly.graph_objects as go

from dashboard.views.figures import style
from dashboard.views.figures.style import Spec
from dashboard.views.palette import TONES
from dashboard.views.verdict import verdict
from solver.model.result import Result
from solver.model.wording import percent

Tolerance = Literal["tau", "beta", "sigma"]

_TITLES = {
    "tau": "Users tolerance (τ)",
    "beta": "Quality tolerance (β)",
    "sigma": "Split points allowed (σ)",
}

_MARKERS = {
    "optimal": ("Proven optimal", "circle", style.ACCENT),
    "feasible": ("Feasible", "diamond", TONES["fair"]),
    "unknown": ("No plan found", "square-open", TONES["warning"]),
    "infeasible": ("Proven impossible", "x", style.ALARM),
}


def sweep_figure(
    results: Sequence[Result], vary: Tolerance, picked: int | None = None
) -> go.Figure:
    """A marker's `customdata[0]` is its index in `results`. Values without a plan sit at 0."""
    values = [getattr(result.problem, vary) for result in results]
    order = sorted(range(len(results)), key=values.__getitem__)
    solved = [index for index in order if results[index].feasible]
    bounded = [
        index
        for index in order
        if results[index].status != "infeasible" and math.isfinite(results[index].upper_bound)
    ]
    reached = [(result.dispersion or 0) if result.feasible else 0 for result in results]
    bounds = [result.upper_bound for result in results]
    largest = max(filter(math.isfinite, reached + [bounds[i] for i in bounded]), default=0) or 1
    factor, unit = style.distance_unit(results[0].problem.points, largest) if results else (1, "")

    def series(indices: Sequence[int], distances: Sequence[float], **looks: object) -> Spec:
        heights = [factor * min(distances[index], largest) for index in indices]
        placed = {"x": [values[index] for index in indices], "y": heights}
        return {"type": "scatter", "hoverinfo": "skip", "cliponaxis": False, **placed, **looks}

    bound_line = {"color": style.GREY, "dash": "dash", "width": 1.5}
    traces = [
        series(solved, reached, mode="lines", line={"color": style.ACCENT}, showlegend=False),
        series(bounded, bounds, mode="lines", line=bound_line, name="Upper bound"),
    ]
    if picked is not None:
        ring = {"symbol": "circle-open", "size": 24, "color": style.ACCENT, "line": {"width": 2}}
        traces.append(series([picked], reached, mode="markers", marker=ring, showlegend=False))
    for status, (name, symbol, colour) in _MARKERS.items():
        if alike := [index for index in order if results[index].status == status]:
            markers = series(alike, reached, mode="markers", name=name, hoverinfo="text")
            markers["marker"] = {"symbol": symbol, "color": colour, "size": 12}
            markers["unselected"] = {"marker": {"opacity": 1}}
            markers["customdata"] = [[index] for index in alike]
            markers["hovertext"] = [_story(results[index], vary) for index in alike]
            traces.append(markers)

    first, last = min(values, default=0), max(values, default=1)
    room = 0.04 * (last - first) or (1 if vary == "sigma" else 0.01)
    impossible = [values[index] for index in order if results[index].status == "infeasible"]
    return style.figure(
        traces,
        320,
        margin={"l": 8, "r": 16, "t": 34, "b": 8},
        xaxis=_value_axis(vary, first - room, last + room),
        yaxis=style.axis("Dispersion", range=[0, 1.12 * factor * largest], ticksuffix=unit),
        shapes=[_impossible_range(first - room, impossible[-1])] if impossible else [],
        legend=style.legend_above(),
        showlegend=True,
    )


def _value_axis(vary: Tolerance, start: float, end: float) -> Spec:
    ticks = {"tickformat": ",d" if vary == "sigma" else ".2~%"}
    whole = {"dtick": 1} if vary == "sigma" and end - start < 10 else {}
    return style.axis(_TITLES[vary], range=[start, end], showgrid=False, **ticks, **whole)


def _impossible_range(start: float, end: float) -> Spec:
    """Where one value has no plan, no tighter value has one."""
    return style.wash(start, end, style.ALARM_WASH)


def _story(result: Result, vary: Tolerance) -> str:
    value = getattr(result.problem, vary)
    setting = f"{value:,}" if vary == "sigma" else percent(value)
    judged = verdict(result)
    return f"<b>{_TITLES[vary]}: {setting}</b><br>{judged.label}:<br>{judged.claim}"
