"""Each company's deviation from its share, against the band that the tolerance allows."""

import math
from collections.abc import Sequence

import plotly.graph_objects as go

from dashboard.views import palette
from dashboard.views.figures import labels, style
from dashboard.views.figures.style import Spec
from dashboard.views.verdict import deviation_text
from solver import Result
from solver.common import number, percent
from solver.model import Balance, balances

_MOST_COLUMNS = 4
_COLUMN_GAP = 0.035
_FOOT = 52


def balance_figure(result: Result, measure: int = USERS) -> go.Figure:
    """One plot for each product. `measure` is 0 for users, or a quality grade."""
    problem, shares = result.problem, result.problem.shares
    tolerance, symbol = (problem.tau, "τ") if measure == USERS else (problem.beta, "β")
    measured = [row for row in balances(result) if row.measure == MEASURES[measure]]
    reach = 1.18 * max(tolerance, *(abs(row.deviation or 0) for row in measured)) or 0.01

    names = [labels.company_label(*company) for company in enumerate(shares.companies)]
    rows = math.ceil(len(shares.products) / _MOST_COLUMNS)
    columns = math.ceil(len(shares.products) / rows)
    titles = [f"<b>{labels.wrapped(name, 72 // columns)}</b>" for name in shares.products]
    head = labels.text_height(titles) + 12
    row_height = labels.row_height(names)
    row_domains, height = style.stacked([len(names) * row_height] * rows, gap=head + 36)

    traces, shapes, captions, axes = [], [], [], {}
    for product, name in enumerate(shares.products):
        row, column = divmod(product, columns)
        left, right = _column_domain(column, columns)
        x, y = f"x{style.suffix(product)}", f"y{style.suffix(product)}"
        own = [balance for balance in measured if balance.product == name]
        traces += [trace | {"xaxis": x, "yaxis": y} for trace in _traces(own, reach, row_height)]
        shapes.append(style.wash(-tolerance, tolerance, style.ACCENT_WASH, x, f"{y} domain"))
        middle, top = (left + right) / 2, row_domains[row][1]
        captions.append(
            style.caption(titles[product], middle, top, xanchor="center", align="center", yshift=4)
        )
        axes[f"xaxis{x[1:]}"] = _deviation_axis(tolerance, reach, domain=[left, right], anchor=y)
        axes[f"yaxis{y[1:]}"] = style.row_axis(
            names, domain=row_domains[row], anchor=x, showticklabels=column == 0
        )
    key = (
        f"{MEASURES[measure].capitalize()} held, against the company's share. "
        f"The shaded band is allowed: {symbol} = ±{percent(tolerance)}."
    )
    captions.append(style.caption(key, 1, 0, xanchor="right", yanchor="top", yshift=-28))
    return style.figure(
        traces,
        height + head + _FOOT,
        top=head,
        bottom=_FOOT,
        shapes=shapes,
        annotations=captions,
        barmode="overlay",
        **axes,
    )


def _column_domain(column: int, columns: int) -> tuple[float, float]:
    pitch = (1 + _COLUMN_GAP) / columns
    return column * pitch, min(1, (column + 1) * pitch - _COLUMN_GAP)


def _deviation_axis(tolerance: float, reach: float, **placement: object) -> Spec:
    # A narrow band has no room for labels at its edges.
    edge = tolerance if tolerance > 0.4 * reach else float(f"{0.65 * reach:.1g}")
    return (
        style.axis(
            range=[-reach, reach],
            tickvals=[-edge, 0, edge],
            ticktext=[f"−{percent(edge)}", "0", f"+{percent(edge)}"],
            tickangle=0,
            showgrid=False,
            zeroline=True,
            zerolinecolor=style.GREY,
            zerolinewidth=1,
        )
        | placement
    )


def _traces(companies: Sequence[Balance], reach: float, row_height: int) -> list[Spec]:
    rows = list(range(len(companies)))
    offsets = [_offset(balance, reach) for balance in companies]
    colours = [palette.colour(company) for company in rows]
    broken = [row for row in rows if not companies[row].within]
    stems = {
        "type": "bar",
        "orientation": "h",
        "x": offsets,
        "y": rows,
        "width": 2.5 / row_height,
        "marker": {"color": colours, "line": {"width": 0}},
        "hoverinfo": "skip",
    }
    heads = {
        "type": "scatter",
        "mode": "markers",
        "name": "held",
        "x": offsets,
        "y": rows,
        "marker": {"color": colours, "symbol": [palette.shape(row) for row in rows], "size": 12},
        "hovertext": [_story(balance) for balance in companies],
        "hoverinfo": "text",
    }
    alarms = {
        "type": "scatter",
        "mode": "markers",
        "name": "broken",
        "x": [offsets[row] for row in broken],
        "y": broken,
        "marker": {"symbol": "circle-open", "size": 19, "color": style.ALARM, "line": {"width": 2}},
        "hoverinfo": "skip",
    }
    # Each value stands across the middle from its stem, where there is always room.
    values = {
        "type": "scatter",
        "mode": "text",
        "x": [0] * len(rows),
        "y": rows,
        "text": [f"   {_value(balance)}   " for balance in companies],
        "textposition": ["middle left" if (x or 0) > 0 else "middle right" for x in offsets],
        "textfont": {"size": 11},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    return [stems, heads, alarms, values]


def _offset(balance: Balance, reach: float) -> float | None:
    """Holding anything without a share is a deviation beyond measure: it goes to the edge."""
    if balance.deviation is None and not balance.within:
        return 0.85 * reach
    return balance.deviation


def _value(balance: Balance) -> str:
    value = deviation_text(balance)
    if balance.within:
        return value
    return f'<span style="color:{style.ALARM}"><b>✗ {value}</b></span>'


def _story(balance: Balance) -> str:
    return (
        f"<b>{labels.wrapped(balance.company, 50)}</b><br>"
        f"holds {number(balance.held)} {balance.measure}<br>"
        f"its {percent(balance.share)} share is {number(balance.target)}<br>"
        f"allowed: {number(balance.low)} to {number(balance.high)}"
        + ("" if balance.within else "<br><b>This breaks the rule.</b>")
    )
