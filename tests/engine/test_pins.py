import pytest

from scheduler_engine import ALGORITHMS, solve
from tests.engine.builders import AMPLE_SECONDS, day, lorry, order, placed, trip


@pytest.fixture(params=ALGORITHMS)
def plan_of(request):
    return lambda *parts, **settings: solve(day(*parts, **settings), request.param, AMPLE_SECONDS)


def released(plan):
    return [(pin["order"], pin["rule"]) for pin in plan["released_pins"]]


def test_a_pin_holds_though_a_dearer_order_is_lost(plan_of):
    plan = plan_of([lorry()], [order(1, ton_metres=50), order(2, ton_metres=2, pinned_to="L1")])
    assert (placed(plan), released(plan)) == ({"O2": "L1"}, [])


def test_a_pin_that_breaks_a_rule_is_released_and_planned_afresh(plan_of):
    plan = plan_of([lorry(1, ton_metres=16), lorry(2)], [order(ton_metres=30, pinned_to="L1")])
    assert (placed(plan), released(plan)) == ({"O1": "L2"}, [("O1", "crane-rating")])
    assert plan["released_pins"][0]["detail"] == "Needs 30 t·m; the crane is 16 t·m."


def test_a_pin_to_a_lorry_that_has_left_is_released(plan_of):
    plan = plan_of([lorry()], [order(pinned_to="L9")])
    assert (placed(plan), released(plan)) == ({"O1": "L1"}, [("O1", "availability")])


def test_of_two_pins_that_clash_the_earlier_job_stays(plan_of):
    plan = plan_of([lorry()], [order(1, 10, 14, pinned_to="L1"), order(2, 8, 12, pinned_to="L1")])
    assert (placed(plan), released(plan)) == ({"O2": "L1"}, [("O1", "no-overlap")])


def test_a_started_job_stays_whatever_it_breaks(plan_of):
    started = order(1, 10, 14, ton_metres=99, pinned_to="L1", started=True)
    plan = plan_of([lorry()], [started, order(2, 8, 12, pinned_to="L1")])
    assert (placed(plan), released(plan)) == ({"O1": "L1"}, [("O2", "no-overlap")])


def test_a_planner_may_waive_rest(plan_of):
    tired = lorry(other_days=[trip(-4, 2)])
    plan = plan_of([tired], [order(pinned_to="L1", waived=["rest"])], min_rest_minutes=600)
    assert placed(plan) == {"O1": "L1"}


def test_a_waived_shift_covers_the_jobs_the_planner_saw_and_no_new_one(plan_of):
    orders = [
        order(1, 6, 8, previous_lorry="L1"),
        order(2, 8, 9),
        order(3, 20, 22, pinned_to="L1", waived=["shift-length"]),
    ]
    assert placed(plan_of([lorry()], orders, max_shift_minutes=600)) == {"O1": "L1", "O3": "L1"}


def test_a_waiver_means_nothing_without_a_pin(plan_of):
    assert placed(plan_of([lorry()], [order(waived=["shift-length"])], max_shift_minutes=60)) == {}
