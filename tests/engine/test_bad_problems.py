import pytest

from scheduler_engine import ProblemError, solve, unknown_fields
from scheduler_engine.problem import MAX_LORRIES, MAX_ORDERS
from tests.engine.builders import at, day, lorry, order, past


def with_order(**fields):
    return day([lorry()], [order() | fields])


def with_lorry(**fields):
    return day([lorry(**fields)], [order()])


ONE_WAY = {"A": {"A": 5}, "B": {"A": 5, "B": 5}}
A_THEN_B = [order(1, 8, 9, pickup="A", dropoff="A"), order(2, 12, 13, pickup="B", dropoff="B")]
BAD = {
    "repeated lorry": (day([lorry(), lorry(driver="D2")], []), ["lorries", "id", "L1"]),
    "repeated order": (day([], [order(), order()]), ["orders", "id", "O1"]),
    "repeated driver": (day([lorry(1), lorry(2, driver="D1")], []), ["L2", "driver", "D1"]),
    "no length": (with_order(end=at(8)), ["O1", "end", at(8)]),
    "no offset": (with_order(start="2027-03-08T08:00"), ["O1", "start", "2027-03-08T08:00"]),
    "a number for a time": (with_order(start=8), ["O1", "start", "8"]),
    "negative": (with_order(lift_t=-1), ["O1", "lift_t", "-1"]),
    "not a number": (with_lorry(gvw_t=float("nan")), ["L1", "gvw_t", "nan"]),
    "infinite": (with_lorry(ton_metres=float("inf")), ["L1", "ton_metres", "inf"]),
    "a flag for a number": (with_order(payload_t=True), ["O1", "payload_t", "True"]),
    "part of a priority": (with_order(priority=1.5), ["O1", "priority", "1.5"]),
    "missing": (day([{"id": "L1", "driver": "D1"}], []), ["L1", "ton_metres", "missing"]),
    "no id": (with_order(id=None), ["order number 1", "id", "missing"]),
    "mounting": (with_lorry(mounting="roof"), ["L1", "mounting", "roof"]),
    "backward span": (with_lorry(unavailable=[[at(9), at(8)]]), ["L1", "unavailable", at(8)]),
    "waiver": (with_order(waived=["reach"]), ["O1", "waived", "reach"]),
    "rating": ({"history": [past(1, 6)]}, ["history", "rating", "6"]),
    "objective": ({"objectives": ["speed"]}, ["objectives", "speed"]),
    "repeated objective": ({"objectives": ["cost", "cost"]}, ["objectives", "cost"]),
    "format": ({"format": 2}, ["format", "2"]),
    "unknown zone": (
        with_order(pickup="A", dropoff="Mars") | {"travel_minutes": ONE_WAY},
        ["O1", "dropoff", "Mars"],
    ),
    "missing drive": (day([lorry()], A_THEN_B, travel_minutes=ONE_WAY), ["O1", "'A'", "'B'"]),
    "window after": (with_order(earliest_start=at(9)), ["O1", "earliest_start", at(9), at(8)]),
    "window before": (with_order(latest_start=at(7)), ["O1", "latest_start", at(7), at(8)]),
    "window with no offset": (with_order(latest_start="2027-03-08T09:00"), ["O1", "latest_start"]),
    "no step": ({"start_step_minutes": 0}, ["start_step_minutes", "got 0"]),
    "part of a minute": ({"start_step_minutes": 0.5}, ["start_step_minutes", "0.5"]),
    "fewer than none retimed": ({"max_retimed": -1}, ["max_retimed", "-1"]),
    "too wide a window": (
        with_order(latest_start="9999-01-01T00:00Z"),
        ["O1", "latest_start", "start_step_minutes 15", "limit of 300"],
    ),
    "too many starts": (
        day([], [order(n, latest_start=at(12)) for n in range(100)], start_step_minutes=1),
        ["start_step_minutes", "24100 starts", "limit of 20000"],
    ),
    "not an object": ([], ["JSON object"]),
    # The items are not even valid, so the size alone must have refused them.
    "too many lorries": ({"lorries": [{}] * (MAX_LORRIES + 1)}, ["lorries", "limit of 2000"]),
    "too many orders": ({"orders": [{}] * (MAX_ORDERS + 1)}, ["orders", "limit of 10000"]),
}


@pytest.mark.parametrize(("problem", "words"), BAD.values(), ids=BAD)
def test_a_bad_problem_names_the_item_the_field_and_the_value(problem, words):
    with pytest.raises(ProblemError) as refusal:
        solve(problem)
    assert [word for word in words if word not in str(refusal.value)] == []


def test_a_long_list_of_faults_is_cut_short():
    with pytest.raises(ProblemError, match="and 30 more"):
        solve(day([], [order(n, lift_t=-1) for n in range(50)]))


@pytest.mark.parametrize(
    ("option", "value"), [("algorithm", "magic"), ("time_limit", -1), ("time_limit", float("nan"))]
)
def test_a_bad_option_is_named(option, value):
    with pytest.raises(ProblemError, match=f"{option}.*{value}"):
        solve({}, **{option: value})


def test_each_unknown_field_is_named_once_with_what_may_have_been_meant():
    problem = day(
        [lorry(other_days=[{"start": at(-9), "end": at(-8), "zzz": 1}])],
        [order(1), order(2, max_gvw=24), order(3, max_gvw=30)],
        max_shift=600,
    )
    assert unknown_fields(problem) == [
        "unknown field 'max_shift' is ignored. Did you mean 'max_shift_minutes'?",
        "lorry L1: other_days: unknown field 'zzz' is ignored",
        "order O2: unknown field 'max_gvw' is ignored here and in 1 more. "
        "Did you mean 'max_gvw_t'?",
    ]
    assert unknown_fields(with_order(max_gvw_t=24)) == []
