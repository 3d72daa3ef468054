import random
from functools import cache
from itertools import product

import pytest

from scheduler_engine import Adviser, annealing, optimal, prover, solve
from scheduler_engine.search import HEURISTICS
from tests.benchmarks.engine_days import call_day, generated_day, window_day
from tests.engine.builders import AMPLE_SECONDS, placed
from tests.engine.checker import OBJECTIVES, WITH_RETIMING, Checker, retimed
from tests.engine.random_days import random_day, random_window_day

EITHER_KIND = pytest.mark.parametrize("kind", [random_day, random_window_day])


@cache
def solved_by_brute_force(seed, kind=random_day):
    problem = kind(seed)
    checker = Checker(problem)
    return problem, checker, checker.best_totals()


@EITHER_KIND
@pytest.mark.parametrize("seed", range(150))
def test_the_optimal_plan_equals_brute_force_and_is_proven(seed, kind):
    problem, checker, best = solved_by_brute_force(seed, kind)
    plan = solve(problem, time_limit=AMPLE_SECONDS)
    assert checker.verify(plan) == best
    assert plan["proven"] == checker.objectives


@pytest.mark.parametrize("second", OBJECTIVES)
@pytest.mark.parametrize("first", OBJECTIVES)
def test_any_two_objectives_may_lead(first, second):
    objectives = list(dict.fromkeys([first, second, *OBJECTIVES]))
    problem = random_day(f"{first} {second}") | {"objectives": objectives}
    checker = Checker(problem)
    assert checker.verify(solve(problem, time_limit=AMPLE_SECONDS)) == checker.best_totals()


@EITHER_KIND
@pytest.mark.parametrize("seed", range(100))
def test_the_route_of_a_middling_day_also_equals_brute_force(seed, kind, monkeypatch):
    """Ceilings and bounds settle goals and rule out pairs before CP-SAT sees the day."""
    monkeypatch.setattr(prover, "_FEW_PAIRS", 0)
    monkeypatch.setattr(optimal, "_QUICK_PROOF_PAIRS", 0)
    monkeypatch.setattr(annealing, "_OPENING_MOVES", 20)
    problem, checker, best = solved_by_brute_force(seed, kind)
    plan = solve(problem, time_limit=AMPLE_SECONDS)
    assert checker.verify(plan) == best
    assert plan["proven"] == checker.objectives


@pytest.mark.parametrize("seed", range(20))
def test_bottlenecks_never_rule_out_the_best_plan_of_a_crowded_day(seed, monkeypatch):
    """Too large for brute force, so the reference is CP-SAT with every pair left in."""
    rng, problem = random.Random(seed), generated_day(10, 26, seed)
    for order in problem["orders"]:
        order["priority"] = rng.choice([0, 0, 0, 1, 3]) * (seed % 2)
        if rng.random() < 0.3:
            order[rng.choice(["pinned_to", "previous_lorry"])] = f"L{rng.randint(1, 10)}"
    leading = rng.sample(["priority", "cost", "kept"], 2)
    problem["objectives"] = list(dict.fromkeys(leading + rng.sample(OBJECTIVES, 7)))
    problem["max_shift_minutes"] = rng.choice([600, 1440])
    checker = Checker(problem)
    best = checker.verify(solve(problem, time_limit=AMPLE_SECONDS))
    monkeypatch.setattr(optimal, "_QUICK_PROOF_PAIRS", 0)
    monkeypatch.setattr(annealing, "_OPENING_MOVES", 60)
    assert checker.verify(solve(problem, time_limit=AMPLE_SECONDS)) == best


@pytest.mark.parametrize("seed", range(12))
def test_branch_and_price_never_rules_out_the_best_plan_of_a_crowded_day(seed, monkeypatch):
    """Again the reference is CP-SAT with every copy and lorry left in."""
    rng = random.Random(seed)
    problem = window_day(7, 18, seed, groups=3) if seed % 3 else call_day(6, 14, seed)
    problem["objectives"] = ["cost", *rng.sample([n for n in WITH_RETIMING if n != "cost"], 7)]
    checker = Checker(problem)
    monkeypatch.setattr(prover, "_FEW_PAIRS", 10**6)
    best = checker.verify(solve(problem, time_limit=AMPLE_SECONDS))
    monkeypatch.setattr(prover, "_FEW_PAIRS", 0)
    assert checker.verify(solve(problem, time_limit=AMPLE_SECONDS)) == best


@EITHER_KIND
@pytest.mark.parametrize("seed", range(60))
def test_the_route_of_a_large_day_claims_only_what_is_true(seed, kind, monkeypatch):
    monkeypatch.setattr(prover, "_FEW_PAIRS", 0)
    monkeypatch.setattr(optimal, "_QUICK_PROOF_PAIRS", 0)
    monkeypatch.setattr(optimal, "_MOST_PROOF_PAIRS", 0)
    monkeypatch.setattr(annealing, "_OPENING_MOVES", 0)
    monkeypatch.setattr(annealing, "_FIRST_WALK_MOVES", 5)
    problem, checker, best = solved_by_brute_force(seed, kind)
    plan = solve(problem, time_limit=0.1, seed=seed)
    proven = len(plan["proven"])
    assert checker.verify(plan)[:proven] == best[:proven]
    assert plan["cost_bound"] <= float(checker.least_cost(plan))


@EITHER_KIND
@pytest.mark.parametrize("seed", range(100))
def test_the_papers_plans_are_valid_and_never_beat_optimal_even_with_no_time(seed, kind):
    problem, checker, best = solved_by_brute_force(seed, kind)
    hurried = solve(problem, time_limit=0)
    totals, proven = checker.verify(hurried), len(hurried["proven"])
    assert totals[:proven] == best[:proven]
    assert hurried["cost_bound"] <= float(checker.least_cost(hurried))
    for heuristic in HEURISTICS:
        plan = solve(problem, heuristic)
        assert checker.verify(plan) >= totals
        assert plan["proven"] == []


@pytest.mark.parametrize("seed", range(60))
def test_the_adviser_and_the_checker_agree_on_where_each_order_could_go(seed):
    problem, checker, _ = solved_by_brute_force(seed)
    assigned = placed(solve(problem, "size"))
    adviser = Adviser(problem, assigned)
    for name, order in checker.orders.items():
        free = [
            key for key, lorry in checker.lorries.items() if checker.fits(order, lorry, assigned)
        ]
        assert [key for key, faults in adviser.obstacles(name).items() if not faults] == free
        ranked = sorted(free, key=lambda key: checker.goal_totals(assigned | {name: key}))
        assert [place.lorry for place in adviser.suggest(name)] == ranked


@pytest.mark.parametrize("seed", range(60))
def test_the_adviser_and_the_checker_agree_on_windows_and_groups(seed):
    problem, checker, _ = solved_by_brute_force(seed, random_window_day)
    plan = solve(problem, time_limit=AMPLE_SECONDS)
    assigned, moved = checker.read(plan)
    adviser = Adviser(problem, assigned, {j["order"]: j["start"] for j in plan["assignments"]})
    assert adviser.check().after == plan["score"]
    assert {fault.order for fault in adviser.check().faults} <= checker.started.keys()
    for name in checker.orders.keys() - checker.started.keys():
        order, openings = checker.orders[name], set()
        for key, minutes in product(checker.lorries, checker.moves(order)):
            after = assigned | {name: key}, moved | {name: minutes}
            lawful = checker.fits(order, checker.lorries[key], *after)
            lawful = lawful and checker.whole_plan_holds(*after)
            start = retimed(order, minutes)["start"]
            assert adviser.check_move(name, key, start).allowed == lawful
            openings |= {key} if lawful else set()
        assert {key for key, faults in adviser.obstacles(name).items() if not faults} == openings
        assert {place.lorry for place in adviser.suggest(name)} == openings
        others = {other: key for other, key in assigned.items() if other != name}
        assert adviser.check_move(name, None).allowed == checker.whole_plan_holds(others, moved)
