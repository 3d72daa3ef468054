import pytest

from scheduler_engine import formulas, parse_problem, solve
from scheduler_engine.day import Day
from scheduler_engine.search import HEURISTICS
from tests.engine.builders import day, lorry, order, past, placed, steel_order

FLEET = [
    lorry(1, ton_metres=100, gvw_t=20, deck_length_m=8, deck_width_m=2.5, mounting="rear"),
    lorry(2, ton_metres=50, gvw_t=40, deck_length_m=4, deck_width_m=2.5, mounting="centre"),
    lorry(3, ton_metres=25),
]


def worked_out(orders=(), **settings):
    return Day(parse_problem(day(FLEET, list(orders), **settings)))


def test_largeness_weighs_crane_gross_weight_and_deck_against_the_fleets_greatest():
    today = worked_out([order(lift_t=5, radius_m=6, min_gvw_t=10, length_m=5, width_m=2)])
    assert today.lorry_largeness.tolist() == [1000 + 100 + 100, 500 + 200 + 50, 250]
    assert today.order_largeness.tolist() == [300 + 50 + 50]


def test_versatility_adds_the_mounting():
    versatility = formulas.lorry_versatility(worked_out().fleet)
    assert versatility.tolist() == [1000 + 250 + 250 + 500, 500 + 500 + 125 + 250, 250]


def test_experience_counts_the_pair_then_the_lorry_and_the_driver_apart():
    history = [past(1, 5), past(1, 5, driver="D2"), past(3, 1), past(9), past(2, 5, nature="glass")]
    experience = worked_out([steel_order()], history=history).experience
    # Each did one job in four. Feedback is 1 for a rating of 5, and minus a third for 1.
    assert experience.tolist() == [[250 + 75, 125, -83]]


def test_an_unrated_job_counts_as_a_rating_of_three():
    assert worked_out([steel_order()], history=[past(1)]).experience.tolist() == [[333, 0, 0]]


@pytest.mark.parametrize(
    ("heuristic", "first"), [("versatility", "L1"), ("size", "L2"), ("experience", "L3")]
)
def test_each_heuristic_serves_its_own_best_lorry_first(heuristic, first):
    problem = day(FLEET, [steel_order()], history=[past(3, 5)])
    assert placed(solve(problem, heuristic)) == {"O1": first}


def test_weights_change_which_lorry_is_most_versatile():
    problem = day(FLEET, [order()], weights={"versatility": [0, 1, 0, 0]})
    assert placed(solve(problem, "versatility")) == {"O1": "L2"}


def test_equal_experience_falls_back_on_size():
    assert placed(solve(day(FLEET, [order()]), "experience")) == {"O1": "L2"}


def test_experience_ranks_a_lorry_on_the_order_it_would_be_given():
    orders = [order(1, ton_metres=20), steel_order(2, ton_metres=10)]
    assert placed(solve(day(FLEET, orders, history=[past(3, 5)]), "experience")) == {
        "O1": "L2",
        "O2": "L3",
    }


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_a_lorry_takes_the_largest_order_and_of_those_the_one_it_knows_best(heuristic):
    orders = [steel_order(1, ton_metres=10), order(2, ton_metres=20), steel_order(3, ton_metres=20)]
    assert placed(solve(day([lorry()], orders, history=[past(1, 5)]), heuristic)) == {"O3": "L1"}


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_every_lorry_has_a_turn_before_any_has_a_second(heuristic):
    orders = [order(n, 2 * n, 2 * n + 1) for n in (1, 2, 3)]
    plan = solve(day([lorry(1), lorry(2)], orders), heuristic)
    assert placed(plan) == {"O1": "L1", "O2": "L2", "O3": "L1"}


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_a_lorry_with_an_empty_domain_stays_idle_and_the_run_goes_on(heuristic):
    plan = solve(day(FLEET, [order(max_gvw_t=20)]), heuristic)
    assert (placed(plan), plan["available"]) == ({"O1": "L1"}, ["L2", "L3"])
