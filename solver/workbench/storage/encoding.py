"""A workspace as plain lists and dictionaries."""

import math
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from solver.inputs.points import Points
from solver.matching.record import PlanRecord
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Result
from solver.workbench.storage.envelope import Json, compact
from solver.workbench.workspace import Workspace

Thing = TypeVar("Thing")


def encode(workspace: Workspace) -> Json:
    tables, shown = _Tables(), workspace.present
    return {
        "problem": tables.problems.index(workspace.problem),
        "settings": _plain(workspace.settings),
        "shown": shown and tables.results.index(shown.result),
        "edits": _plain(shown.edits if shown else ()),
        "scenarios": [
            {"number": one.number, "name": one.name, "result": tables.results.index(one.result)}
            for one in workspace.scenarios
        ],
        "next_number": workspace.next_number,
        "point_sets": tables.point_sets.entries,
        "previous_plans": tables.previous_plans.entries,
        "problems": tables.problems.entries,
        "results": tables.results.entries,
    }


class _Table(Generic[Thing]):
    """Stores each thing once, however many others refer to it."""

    def __init__(self, encode_one: Callable[[Thing], Json]) -> None:
        self.entries: list[Json] = []
        self._encode_one = encode_one
        self._by_identity: dict[Thing, int] = {}
        self._by_text: dict[str, int] = {}

    def index(self, thing: Thing) -> int:
        if thing not in self._by_identity:
            entry = self._encode_one(thing)
            self._by_identity[thing] = self._by_text.setdefault(compact(entry), len(self.entries))
            if self._by_identity[thing] == len(self.entries):
                self.entries.append(entry)
        return self._by_identity[thing]


class _Tables:
    def __init__(self) -> None:
        self.point_sets = _Table(self._points)
        self.previous_plans = _Table(_record)
        self.problems = _Table(self._problem)
        self.results = _Table(self._result)

    def _points(self, points: Points) -> Json:
        merge = points.merge
        return {
            "geographic": bool(points.geographic),
            "coords": points.coords.tolist(),
            "users": points.users.tolist(),
            "quality": _plain(points.quality),
            "ids": points.ids,
            "names": points.names,
            "extra": dict(points.extra),
            "notes": points.notes,
            "merge": merge
            and {
                "original": self.point_sets.index(merge.original),
                "site_of": merge.site_of.tolist(),
                "distance": merge.distance,
            },
        }

    def _problem(self, problem: Problem) -> Json:
        return {
            "points": self.point_sets.index(problem.points),
            "shares": _plain(problem.shares),
            "tau": problem.tau,
            "beta": problem.beta,
            "sigma": problem.sigma,
            "locks": _plain(problem.locks),
            "previous": problem.previous and self.previous_plans.index(problem.previous),
            "max_changes": problem.max_changes,
        }

    def _result(self, result: Result) -> Json:
        return {
            "problem": self.problems.index(result.problem),
            "plan": _plain(result.plan),
            "bound": _plain(result.bound),
            "reasons": result.reasons,
            "suggestions": _plain(result.suggestions),
            "advice": result.advice,
            "settings": _plain(result.settings),
            "ending": result.ending,
            "seconds": result.seconds,
            "seconds_to_best": result.seconds_to_best,
            "iterations": int(result.iterations),
            "history": _plain(result.history),
        }


def _record(record: PlanRecord) -> Json:
    company_names, table = record.coded
    return {
        "ids": record.ids,
        "coords": _plain(record.coords),
        "products": record.products,
        "company_names": company_names,
        "companies": table.T.tolist(),
        "notes": record.notes,
        "names": record.names,
        "users": _plain(record.users),
        "quality": _plain(record.quality),
    }


def _plain(value: Any) -> Any:
    """The model's small values, field by field. JSON has no infinity, so that becomes "inf"."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Plan):
        return value.companies.T.tolist()
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in fields(value)}
    return value
