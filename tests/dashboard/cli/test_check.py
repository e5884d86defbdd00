import json
from pathlib import Path

CHECK = "check points.csv --shares shares.csv --plan plan.csv --summary summary.json"


def write_plan(initials):
    names = {"A": "Alba", "B": "Brio"}
    rows = "".join(f"p{x},{names[letter]},{names[letter]}\n" for x, letter in enumerate(initials))
    Path("plan.csv").write_text(f"id,company_cold,company_other\n{rows}")


def test_a_plan_that_keeps_the_rules_is_accepted(dispersa):
    write_plan("AAABBB")

    run = dispersa(CHECK)

    summary = json.loads(Path("summary.json").read_bytes())
    assert (run.exit_code, summary["status"], summary["dispersion"]) == (0, "feasible", 1)


def test_a_plan_that_breaks_a_rule_is_violated_until_the_tolerance_allows_it(dispersa):
    write_plan("AAAABB")

    run = dispersa(f"{CHECK} --out plan.xlsx")

    assert run.exit_code == 1
    assert json.loads(Path("summary.json").read_bytes())["status"] == "violated"
    assert "Alba holds 40 users for cold" in run.stdout
    assert "NOT feasible" in run.stderr
    assert dispersa(f"{CHECK} --tau 34%").exit_code == 0


def test_the_checked_plan_is_not_overwritten(dispersa):
    write_plan("ABABAB")

    assert "overwrite an input" in dispersa(f"{CHECK} --out plan.csv").stderr


def test_a_plan_that_leaves_out_a_point_is_bad_input(dispersa):
    write_plan("ABABA")

    run = dispersa(CHECK)

    assert run.exit_code == 2
    assert "p5" in run.stderr
