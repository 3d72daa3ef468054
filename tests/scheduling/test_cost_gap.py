from backend.scheduling import planning
from backend.scheduling.solver_process import solve_apart


def test_a_plan_cut_short_keeps_its_bound_for_the_board_and_the_command(
    desk, firm, lorries, monkeypatch
):
    """Too large for any lorry is 30 t, and the hurried plan sends out 10 t more."""

    def with_no_time(problem, algorithm, _limit):
        return solve_apart(problem, algorithm, 0)

    monkeypatch.setattr(planning, "solve_apart", with_no_time)
    for size in (60, 20, 20, 20, 20):
        firm.order(ton_metres=size)
    desk.send_out(firm.order("15:00", "16:00", ton_metres=10))
    plan = firm.plan(algorithm="optimal")
    assert (plan["score"]["subcontract_cost"], plan["cost_bound"]) == (45, 35)
    proof = desk.board()["proof"]
    assert ("cost" in proof["proven"], proof["cost_gap"]) == (False, 0.25)
    assert desk.replan(aim="lowest-cost")["proof"]["cost_gap"] == 0
