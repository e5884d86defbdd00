from dataclasses import replace

from solver import NOBODY, Plan, Points, Problem, Result, Shares, check
from solver.matching.record import PlanRecord
from solver.workbench import Handover, differences, handovers, handovers_csv


def test_two_plans_differ_where_they_were_edited(workspace):
    edited = workspace.edit("b", "A").edit("e", "B", "warm")
    found = differences(workspace.result, edited.result)
    assert found.points == (1, 4)
    assert found.handovers == (
        Handover(1, "b", "Bonn", ("cold", "warm"), "B", "A"),
        Handover(4, "e", "Emden", ("warm",), "A", "B"),
    )
    assert differences(edited.result, edited.result).handovers == found.notes == ()


def test_plans_are_compared_by_names_across_other_points_and_companies(workspace):
    points = Points([(0, 0), (1, 0), (2, 0)], False, [1] * 3, None, ("c", "b", "new"), ("",) * 3)
    shares = Shares(("C", "A"), ("cold", "warm"), [[0.5, 0.5]] * 2)
    later = check(Problem(points, shares), Plan([[1, 1], [0, 0], [0, 0]]))
    found = differences(workspace.result, later)
    assert found.handovers == (Handover(1, "b", "", ("cold", "warm"), "B", "C"),)
    assert "4 vanished points: Aue, Düren, Emden and Fulda." in found.notes


def test_what_cannot_be_compared_says_so(workspace, problem):
    strange = Problem(Points.at([(50, 50)]), problem.shares)
    for other in (Result(problem, None, reasons=("No.",)), check(strange, Plan([[0, 0]]))):
        found = differences(workspace.result, other)
        assert (found.points, len(found.notes)) == ((), 1)


def test_handovers_list_who_gives_which_point_to_whom(problem, turns):
    rows = ("A", "A"), ("=Gone", "A"), ("B", "B")
    previous = PlanRecord(("a", "b", "c"), None, ("cold", "warm"), rows)
    result = check(replace(problem, previous=previous), turns)
    assert result.evaluation.changed_points == 2
    assert handovers_csv(handovers(result), result).decode("utf-8-sig").splitlines() == [
        "id,name,products,from,to",
        "b,Bonn,cold,'=Gone,B",
        "b,Bonn,warm,A,B",
        'c,Celle,"cold, warm",B,A',
    ]
    assert handovers(check(problem, turns)) == ()
    capped = check(replace(problem, previous=previous, max_changes=1), turns)
    assert handovers_csv(handovers(capped), capped).count(b"NOT FEASIBLE") == 3


def test_what_is_collected_in_only_one_plan_is_a_note_and_no_handover(problem, turns):
    fewer = replace(problem.points, collects={"warm": [False, *[True] * 5]})
    plan = Plan([[1, NOBODY], *turns.companies[1:]])
    pair = check(problem, turns), check(replace(problem, points=fewer), plan)
    for before, after in pair, pair[::-1]:
        found = differences(before, after)
        assert [(one.id, one.products) for one in found.handovers] == [("a", ("cold",))]
        assert found.notes[-1] == "A product has a company in only one of the two at Aue."
