import json
import random
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
import pytest

from solver import InputError, Lock, Workspace, open_workspace, save_workspace, solve
from solver.files import Upload
from solver.generator import generate
from solver.inputs.sites import merge_sites
from solver.model.plan import record_of
from solver.model.settings import Settings
from solver.workbench import workspace_json
from solver.workbench.storage.envelope import seal

VERSION_1 = Path(__file__).with_name("workspace-v1.json")
"""Never regenerate this file: it stands for the workspaces that planners have saved."""


def reopened(data):
    return open_workspace(Upload("work.json", data))


def spelled_out(value):
    """Every field, to the last bit and with its container's type, whatever the format stores."""
    if is_dataclass(value):
        return {field.name: spelled_out(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return [(key, spelled_out(item)) for key, item in value.items()]
    if isinstance(value, tuple):
        return tuple(map(spelled_out, value))
    return value.tolist() if isinstance(value, np.ndarray) else value


def test_a_days_work_opens_again_exactly(tmp_path):
    problem = generate(60, 3, seed=1)
    extra = {"Straße": ("</script>=1+1 \ud800",) * 60}
    problem = replace(problem, points=merge_sites(replace(problem.points, extra=extra), 0.3))
    first = solve(problem, iterations=500)
    workspace = Workspace(problem, Settings(seed=7)).with_result(first).name_result("2026 ✓")
    workspace = workspace.adopt(solve(replace(problem, beta=0), time_limit=1))
    previous = record_of(problem.points, problem.shares, first.plan)
    workspace = workspace.adopt(solve(replace(problem, previous=previous, max_changes=5)))
    (point, other, *_), companies = problem.points.ids, problem.shares.companies
    workspace = workspace.lock(Lock(point, companies[0]))
    workspace = workspace.edit(other, companies[0]).edit(other, companies[1])

    save_workspace(workspace, tmp_path / "work.json")
    opened = open_workspace(tmp_path / "work.json")
    assert spelled_out(opened) == spelled_out(replace(workspace, past=(), future=()))
    assert opened.scenarios[0].result.problem.points is opened.problem.points
    assert len(json.loads(workspace_json(opened))["content"]["point_sets"]) == 2


def test_a_workspace_without_a_plan_opens_again(problem):
    assert spelled_out(reopened(workspace_json(Workspace(problem)))) == spelled_out(
        Workspace(problem)
    )


def test_a_version_1_file_still_opens():
    workspace = open_workspace(VERSION_1)
    assert [(one.title, one.result.status) for one in workspace.scenarios] == [
        ("Last year", "optimal"),
        ("Run 2", "infeasible"),
        ("Run 3", "optimal"),
    ]
    first, impossible, _ = (scenario.result for scenario in workspace.scenarios)
    assert first.dispersion == pytest.approx(2 * 111.195, rel=1e-5)
    assert impossible.suggestions and first.history
    problem = workspace.problem
    assert (problem.tau, problem.sigma, problem.max_changes) == (0.4, 1, 3)
    assert problem.points.merge.original.ids == ("01", "02", "03", "04", "05", "06", "07")
    assert problem.locks == (Lock("01", "Alba"),)
    assert workspace.edits == (Lock("02", "Alba", "warm"),)
    assert (workspace.result.status, workspace.result.evaluation.changed_points) == ("feasible", 1)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[:-200], "damaged: it is cut short"),
        (lambda data: data.replace(b'"version":1', b'"version":2'), "newer Dispersa"),
        (lambda data: data.replace(b'"value":2.0', b'"value":1.0'), "changed after it was saved"),
        (lambda data: b"id,lat,lon", "not a saved Dispersa workspace"),
        (lambda data: b"[" * 100_000, "not a saved Dispersa workspace"),
    ],
)
def test_a_damaged_or_newer_file_gets_a_clear_message(workspace, spoil, message):
    with pytest.raises(InputError, match=f"work.json: .*{message}"):
        reopened(spoil(workspace_json(workspace)))


def test_a_file_that_an_editor_has_only_laid_out_still_opens(workspace):
    laid_out = json.dumps(json.loads(workspace_json(workspace)), indent=2, ensure_ascii=False)
    assert reopened(laid_out.encode("utf-8-sig")).result.plan == workspace.result.plan


def test_a_bound_below_a_saved_plan_is_refused_even_with_a_fresh_checksum(workspace):
    content = json.loads(workspace_json(workspace.edit("b", "A")))["content"]
    content["results"][content["shown"]]["bound"]["value"] = 1.0
    with pytest.raises(InputError, match="contradicts"):
        reopened(seal(content))


def test_damage_behind_a_fresh_checksum_yields_only_our_own_error():
    rng, refused = random.Random(0), 0
    for _ in range(150):
        parent = content = json.loads(VERSION_1.read_bytes())["content"]
        while True:
            key = rng.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not isinstance(parent[key], dict | list) or not parent[key] or rng.random() < 0.2:
                break
            parent = parent[key]
        parent[key] = rng.choice([None, -1, 10**30, 0.5, "x", [], {}, [[1]]])
        try:
            reopened(seal(content))
        except InputError:
            refused += 1
    assert refused > 75
