import json

import pytest

from scheduler_engine import ALGORITHMS, Message, solve
from tests.engine.builders import day, lorry, order, past, steel_order

CLASSES = {
    "usual and rated 4.5": ([past(1, 4), past(1, 5)], "very-high"),
    "exactly half the jobs is usual": ([past(1, 5), past(2, 5)], "very-high"),
    "unrated jobs are outside the mean": ([past(1, 5), past(1)], "very-high"),
    "usual and rated 3.5": ([past(1, 3), past(1, 4)], "high"),
    "under half the jobs": ([past(1, 5), past(2), past(2)], "moderate"),
    "usual but never rated": ([past(1)], "moderate"),
    "rated 2.5": ([past(1, 2), past(1, 3)], "moderate"),
    "another nature": ([past(1, 5, nature="glass")], "average"),
    "another zone": ([past(1, 5, zone="Tai Po")], "average"),
    "rated below 2.5 on all work": ([past(1, 3), past(1, 1, nature="glass")], "low"),
    "no history": ([], "very-low"),
    "another customer": ([past(1, 5, customer="C2")], "very-low"),
    "another driver": ([past(1, 5, driver="D2")], "very-low"),
}


@pytest.mark.parametrize(("history", "expected"), CLASSES.values(), ids=CLASSES)
def test_history_decides_the_satisfaction_class(history, expected):
    plan = solve(day([lorry()], [steel_order()], history=history), "size")
    assert plan["assignments"][0]["satisfaction"] == expected


def test_a_preferred_lorry_is_high_however_it_was_rated():
    problem = day([lorry()], [steel_order(preferred_lorries=["L1"])], history=[past(1, 1)])
    assert solve(problem, "size")["assignments"][0]["satisfaction"] == "high"


def test_the_score_adds_decimals_exactly():
    orders = [
        order(1, 8, 9, lift_t=3, preferred_lorries=["L1"], previous_lorry="L1"),
        order(2, 9, 10, ton_metres=20, previous_lorry="L9"),
        order(3, ton_metres=140, subcontract_cost=0.1, previous_lorry="L1"),
        order(4, lift_t=10.1, radius_m=7, subcontract_cost=0.2),
    ]
    assert solve(day([lorry()], orders), "size")["score"] == {
        "subcontract_cost": 0.3,
        "subcontract_tonnage": 105.35,
        "satisfied_tonnage": 3,
        "satisfied_jobs": 1,
        "moved": 2,
    }


def test_a_plan_is_json_with_three_lists_and_a_reason_that_can_be_translated():
    problem = day(
        [lorry(1), lorry(2, ton_metres=16)], [order(1, ton_metres=30), order(2, ton_metres=140)]
    )
    plan = json.loads(json.dumps(solve(problem)))
    assert plan["algorithm"] == "optimal"
    assert plan["assignments"] == [
        {"order": "O1", "lorry": "L1", "driver": "D1", "satisfaction": "very-low"}
        | {"start": "2027-03-08T08:00+08:00", "end": "2027-03-08T12:00+08:00"}
    ]
    assert plan["available"] == ["L2"]
    (out,) = plan["subcontracted"]
    assert out["detail"] == "Needs 140 t·m; the largest crane is 50 t·m."
    assert Message.from_json(out["message"]).render(lambda _: "需要 {need}") == "需要 140"


def test_a_reason_inside_a_reason_is_translated_too():
    (out,) = solve(day([lorry()], [order(payload_t=3)]), "size")["subcontracted"]
    marked = Message.from_json(out["message"]).render(lambda template: f"<{template}>")
    assert marked.endswith("L1: <The load is 3 t; the payload is <not recorded>.>>")


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_day_with_no_orders_or_no_lorries_is_valid(algorithm):
    assert solve(day([lorry()], []), algorithm)["available"] == ["L1"]
    assert solve(day([], [order(ton_metres=8)]), algorithm)["score"]["subcontract_cost"] == 4
    assert solve({}, algorithm)["assignments"] == []
