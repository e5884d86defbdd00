import gc
import json
import re
import weakref
import zlib
from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest

from dashboard.views.map import area_parcels, base_map, base_parcels, colouring, parcels
from dashboard.views.map.layers import page_layers
from dashboard.views.map.packing import packed
from dashboard.views.map.payloads import result_payload
from dashboard.views.memo import once
from solver.inputs.points import Points
from solver.model.plan import record_of
from solver.model.problem import Problem
from tests.dashboard.views.cases import (
    ALTERNATING,
    CLUMPED,
    HOSTILE,
    LINE,
    LOPSIDED,
    hostile,
    solved,
)


def unpacked(expression):
    text, buffers = json.loads(f"[{expression.removeprefix('unpack(').removesuffix(')')}]")

    def revive(value):
        if "packedArray" not in value:
            return value
        return np.frombuffer(b64decode(buffers[value["buffer"]]), value["packedArray"]).tolist()

    return json.loads(b64decode(text), object_hook=revive)


def opened(parcel):
    return json.loads(zlib.decompress(b64decode(re.search(">(.*)<", parcel.html)[1])))


def positions(points):
    facts = opened(base_parcels(points)[0])
    unit = (facts["planeUnit"] or 1) / facts["stepsPerUnit"]
    return (np.reshape(facts["positions"], (-1, 2)) * unit).round(6)


def layers(result):
    return {layer["kind"]: layer["points"] for layer in unpacked(result_payload(result))["layers"]}


def test_packing_keeps_names_and_arrays_but_none_of_their_characters():
    expression = packed({"names": HOSTILE, "steps": np.array([[1, -2], [3, 4]], dtype=np.int32)})
    assert unpacked(expression) == {"names": list(HOSTILE), "steps": [1, -2, 3, 4]}
    assert not re.search(r"[<>&{}_%\\]", expression)


@pytest.mark.parametrize(
    ("longitudes", "drawn"),
    [([179, -179, 178], [179, 181, 178]), ([-9, 3, -18], [-9, 3, -18]), ([-170], [-170])],
)
def test_points_stay_together_across_the_antimeridian(longitudes, drawn):
    points = Points.at([(-17, lon) for lon in longitudes], geographic=True)
    assert positions(points)[:, 0].tolist() == drawn


def test_a_plane_keeps_its_distances_and_has_x_pointing_east():
    assert positions(Points.at([(4e6, 5e6), (4e6 + 30, 5e6 + 40)])).tolist() == [[0, 0], [30, 40]]


def test_a_lone_point_on_a_plane_has_a_position():
    assert positions(Points.at([(3, 4)])).tolist() == [[0, 0]]


def test_areas_keep_their_name_until_the_places_change():
    def name(points):
        [parcel] = area_parcels(solved(ALTERNATING, replace(LINE, points=points)))
        return parcel.name

    assert unpacked(result_payload(solved(CLUMPED)))["areas"] == name(LINE.points)
    assert name(replace(LINE.points, users=[1] * 6)) == name(LINE.points)
    assert name(replace(LINE.points, coords=2 * LINE.points.coords)) != name(LINE.points)


def test_too_many_points_get_no_areas(monkeypatch):
    monkeypatch.setattr(parcels, "MOST_AREAS", 5)
    assert area_parcels(solved(CLUMPED)) == []
    assert unpacked(result_payload(solved(CLUMPED)))["areas"] is None


def test_the_map_is_told_the_plan_and_each_closest_pair():
    told = unpacked(result_payload(solved(LOPSIDED)))
    plan = told["plan"]
    assert plan["table"] == np.ravel(LOPSIDED).tolist()
    assert [(k["territory"], k["counts"]) for k in plan["companies"]] == [(4, [4, 3]), (3, [2, 3])]
    assert [k["pair"]["distance"] for k in plan["companies"]] == ["1", "2"]
    assert plan["pair"]["points"] == [0, 1]
    assert told["warning"] == "This plan breaks 4 rules"


def test_a_feasible_plan_has_no_warning_and_an_impossible_one_no_colours():
    assert unpacked(result_payload(solved(ALTERNATING)))["warning"] == ""
    assert unpacked(result_payload(solved(None, reasons=("No.",))))["plan"] is None


def test_the_witness_and_the_changed_points_are_layers():
    previous = record_of(LINE.points, LINE.shares, solved(ALTERNATING).plan)
    shown = layers(solved(CLUMPED, replace(LINE, previous=previous)))
    assert shown["witness"] == [0, 1, 2]
    assert shown["changed"] == [2, 3]


def test_a_crowded_address_is_a_layer():
    points = Points.at([(50, 8), (51, 9), (51, 9), (51, 9), (52, 8), (53, 8)], geographic=True)
    assert sorted(layers(solved(ALTERNATING, Problem(points, LINE.shares)))["crowds"]) == [1, 2, 3]
    assert "crowds" not in layers(solved(ALTERNATING))


def test_the_first_point_can_be_selected():
    assert [layer["kind"] for layer in page_layers(selected=[0])] == ["selected"]


def test_payloads_are_remembered_without_keeping_their_subjects_alive():
    result = hostile()
    assert once(result_payload, result) is once(result_payload, result)
    colouring(result), base_map(result.problem.points, "ready"), area_parcels(result)
    alive = [weakref.ref(result), weakref.ref(result.problem.points)]
    del result
    gc.collect()
    assert [subject() for subject in alive] == [None, None]


def test_the_map_links_to_nothing_but_the_scripts_it_is_given():
    result = hostile()
    base = base_map(result.problem.points, "ready", ["here/leaflet.js"])
    page = base.add_child(colouring(result)).get_root().render()
    assert re.findall(r'(?:src|href)="([^"]*)"', page) == ["here/leaflet.js"]
