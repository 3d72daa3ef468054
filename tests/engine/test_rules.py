"""Each rule: a clean case, one exactly on its boundary, and one just past it."""

import pytest

from scheduler_engine import ALGORITHMS, Adviser, solve
from scheduler_engine.rules import PAIR_RULES, RULES
from tests.engine.builders import AMPLE_SECONDS, at, day, lorry, order, placed, trip
from tests.engine.checker import Checker

CHART = {"load_chart": [[8, 3], [4, 6]]}
DECK = {"deck_length_m": 7.5, "deck_width_m": 2.4}
KIT = {"crane_type": "knuckle", "mounting": "rear", "features": ["grab", "fly-jib"]}
AFTERNOON_OFF = {"unavailable": [[at(13), at(18), "workshop"]]}
TRAVEL = {"travel_minutes": {"A": {"A": 0, "B": 30}, "B": {"A": 90, "B": 0}}}
A_TO_A, B_TO_B = {"pickup": "A", "dropoff": "A"}, {"pickup": "B", "dropoff": "B"}


def one(has, **asks):
    return day([lorry(**has)], [order(**asks)])


def lift(tonnes, metres):
    return one({"reach_m": 20, **CHART}, lift_t=tonnes, radius_m=metres)


def second_job(start, end=20, **settings):
    return day([lorry()], [order(1, 8, 12, **A_TO_A), order(2, start, end, **B_TO_B)], **settings)


def near(other_day, **settings):
    return day([lorry(other_days=[other_day | A_TO_A])], [order(1, 8, 12, **B_TO_B)], **settings)


def crane_of_16(**asks):
    return one({"ton_metres": 16, "reach_m": 9}, **asks)


CASES = {
    "crane-rating": {
        "clean": [crane_of_16(ton_metres=10)],
        "boundary": [
            crane_of_16(lift_t=3.2, radius_m=5),
            crane_of_16(lift_t=8),
            one({"ton_metres": 3.3, "reach_m": 9}, lift_t=1.1, radius_m=3),
        ],
        "breach": [
            crane_of_16(ton_metres=16.01),
            crane_of_16(lift_t=8.1, radius_m=1),
            crane_of_16(ton_metres=10, lift_t=3.3, radius_m=5),
        ],
    },
    "load-chart": {
        "clean": [lift(1, 3), one(CHART, ton_metres=50)],
        "boundary": [lift(6, 4), lift(3, 8), lift(3, 4.1)],
        "breach": [lift(6.1, 4), lift(3.1, 4.1), lift(0.1, 8.1), one(CHART, lift_t=6.1)],
    },
    "reach": {
        "clean": [one({"reach_m": 10}, radius_m=5)],
        "boundary": [one({"reach_m": 10}, radius_m=10)],
        "breach": [one({"reach_m": 10}, radius_m=10.1), one({}, radius_m=1)],
    },
    "payload": {
        "clean": [
            one({"payload_t": 9}, payload_t=1),
            one({}, lift_t=14),
            one({"payload_t": 9}, lift_t=14, lift_only=True),
            one({"payload_t": 9}, lift_t=14, payload_t=9),
        ],
        "boundary": [one({"payload_t": 9}, payload_t=9), one({"payload_t": 9}, lift_t=9)],
        "breach": [
            one({"payload_t": 9}, payload_t=9.1),
            one({}, payload_t=1),
            one({"payload_t": 9}, lift_t=9.1),
            one({"payload_t": 0}, lift_t=1, lift_only=False),
            one({"payload_t": 9}, payload_t=9.1, lift_only=True),
            one({}, payload_t=1, lift_only=True),
        ],
    },
    "deck": {
        "clean": [one(DECK, length_m=3)],
        "boundary": [one(DECK, length_m=7.5, width_m=2.4)],
        "breach": [one(DECK, length_m=7.6), one(DECK, width_m=2.5), one({}, width_m=1)],
    },
    "gross-weight": {
        "clean": [one({"gvw_t": 24}, min_gvw_t=16, max_gvw_t=30)],
        "boundary": [one({"gvw_t": 24}, min_gvw_t=24, max_gvw_t=24)],
        "breach": [
            one({"gvw_t": 24}, min_gvw_t=24.1),
            one({"gvw_t": 24}, max_gvw_t=23.9),
            one({}, max_gvw_t=30),
        ],
    },
    "equipment": {
        "clean": [one(KIT, features=["grab"])],
        "boundary": [one(KIT, **KIT)],
        "breach": [
            one(KIT, crane_type="telescopic"),
            one(KIT, mounting="front"),
            one(KIT, features=["grab", "man-basket"]),
            one({}, mounting="rear"),
        ],
    },
    "site-access": {
        "clean": [one({}, barred_drivers=["D2"])],
        "boundary": [one({}, allowed_lorries=["L1"])],
        "breach": [
            one({}, allowed_lorries=["L2"]),
            one({}, allowed_lorries=[]),
            one({}, allowed_lorries=["L1"], barred_drivers=["D1"]),
        ],
    },
    "availability": {
        "clean": [one(AFTERNOON_OFF, start=8, end=9)],
        "boundary": [one(AFTERNOON_OFF, start=8, end=13), one(AFTERNOON_OFF, start=18, end=19)],
        "breach": [one(AFTERNOON_OFF, start=8, end=13.02), one(AFTERNOON_OFF, start=17.98, end=19)],
    },
    "no-overlap": {
        "clean": [second_job(15, **TRAVEL)],
        "boundary": [second_job(12), second_job(12.5, **TRAVEL)],
        "breach": [second_job(11.98), second_job(12.48, **TRAVEL), second_job(6, 6.52, **TRAVEL)],
    },
    "shift-length": {
        "clean": [second_job(13, 14, max_shift_minutes=600)],
        "boundary": [
            second_job(13, 18, max_shift_minutes=600),
            one({}) | {"max_shift_minutes": 240},
        ],
        "breach": [second_job(13, 18, max_shift_minutes=599), one({}) | {"max_shift_minutes": 239}],
    },
    "rest": {
        "clean": [near(trip(-16, -12), min_rest_minutes=600)],
        "boundary": [
            near(trip(-6, -2), min_rest_minutes=600),
            near(trip(22, 26), min_rest_minutes=600),
            near(trip(-2, 7.5), **TRAVEL),
        ],
        "breach": [
            near(trip(-6, -2), min_rest_minutes=601),
            near(trip(22, 26), min_rest_minutes=601),
            near(trip(-2, 7.52), **TRAVEL),
        ],
    },
}


def cases(*kinds):
    return [
        pytest.param(rule, problem, id=f"{rule}-{kind}-{number}")
        for rule, of_kind in CASES.items()
        for kind in kinds
        for number, problem in enumerate(of_kind[kind])
    ]


def faults_with_all_on_the_lorry(problem):
    return Adviser(problem, {job["id"]: "L1" for job in problem["orders"]}).check().faults


def test_every_rule_has_cases():
    assert {rule.name for rule in (*RULES, *PAIR_RULES)} == set(CASES)
    assert len(CASES) == 12


@pytest.mark.parametrize(("rule", "problem"), cases("clean", "boundary"))
def test_a_lorry_within_the_rule_gets_the_work(rule, problem):
    assert faults_with_all_on_the_lorry(problem) == ()
    for algorithm in ALGORITHMS:
        plan = solve(problem, algorithm, AMPLE_SECONDS)
        Checker(problem).verify(plan)
        assert plan["subcontracted"] == []


@pytest.mark.parametrize(("rule", "problem"), cases("breach"))
def test_a_breach_is_subcontracted_under_the_name_of_its_rule(rule, problem):
    (fault,) = faults_with_all_on_the_lorry(problem)
    assert fault.rule == rule
    assert "None" not in str(fault.message)
    for algorithm in ALGORITHMS:
        plan = solve(problem, algorithm, AMPLE_SECONDS)
        assert [out["reason"] for out in plan["subcontracted"]] == [rule]


@pytest.mark.parametrize(("rule", "problem"), cases("breach"))
def test_the_independent_checker_sees_the_same_breach(rule, problem):
    checker, (vehicle,), jobs = Checker(problem), problem["lorries"], problem["orders"]
    together = checker.broken_together(*jobs, vehicle) if jobs[1:] else set()
    assert checker.broken_alone(jobs[0], vehicle) | together == {rule}


def test_times_are_compared_as_instants_whatever_their_offsets():
    in_london = {"id": "O2", "start": "2027-03-08T03:00+00:00", "end": "2027-03-08T05:00+00:00"}
    assert len(placed(solve(day([lorry()], [order(1, 8, 12), in_london]), "size"))) == 1


def test_travel_counts_between_any_two_jobs_not_only_neighbours():
    travel = {"A": {"A": 0, "B": 300}, "B": {"A": 0, "B": 0}}
    jobs = [order(1, 8, 9, **A_TO_A), order(2, 9, 10, pickup="A", dropoff="B")]
    problem = day([lorry()], [*jobs, order(3, 10, 11, **B_TO_B)], travel_minutes=travel)
    (fault,) = faults_with_all_on_the_lorry(problem)
    assert str(fault.message) == "No time for the 300-minute drive to or from O1."
