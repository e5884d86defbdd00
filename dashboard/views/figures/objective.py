"""The story of a run: the best dispersion closing in on the bound, and the search beneath it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import plotly.graph_objects as go

from dashboard.views.figures import style
from dashboard.views.figures.style import Spec
from dashboard.views.verdict import duration
from solver.model.points import Points
from solver.model.result import Progress
from solver.model.settings import Method

_HEAD = 30
_FOOT = 48
_MARKED_MOMENTS = 40
"""A short history gets a marker at each moment, since a lone moment makes no line."""

_RULE_LINES = (
    ("#6f7fd8", "solid"),
    ("#c9862b", "dash"),
    ("#b565a7", "dot"),
    (style.GREY, "dashdot"),
    (style.ACCENT, "longdash"),
    (style.ALARM, "longdashdot"),
)


@dataclass(frozen=True)
class _Plot:
    title: str
    height: int
    traces: list[Spec]
    axis: Spec = field(default_factory=dict)


def objective_figure(
    history: Sequence[Progress], points: Points, method: Method = "fast"
) -> go.Figure:
    """By time for the default method, and by iteration for the paper's."""
    if method == "paper":
        moments, clock = [float(moment.iterations) for moment in history], style.axis("Iteration")
    else:
        moments, clock = _timeline(history)
    plots = [_dispersion_plot(history, moments, points), *_search_plots(history, moments, method)]
    domains, height = style.stacked([plot.height for plot in plots], gap=_HEAD + 14)

    traces, captions, layout = [], [], {}
    for row, (plot, domain) in enumerate(zip(plots, domains, strict=True)):
        name = style.suffix(row)
        traces += [t | {"yaxis": f"y{name}", "legend": f"legend{name}"} for t in plot.traces]
        captions.append(style.caption(f"<b>{plot.title}</b>", 0, domain[1], yshift=5))
        layout[f"yaxis{name}"] = style.axis(domain=domain, nticks=5) | plot.axis
        layout[f"legend{name}"] = style.legend_above(domain[1])
    if all(moment.dispersion is None for moment in history):
        middle = sum(domains[0]) / 2
        captions.append(style.caption("No feasible plan", 0.5, middle, xanchor="center"))
    return style.figure(
        traces,
        height + _HEAD + _FOOT,
        margin={"l": 8, "r": 16, "t": _HEAD, "b": _FOOT},
        xaxis=clock | {"anchor": f"y{style.suffix(len(plots) - 1)}", "showgrid": False},
        annotations=captions,
        shapes=list(_later_phases(history, moments)) if method == "fast" else [],
        showlegend=True,
        hovermode="x",
        **layout,
    )


def _timeline(history: Sequence[Progress]) -> tuple[list[float], Spec]:
    seconds = [moment.seconds for moment in history]
    total = max(seconds, default=0)
    first_plan = next((m.seconds for m in history if m.dispersion is not None), total)
    if total > 1 and first_plan < total / 30:
        # On an even scale, the climb of a long run would be a sliver at the left.
        ticks = [10.0**power for power in range(-3, 6)]
        names = [duration(tick) if tick < 1 else f"{tick:,.0f} s" for tick in ticks]
        clock = style.axis("Time, on a log scale", type="log", tickvals=ticks, ticktext=names)
        return [max(second, 1e-3) for second in seconds], clock
    factor, unit = (1000, " ms") if total < 1 else (1, " s")
    clock = style.axis("Time", ticksuffix=unit, rangemode="tozero", hoverformat=".3~r")
    return [factor * second for second in seconds], clock


def _dispersion_plot(history: Sequence[Progress], moments: list[float], points: Points) -> _Plot:
    series: dict[str, list[float | None]] = {
        "best": [moment.dispersion for moment in history],
        "bound": [moment.upper_bound for moment in history],
        "target": [moment.target for moment in history],
    }
    known = [d for distances in series.values() for d in distances if _is_finite(d)]
    largest = max(filter(None, known), default=1)
    factor, unit = style.distance_unit(points, largest)
    best, bound, target = (
        _steps(moments, [factor * d if d is not None and d < math.inf else None for d in distances])
        for distances in series.values()
    )
    traces = [
        best
        | {
            "name": "Best feasible plan",
            "mode": "lines+markers",
            "line": {"shape": "hv", "color": style.ACCENT, "width": 2.5},
            "marker": {"size": [7] * (len(best["x"]) - 1) + [0]} if best["x"][1:] else {"size": 7},
            "fill": "tozeroy",
            "fillcolor": style.ACCENT_WASH,
        },
        bound
        | {"name": "Upper bound", "line": {"shape": "hv", "color": style.GREY, "dash": "dash"}},
        target
        | {
            "name": "Distance tried",
            "mode": "markers",
            "marker": {"symbol": "diamond-open", "size": 7, "color": style.GREY},
        },
    ]
    axis = {"range": [0, 1.15 * factor * largest], "ticksuffix": unit, "hoverformat": ".4~r"}
    return _Plot("Dispersion", 170, [trace for trace in traces if trace["x"]], axis)


def _search_plots(
    history: Sequence[Progress], moments: list[float], method: Method
) -> Iterator[_Plot]:
    if any(moment.fitness is not None for moment in history):
        line = {"name": "Fitness", "showlegend": False, "line": {"color": style.ACCENT, "width": 1}}
        fitness = _curve(moments, [moment.fitness for moment in history]) | line
        yield _Plot("Fitness of the current plan", 100, [fitness], {"hoverformat": ".3~r"})
    penalties = [moment.penalties for moment in history]
    weights = [moment.weights for moment in history]
    # A rule keeps its line's style in both plots.
    rules = list(dict.fromkeys(rule for moment in (*penalties, *weights) for rule in moment))
    if any(penalties):
        title = "Penalties" if method == "paper" else "Infeasibility"
        axis = {"rangemode": "nonnegative", "hoverformat": ".3~r"}
        yield _Plot(title, 90, list(_rule_traces(rules, moments, penalties)), axis)
    if any(weights):
        title = "Penalty weights (δ)" if method == "paper" else "Penalty weights"
        values = [weight for moment in weights for weight in moment.values()]
        wide = min(values) > 0 and max(values) > 100 * min(values)
        scale = {"type": "log", "exponentformat": "power"} if wide else {"rangemode": "tozero"}
        traces = list(_rule_traces(rules, moments, weights))
        yield _Plot(title, 90, traces, scale | {"hoverformat": ".3~g"})


def _rule_traces(
    rules: list[str], moments: list[float], values: Sequence[Mapping[str, float]]
) -> Iterator[Spec]:
    for rule, (colour, dash) in zip(rules, _RULE_LINES, strict=False):
        curve = _curve(moments, [moment.get(rule) for moment in values])
        # Dashes would only blur a line that changes at every pixel.
        line = {"color": colour, "width": 1.5, "dash": dash if len(moments) < 300 else "solid"}
        if curve["x"]:
            yield curve | {"name": rule.capitalize(), "line": line}


def _later_phases(history: Sequence[Progress], moments: list[float]) -> Iterator[Spec]:
    """Shades what follows the search, which explains a flat line at the end of a run."""
    names = {"keeping": "Fewest changes", "spreading": "Spreading", "suggesting": "Other settings"}
    start = 0
    for phase, run in groupby(history, key=lambda moment: moment.phase):
        end = start + len(list(run))
        if phase in names:
            span = moments[max(0, start - 1)], moments[end - 1]
            label = {"text": names[phase], "textposition": "bottom right", "font": {"size": 11}}
            yield style.wash(*span, style.GREY_WASH) | {"label": label, "opacity": 0.8}
        start = end


def _curve(moments: list[float], values: Sequence[float | None]) -> Spec:
    known = [(x, y) for x, y in zip(moments, values, strict=True) if _is_finite(y)]
    return {
        "type": "scatter",
        "mode": "lines+markers" if len(known) <= _MARKED_MOMENTS else "lines",
        "marker": {"size": 4},
        "cliponaxis": False,
        "x": [x for x, _ in known],
        "y": [y for _, y in known],
    }


def _steps(moments: list[float], values: Sequence[float | None]) -> Spec:
    """Only the moments at which the value changes, and the last."""
    kept = [
        value if at in (0, len(values) - 1) or value != values[at - 1] else None
        for at, value in enumerate(values)
    ]
    return _curve(moments, kept)


def _is_finite(value: float | None) -> bool:
    return value is not None and math.isfinite(value)
