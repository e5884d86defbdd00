"""The layers that single out points. static/highlights.js draws each kind."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solver import Problem, Result
from solver.common import counted
from solver.diagnosis import crowding_in, dominated_spots
from solver.model import Pair

Layer = dict[str, object]

_PLAIN_WITNESS = 101
"""A larger witness would tint much of the map, so its layer starts switched off."""


def pair_layer(problem: Problem, pair: Pair) -> Layer:
    points = problem.points
    distance = points.length(pair.distance)
    detail = (
        f"{points.label(pair.first)} and {points.label(pair.second)}, {distance} apart, "
        f"both served by {problem.shares.companies[pair.company]}."
    )
    layer = _layer("pair", [pair.first, pair.second], label="Closest pair", detail=detail)
    return layer | {"distance": distance}


def result_layers(result: Result) -> Iterator[Layer]:
    if witness := result.bound.witness:
        yield _layer(
            "witness",
            witness,
            label="The proof" if result.status == "optimal" else "Upper bound",
            detail=result.bound.explanation,
            colour="accent",
            shown=result.feasible and len(witness) <= _PLAIN_WITNESS,
        )
    if crowding := crowding_in(result):
        crowded = np.concatenate(crowding.places)
        yield _layer(
            "crowds", crowded, label="Crowded addresses", detail=crowding.sentence, colour="alarm"
        )
    if result.evaluation is None:
        return
    if spots := dominated_spots(result.evaluation):
        parts = [{"company": s.company, "products": s.products, "points": s.points} for s in spots]
        yield {"parts": parts} | _layer(
            "spots",
            np.concatenate([spot.points for spot in spots]),
            label="Dominated spots",
            detail=f"{counted(len(spots), 'spot')} where one company holds more than its "
            "share explains.",
            colour="alarm",
            shown=False,
        )
    changed = result.evaluation.changed
    if changed is not None and len(changed):
        yield _changed_layer(changed, "in the previous plan")


def page_layers(
    locked: Sequence[int] = (),
    differing: Sequence[int] = (),
    changed: Sequence[int] = (),
    focused: Sequence[int] = (),
    selected: Sequence[int] = (),
) -> Iterator[Layer]:
    """One of these takes the place of a result's layer of the same kind."""
    if len(changed):
        yield _changed_layer(changed, "before the last step")
    if len(differing):
        detail = f"{counted(len(differing), 'point')} on which the compared plans differ."
        yield _layer("differing", differing, label="Differences", detail=detail, remark="differs")
    if len(locked):
        detail = f"{counted(len(locked), 'point')} fixed to a company."
        yield _layer("locks", locked, label="Locks", detail=detail, remark="locked")
    if len(focused):
        yield _layer("focus", focused, colour="accent")
    if len(selected):
        yield _layer("selected", selected, colour="accent")


def _changed_layer(points: ArrayLike, when: str) -> Layer:
    detail = f"{counted(np.size(points), 'point')} with another company than {when}."
    return _layer("changed", points, label="Changed points", detail=detail, remark="changed")


def _layer(
    kind: str,
    points: ArrayLike,
    *,
    label: str = "",
    detail: str = "",
    remark: str = "",
    colour: Literal["ink", "accent", "alarm"] = "ink",
    shown: bool = True,
) -> Layer:
    """A layer with a `label` gets a switch, and a `remark` appears in its points' tooltips."""
    return {
        "kind": kind,
        "points": np.asarray(points, dtype=np.int32),
        "label": label,
        "detail": detail,
        "remark": remark,
        "colour": colour,
        "shown": shown,
    }
