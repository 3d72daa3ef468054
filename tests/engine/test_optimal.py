import json
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from scheduler_engine import optimal, parse_problem, solve
from scheduler_engine.bottlenecks import Bottlenecks
from scheduler_engine.cliques import covering_cliques
from scheduler_engine.day import Day
from scheduler_engine.deadline import Deadline
from scheduler_engine.goals import goal_totals, goals_of
from scheduler_engine.pins import settle_pins
from scheduler_engine.record import Record
from scheduler_engine.repair import Repair
from tests.benchmarks.engine_days import generated_day, task_day
from tests.engine.builders import AMPLE_SECONDS, day, lorry, order, placed
from tests.engine.checker import OBJECTIVES, Checker

HERE = Path(__file__).parent
# The largest order is a trap: the two that it shuts out are worth more together.
TRAP = [
    order(1, 8, 16, ton_metres=30),
    order(2, 8, 12, ton_metres=20),
    order(3, 12, 16, ton_metres=20),
]


def best(problem, **options):
    return solve(problem, time_limit=AMPLE_SECONDS, **options)


@pytest.mark.parametrize(
    ("name", "cost", "satisfied"), [("30x45", 98.6, 183.1), ("30x28-whole-day", 20.4, 107.4)]
)
def test_a_sample_day_reaches_the_optimum_that_another_solver_proved(name, cost, satisfied):
    problem = json.loads((HERE / "days" / f"{name}.json").read_text())
    plan = best(problem)
    Checker(problem).verify(plan)
    assert (plan["score"]["subcontract_cost"], plan["score"]["satisfied_tonnage"]) == (
        cost,
        satisfied,
    )
    assert plan["proven"] == OBJECTIVES


def test_it_keeps_work_that_the_papers_search_gives_away():
    assert placed(solve(day([lorry()], TRAP), "size")) == {"O1": "L1"}
    assert placed(best(day([lorry()], TRAP))) == {"O2": "L1", "O3": "L1"}


@pytest.mark.parametrize(
    ("objective", "fields"),
    [
        ("priority", {"priority": 1}),
        ("stability", {"previous_lorry": "L1"}),
        ("satisfaction", {"preferred_lorries": ["L1"]}),
    ],
)
def test_the_order_of_objectives_decides_between_two_jobs(objective, fields):
    problem = day([lorry()], [order(1, ton_metres=50), order(2, ton_metres=2, **fields)])
    assert placed(best(problem | {"objectives": ["cost", objective]})) == {"O1": "L1"}
    assert placed(best(problem | {"objectives": [objective, "cost"]})) == {"O2": "L1"}


def test_the_least_difference_in_cost_outweighs_later_objectives():
    costs = [1e9, 1e9, 1e-9]
    orders = [job | {"subcontract_cost": cost} for job, cost in zip(TRAP, costs, strict=True)]
    orders[0]["preferred_lorries"] = ["L1"]
    assert placed(best(day([lorry()], orders))) == {"O2": "L1", "O3": "L1"}


def test_an_order_that_harms_no_objective_is_kept():
    assert placed(best(day([lorry()], [order()], objectives=[]))) == {"O1": "L1"}


@pytest.mark.parametrize("size", [(30, 60), (55, 100)])
def test_a_fully_proven_plan_is_the_same_on_every_run_and_for_every_seed(size):
    problem = generated_day(*size, seed=2)
    first = best(problem, seed=1)
    assert first["proven"] == OBJECTIVES
    assert best(problem, seed=2) == first


def test_replanning_an_unchanged_day_moves_nothing_even_with_no_time():
    problem = generated_day(30, 60, seed=3)
    before = placed(best(problem))
    for job in problem["orders"]:
        job["previous_lorry"] = before.get(job["id"])
    assert placed(solve(problem, time_limit=0)) == before


def test_a_day_too_large_for_cp_sat_has_its_cost_proven_by_its_bottlenecks(monkeypatch):
    problem = generated_day(100, 200, seed=4) | {"objectives": ["cost"]}
    monkeypatch.setattr(optimal, "_MOST_PROOF_PAIRS", 0)
    plan = best(problem)
    assert plan["proven"] == ["cost"]
    assert Checker(problem).verify(plan) < Checker(problem).verify(solve(problem, "size"))


def test_column_generation_proves_a_cost_that_the_bottlenecks_leave_open(monkeypatch):
    problem = generated_day(60, 120, seed=3) | {"objectives": ["cost"]}
    monkeypatch.setattr(optimal, "_MOST_PROOF_PAIRS", 0)
    plan = best(problem)
    Checker(problem).verify(plan)
    assert plan["proven"] == ["cost"]
    today = Day(parse_problem(problem))
    (goal,) = goals_of(today)
    ceiling = Bottlenecks(today, today.capable).ceiling(goal.worth, [], Deadline(AMPLE_SECONDS))
    assert ceiling.most > sum(goal.worth[today.order_index[name]] for name in placed(plan))


def test_every_task_is_covered_where_that_is_possible():
    problem = task_day(40, 300, skill=0.33, seed=1)
    assert solve(problem, "size")["subcontracted"]
    plan = best(problem)
    assert Checker(problem).verify(plan)[1] == 0


def test_progress_reports_the_score_so_far():
    reports = []
    plan = best(
        generated_day(100, 200, seed=4) | {"objectives": ["cost"]}, on_progress=reports.append
    )
    assert reports[0].objective == "cost"
    assert reports[0].score["subcontract_cost"] > plan["score"]["subcontract_cost"]


def test_a_bottleneck_is_the_few_lorries_that_can_do_the_heavy_work():
    fleet = [lorry(1, ton_metres=16), lorry(2, ton_metres=16), lorry(3)]
    today = Day(
        parse_problem(day(fleet, [order(n, ton_metres=tm) for n, tm in enumerate([8, 30, 40])]))
    )
    ceiling = Bottlenecks(today, today.capable).ceiling(
        np.array([8, 30, 40]), [], Deadline(AMPLE_SECONDS)
    )
    assert ceiling.most == 8 + 40
    assert ceiling.narrow(today.capable, 48)[0].tolist() == [True, True, False]


def test_repair_swaps_one_job_for_two():
    today = Day(parse_problem(day([lorry()], TRAP, objectives=["cost"])))
    pins, goals = settle_pins(today), goals_of(today)
    record = Record(goals, pins)
    record.offer(np.array([0, -1, -1]))
    Repair(today, pins.domains, record, np.random.default_rng(0)).step(Deadline(AMPLE_SECONDS))
    assert record.totals == goal_totals(goals, np.array([-1, 0, 0]))


@pytest.mark.parametrize("seed", range(5))
def test_cliques_hold_every_clash_and_nothing_else(seed):
    upper = np.triu(np.random.default_rng(seed).random((20, 20)) < 0.5, 1)
    within = {
        pair for c in covering_cliques(upper | upper.T) for pair in combinations(sorted(c), 2)
    }
    assert within == set(zip(*np.nonzero(upper), strict=True))


def test_importing_the_engine_loads_no_solver_library_and_no_web_framework():
    script = "import sys, scheduler_engine; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=HERE.parents[1], text=True)
    assert "scheduler_engine" in loaded.split()
    assert not {"scipy", "ortools", "pandas", "flask", "sqlalchemy"} & set(loaded.split())
