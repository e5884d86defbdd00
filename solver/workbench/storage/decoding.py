"""Plain lists and dictionaries as a workspace again. The model's own checks apply throughout."""

from collections.abc import Iterable

import numpy as np

from solver.common.arrays import frozen
from solver.common.errors import InputError
from solver.inputs.locks import Lock
from solver.inputs.points import Merge, Points
from solver.inputs.shares import Shares
from solver.matching.record import PlanRecord
from solver.model.evaluation import evaluate
from solver.model.paper_settings import PaperSettings
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.result import Bound, Progress, Result, Suggestion, reaches
from solver.model.settings import Settings
from solver.workbench.carrying import is_within
from solver.workbench.editing import Step
from solver.workbench.scenarios import Scenario
from solver.workbench.storage.envelope import Json, damaged
from solver.workbench.workspace import Workspace


def decode(content: Json) -> Workspace:
    try:
        return _workspace(content)
    except InputError as error:
        raise damaged(str(error).rstrip(".")) from error
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise damaged("a part of it is missing or malformed") from error


def _workspace(content: Json) -> Workspace:
    point_sets: list[Points] = []
    for entry in content["point_sets"]:
        point_sets.append(_points(entry, point_sets))
    records = [_record(entry) for entry in content["previous_plans"]]
    problems = [_problem(entry, point_sets, records) for entry in content["problems"]]
    results = [_result(entry, problems[entry["problem"]]) for entry in content["results"]]
    _require_consistent(results)
    shown = content["shown"]
    return Workspace(
        problem=problems[content["problem"]],
        settings=_settings(content["settings"]),
        scenarios=tuple(
            Scenario(int(entry["number"]), str(entry["name"]), results[entry["result"]])
            for entry in content["scenarios"]
        ),
        next_number=int(content["next_number"]),
        present=None if shown is None else Step(results[shown], _locks(content["edits"])),
    )


def _points(entry: Json, earlier: list[Points]) -> Points:
    merge = entry["merge"]
    return Points(
        coords=entry["coords"],
        geographic=entry["geographic"],
        users=entry["users"],
        quality=entry["quality"],
        ids=_texts(entry["ids"]),
        names=_texts(entry["names"]),
        extra={header: _texts(cells) for header, cells in entry["extra"].items()},
        notes=_texts(entry["notes"]),
        merge=merge
        and Merge(earlier[merge["original"]], frozen(merge["site_of"], int), merge["distance"]),
    )


def _record(entry: Json) -> PlanRecord:
    names = np.array(_texts(entry["company_names"]), dtype=object)
    return PlanRecord(
        ids=_texts(entry["ids"]),
        coords=entry["coords"],
        products=_texts(entry["products"]),
        companies=tuple(zip(*names[np.array(entry["companies"])].tolist(), strict=True)),
        notes=_texts(entry["notes"]),
        names=entry["names"] and _texts(entry["names"]),
        users=entry["users"],
        quality=entry["quality"],
    )


def _problem(entry: Json, point_sets: list[Points], records: list[PlanRecord]) -> Problem:
    shares = entry["shares"]
    return Problem(
        points=point_sets[entry["points"]],
        shares=Shares(**shares | {"notes": _texts(shares["notes"])}),
        tau=entry["tau"],
        beta=entry["beta"],
        sigma=entry["sigma"],
        locks=_locks(entry["locks"]),
        previous=None if entry["previous"] is None else records[entry["previous"]],
        max_changes=entry["max_changes"],
    )


def _result(entry: Json, problem: Problem) -> Result:
    return Result(
        problem=problem,
        evaluation=entry["plan"] and evaluate(problem, _plan(entry["plan"])),
        bound=_bound(entry["bound"]),
        reasons=_texts(entry["reasons"]),
        suggestions=tuple(
            Suggestion(**one | {"plan": _plan(one["plan"])}) for one in entry["suggestions"]
        ),
        advice=_texts(entry["advice"]),
        settings=entry["settings"] and _settings(entry["settings"]),
        ending=entry["ending"],
        seconds=float(entry["seconds"]),
        seconds_to_best=entry["seconds_to_best"],
        iterations=int(entry["iterations"]),
        history=tuple(Progress(**_with_infinities(moment)) for moment in entry["history"]),
    )


def _require_consistent(results: list[Result]) -> None:
    """No plan in the file may beat a bound, or exist despite a proof, that applies to it."""
    for proven in results:
        for planned in results:
            figures = planned.evaluation
            if figures is None or not figures.feasible:
                continue
            beaten = not reaches(proven.upper_bound, figures.dispersion)
            if (beaten or proven.reasons) and is_within(planned.problem, proven.problem):
                raise InputError("one of its plans contradicts one of its proofs")


def _bound(entry: Json) -> Bound:
    witness = tuple(map(int, entry["witness"]))
    return Bound(float(entry["value"]), entry["kind"], str(entry["explanation"]), witness)


def _settings(entry: Json) -> Settings:
    fields: Json = entry | {"paper": PaperSettings(**entry["paper"])}
    return Settings(**fields)


def _plan(by_product: list[list[int]]) -> Plan:
    return Plan(np.array(by_product).T)


def _locks(entries: list[Json]) -> tuple[Lock, ...]:
    return tuple(Lock(**entry) for entry in entries)


def _texts(values: Iterable[object]) -> tuple[str, ...]:
    return tuple(map(str, values))


def _with_infinities(entry: Json) -> Json:
    return {
        key: float(value) if value in ("inf", "-inf", "nan") else value
        for key, value in entry.items()
    }
