from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from scheduler_engine import ALGORITHMS, Adviser, ProblemError, solve
from tests.benchmarks.engine_days import at_booked_times, sample_days, window_day
from tests.engine.builders import AMPLE_SECONDS, at, day, lorry, order, placed, trip
from tests.engine.checker import OBJECTIVES, WITH_RETIMING, Checker

SAMPLES = sample_days()
EVERY_ALGORITHM = pytest.mark.parametrize("algorithm", ALGORITHMS)


def plan_of(*parts, algorithm="optimal", **settings):
    return solve(day(*parts, **settings), algorithm, AMPLE_SECONDS)


def starts(plan):
    return {job["order"]: job["start"][11:16] for job in plan["assignments"]}


def released(plan):
    return [(pin["order"], pin["rule"]) for pin in plan["released_pins"]]


def tandem(start=8, end=12, first=None, **fields):
    both = {"group": "lift", "ton_metres": 20, **fields}
    return [order(1, start, end, **both | (first or {})), order(2, start, end, **both)]


def test_a_job_moves_by_the_fewest_steps_that_keep_it():
    orders = [order(1, 8, 10.1, ton_metres=9), order(2, 10, 12, ton_metres=9, latest_start=at(11))]
    plan = plan_of([lorry()], orders)
    assert [plan["assignments"][1][edge] for edge in ("start", "end")] == [at(10.25), at(12.25)]
    assert (plan["score"]["retimed_jobs"], plan["score"]["retimed_minutes"]) == (1, 15)
    assert plan["proven"] == WITH_RETIMING


def test_a_window_narrower_than_the_step_moves_nothing():
    orders = [
        order(1, 8, 10.1, ton_metres=9),
        order(2, 10, 12, ton_metres=8, latest_start=at(10.4)),
    ]
    assert starts(plan_of([lorry()], orders, start_step_minutes=30)) == {"O1": "08:00"}


def test_every_rule_applies_at_the_time_chosen():
    tired = lorry(other_days=[trip(-6, -1)], unavailable=[[at(12), at(13)]])
    job = order(1, 8, 10, ton_metres=9, latest_start=at(14))
    assert starts(plan_of([tired], [job], min_rest_minutes=600)) == {"O1": "09:00"}
    assert starts(plan_of([tired], [job], min_rest_minutes=690)) == {"O1": "13:00"}


def test_a_job_keeps_its_length_when_the_clocks_change():
    def london(hour, minute=0):
        return datetime(2027, 3, 28, hour, minute, tzinfo=ZoneInfo("Europe/London"))

    job = {"id": "O1", "start": london(0), "end": london(0, 45), "latest_start": london(3)}
    (kept,) = plan_of([lorry(unavailable=[[london(0), london(0, 30)]])], [job | {"priority": 1}])[
        "assignments"
    ]
    assert (kept["start"], kept["end"]) == ("2027-03-28T00:30+00:00", "2027-03-28T02:15+01:00")


def test_the_few_that_may_be_retimed_are_those_that_keep_most():
    fleet = [lorry(n, unavailable=[[at(0), at(9)]]) for n in (1, 2, 3)]
    orders = [order(n, ton_metres=10 * n, latest_start=at(9)) for n in (1, 2, 3)]
    assert starts(plan_of(fleet, orders, max_retimed=2)) == {"O2": "09:00", "O3": "09:00"}
    assert starts(plan_of(fleet, orders, max_retimed=0)) == {}


def test_a_job_does_not_move_for_nothing_though_retiming_is_no_objective():
    problem = window_day(10, 8, seed=1) | {"objectives": ["kept"]}
    for job in problem["orders"]:
        job["allowed_lorries"] = [job["id"].replace("O", "L")]
    for vehicle in problem["lorries"]:
        vehicle.pop("unavailable", None)
    assert solve(problem, time_limit=AMPLE_SECONDS)["score"]["retimed_jobs"] == 0


@EVERY_ALGORITHM
def test_a_group_is_kept_or_sent_out_whole(algorithm):
    assert len(placed(plan_of([lorry(1), lorry(2)], tandem(), algorithm=algorithm))) == 2
    plan = plan_of([lorry()], tandem(), algorithm=algorithm)
    assert [job["reason"] for job in plan["subcontracted"]] == ["group", "group"]


def test_a_group_moves_together_and_only_as_far_as_each_may():
    fleet = [lorry(1, unavailable=[[at(0), at(9)]]), lorry(2)]
    assert starts(plan_of(fleet, tandem(latest_start=at(10)))) == {"O1": "09:00", "O2": "09:00"}
    assert (
        starts(plan_of(fleet, tandem(latest_start=at(10), first={"latest_start": at(8.5)}))) == {}
    )


@EVERY_ALGORITHM
def test_a_pin_keeps_the_rest_of_its_group_or_is_released(algorithm):
    orders = [*tandem(first={"pinned_to": "L1"}), order(3, ton_metres=50)]
    kept = placed(plan_of([lorry(1), lorry(2)], orders, algorithm=algorithm))
    assert kept == {"O1": "L1", "O2": "L2"}
    alone = plan_of([lorry()], orders, algorithm=algorithm)
    assert (placed(alone), released(alone)) == ({"O3": "L1"}, [("O1", "group")])


@EVERY_ALGORITHM
def test_a_started_member_stays_and_the_rest_join_it_if_they_can(algorithm):
    lift = tandem(latest_start=at(10), first={"pinned_to": "L1", "started": True})
    orders = [*lift, order(3, ton_metres=50)]
    assert starts(plan_of([lorry(1), lorry(2)], orders, algorithm=algorithm)).keys() == {"O1", "O2"}
    late = [lorry(1), lorry(2, unavailable=[[at(0), at(9)]])]
    assert starts(plan_of(late, orders, algorithm=algorithm)) == {"O1": "08:00"}


@EVERY_ALGORITHM
def test_a_pin_gives_way_in_time_before_another_is_released(algorithm):
    orders = [order(1, 8, 11, earliest_start=at(6)), order(2, 10, 12)]
    plan = plan_of([lorry()], [job | {"pinned_to": "L1"} for job in orders], algorithm=algorithm)
    assert (starts(plan), released(plan)) == ({"O1": "07:00", "O2": "10:00"}, [])


def test_a_waiver_holds_a_job_to_the_time_that_the_planner_saw():
    waived = order(1, 8, 11, earliest_start=at(6), pinned_to="L1", waived=["rest"])
    assert starts(plan_of([lorry()], [waived, order(2, 10, 12, ton_metres=9)])) == {"O1": "08:00"}


def test_a_day_with_neither_lists_the_seven_objectives_and_scores_no_retiming():
    plan = plan_of([lorry()], [order(earliest_start=at(8))], max_retimed=3, start_step_minutes=5)
    assert plan["proven"] == OBJECTIVES
    assert "retimed_jobs" not in plan["score"]


def test_the_adviser_says_when_a_lorry_could_take_it_and_what_a_split_group_breaks():
    fleet = [lorry(1, unavailable=[[at(0), at(9)]]), lorry(2)]
    places = Adviser(day(fleet, [order(latest_start=at(10))]), {}).suggest("O1")
    assert [(place.lorry, place.start) for place in places] == [("L2", at(8)), ("L1", at(9))]
    assert str(places[1].reasons[-1]) == "It starts 60 minutes later than booked."
    lift = Adviser(day([lorry(1), lorry(2)], tandem()), {"O1": "L1", "O2": "L2"})
    (fault,) = lift.check_move("O2", None).faults
    assert (fault.order, str(fault.message)) == ("O1", "It goes with O2, which has no lorry.")
    with pytest.raises(ProblemError, match=r"O1: .*09:00.* is not one of the starts"):
        lift.check_move("O1", "L1", at(9))


@pytest.mark.parametrize(("problem", "best"), SAMPLES.values(), ids=SAMPLES)
def test_a_sample_day_reaches_the_optimum_that_another_solver_proved(problem, best):
    plan, checker = solve(problem, time_limit=AMPLE_SECONDS), Checker(problem)
    checker.verify(plan)
    booked = solve(at_booked_times(problem), time_limit=AMPLE_SECONDS)["score"]["subcontract_cost"]
    assert best.items() <= (plan["score"] | {"cost_at_booked_times": booked}).items()
    assert plan["proven"] == checker.objectives


def test_a_proven_plan_with_windows_is_the_same_for_every_seed():
    problem = window_day(20, 40, seed=1, groups=3)
    first = solve(problem, time_limit=AMPLE_SECONDS, seed=1)
    assert first["proven"] == WITH_RETIMING
    assert first["score"]["subcontract_cost"] < solve(at_booked_times(problem))["cost_bound"]
    assert solve(problem, time_limit=AMPLE_SECONDS, seed=2) == first
