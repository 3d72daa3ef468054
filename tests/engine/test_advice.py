import pytest

from scheduler_engine import Adviser, ProblemError
from tests.engine.builders import at, day, lorry, order, past, steel_order

FLEET = [
    lorry(1, ton_metres=16),
    lorry(2, ton_metres=30),
    lorry(3, ton_metres=50),
    lorry(4, ton_metres=90),
    lorry(5, ton_metres=90, unavailable=[[at(0), at(24), "workshop"]]),
]


def adviser(assignments, *, history=(), **fields):
    orders = [steel_order(1, 8, 12, ton_metres=24, **fields), order(2, 10, 14, ton_metres=80)]
    return Adviser(day(FLEET, orders, history=history), assignments)


def rules(faults):
    return [(fault.order, fault.rule, fault.other_order) for fault in faults]


def test_check_passes_a_sound_plan():
    check = adviser({"O1": "L2", "O2": "L4"}).check()
    assert check.allowed
    assert not check.waivable


def test_check_lists_every_broken_rule_and_a_clash_once():
    assert rules(adviser({"O1": "L1", "O2": "L1"}).check().faults) == [
        ("O1", "crane-rating", None),
        ("O2", "crane-rating", None),
        ("O2", "no-overlap", "O1"),
    ]


def test_a_move_shows_what_it_does_to_the_score_and_changes_nothing():
    advice = adviser({"O1": "L2", "O2": "L4"})
    check = advice.check_move("O1", None)
    assert (check.before["subcontract_cost"], check.after["subcontract_cost"]) == (0, 12)
    assert advice.check().after == check.before


def test_a_swap_is_judged_once_both_orders_have_moved():
    advice = Adviser(day(FLEET, [order(1), order(2)]), {"O1": "L1", "O2": "L2"})
    assert rules(advice.check_move("O1", "L2").faults) == [("O1", "no-overlap", "O2")]
    assert advice.check_moves({"O1": "L2", "O2": "L1"}).allowed


def test_a_long_shift_may_be_waived_but_a_weak_crane_may_not():
    orders = [order(1, 6, 8), order(2, 20, 22, ton_metres=24)]
    advice = Adviser(day(FLEET, orders, max_shift_minutes=600), {"O1": "L2"})
    assert advice.check_move("O2", "L2").waivable
    assert not advice.check_moves({"O1": "L1", "O2": "L1"}).waivable


def test_obstacles_say_what_stops_each_lorry():
    obstacles = adviser({"O1": "L2", "O2": "L4"}).obstacles("O1")
    assert {name: [str(f.message) for f in faults] for name, faults in obstacles.items()} == {
        "L1": ["Needs 24 t·m; the crane is 16 t·m."],
        "L2": [],
        "L3": [],
        "L4": ["Busy with O2."],
        "L5": ["Not available: workshop."],
    }


def test_suggest_puts_the_customers_usual_lorry_first_and_then_the_closest_fit():
    places = adviser({}, history=[past(4, 5)]).suggest("O1")
    assert [place.lorry for place in places] == ["L4", "L2", "L3"]
    assert (places[0].satisfaction, places[0].experience) == ("very-high", 1)
    assert "The customer rated that work 5 out of 5." in map(str, places[0].reasons)


def test_suggest_moves_nothing_else():
    assert adviser({"O1": "L4"}).suggest("O2") == ()


@pytest.mark.parametrize(
    ("on", "fields", "reason"),
    [
        ("L3", {"pinned_to": "L3"}, "pinned"),
        ("L3", {"allowed_lorries": ["L3"]}, "only-choice"),
        ("L3", {"previous_lorry": "L3"}, "stability"),
        ("L3", {"preferred_lorries": ["L3"]}, "satisfaction"),
        ("L3", {"history": [past(3, 5, customer="C2")]}, "experience"),
        ("L2", {}, "fit"),
        ("L3", {}, "not-best"),
    ],
)
def test_why_names_what_decided_for_this_lorry(on, fields, reason):
    why = adviser({"O1": on}, **fields).why("O1")
    assert (why.reason, why.place.lorry) == (reason, on)


def test_why_admits_that_twins_are_equal():
    why = Adviser(day([lorry(1), lorry(2)], [order()]), {"O1": "L1"}).why("O1")
    assert str(why.summary) == "L2 would do equally well."


def test_why_names_the_job_that_keeps_a_subcontracted_order_off_its_only_lorry():
    why = adviser({"O1": "L4"}).why("O2")
    assert (why.place, str(why.summary)) == (None, "Only L4 can do it, and it is busy.")
    assert rules(why.obstacles["L4"]) == [("O2", "no-overlap", "O1")]
    assert len(why.obstacles) == len(FLEET)


def test_why_points_out_a_free_lorry_for_a_subcontracted_order():
    why = adviser({}).why("O2")
    assert (why.reason, [place.lorry for place in why.alternatives]) == ("objectives", ["L4"])


def test_an_unknown_order_or_lorry_is_named():
    with pytest.raises(ProblemError, match="O9"):
        adviser({}).why("O9")
    with pytest.raises(ProblemError, match="L9"):
        adviser({"O1": "L9"})
