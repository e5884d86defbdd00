from dashboard.app.state import runs
from dashboard.app.state.jobs import JobQueue

TAU = "Users tolerance (τ) in percent"


def test_the_first_visit_is_solved_and_leaves_nothing_to_save(live):
    assert "Proven optimal" in live.text
    assert live.desk.workspace is live.desk.saved


def test_changes_in_a_row_make_one_run_and_one_step_of_undo(live):
    first = live.desk.workspace.result
    for tau in 3, 1, 0.5:
        live.enter(TAU, tau)
        assert live.desk.workspace.result.problem.tau == tau / 100
    assert len(live.desk.workspace.scenarios) == 2
    live.click("Undo")
    assert live.desk.workspace.result is first and not live.desk.workspace.can_undo


def test_the_plan_is_held_still_across_settings_that_have_none(live):
    live.enter(TAU, 0.5)
    plan = live.desk.workspace.result.plan
    live.enter("Quality tolerance (β) in percent", 0)
    assert "No plan exists" in live.text
    live.enter("Quality tolerance (β) in percent", 20)
    assert live.desk.workspace.result.plan == plan
    assert "No point changes from the plan before" in live.text
    assert len(live.desk.workspace.scenarios) == 2
    live.click("Start afresh")
    assert live.desk.workspace.moves is None


def test_the_latest_change_wins(live, monkeypatch):
    with monkeypatch.context() as busy:
        busy.setattr(runs, "QUEUE", JobQueue(slots=0))
        live.widget("text_input", TAU).set_value("3").run()
    overtaken = live.desk.run
    live.enter(TAU, 4)
    assert overtaken.job.is_stopping() and live.desk.notice is None
    assert live.desk.workspace.result.problem.tau == 0.04


def test_neither_slow_runs_nor_hand_edits_are_followed_by_a_solve(live, monkeypatch):
    with monkeypatch.context() as slow:
        slow.setattr(runs, "_LIVE_SECONDS", 0)
        live.enter(TAU, 6)
    assert "The settings have changed" in live.text
    desk = live.desk
    taker = desk.problem.shares.companies[desk.workspace.start.companies[0, 0] - 1]
    desk.put(desk.workspace.edit(desk.problem.points.ids[0], taker))
    live.enter(TAU, 7)
    assert desk.workspace.edits and desk.workspace.is_stale


def test_a_change_is_taken_even_if_its_callback_was_cut_off(live):
    live.app.session_state["tau-exact-text"] = "3"
    live.app.run()
    assert live.desk.problem.tau == 0.03
