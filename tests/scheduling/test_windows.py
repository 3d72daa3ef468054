import pytest

from backend import clock
from backend.dispatching.holdings import holding
from backend.notifications.courier import Courier
from backend.sales.due import run_due
from backend.sales.order_form import form_of
from backend.sales.orders import change_order
from backend.scheduling.problems import parsed, replanning
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.windows import with_windows
from tests.support.desk import Phones
from tests.support.firm import DAY, at, order_fields
from tests.support.hires import Booked, plates, window
from tests.support.selling import rate_card

# Ten minutes' drive from any other job here.
HERE = {"pickup": "Sha Tin", "dropoff": "Sha Tin"}


def flexible(firm, first="08:00", last="14:00"):
    """Two hours, asked for at 08:00."""
    return firm.order("08:00", "10:00", **HERE, **window(first, last))


def test_the_order_keeps_what_was_asked_and_everyone_gets_the_planned_time(firm, lorry, desk):
    rate_card(24, hourly_rate=500)
    firm.order("08:00", "11:00", **HERE)
    order = flexible(firm)
    customer = firm.phone("customer", "Acme")
    track = f"/track/{order.tracking_token}"
    assert desk.get(track)["time_open"]
    firm.plan(algorithm="optimal")

    planned, seen = at("11:15").isoformat(), desk.get(f"/orders/{order.id}")
    asked = [seen[name][11:16] for name in ("earliest_start", "asked_start", "latest_start")]
    assert asked == ["08:00", "08:00", "14:00"]
    jobs = firm.client("driver", "D1").get(f"/api/v1/my/jobs?date={DAY}").json["items"]
    assert seen["start"] == jobs[1]["start"] == desk.get(track)["start"] == planned
    assert not desk.get(track)["time_open"]
    Courier().drain()
    assert sum("11:15" in push["body"] for push in customer.notifications) == 1
    assert desk.board()["proof"]["proven"] == desk.board()["proof"]["objectives"]
    clock.set_to(at("13:15"))
    desk.record(order, "done", "13:15", arrived="11:15")
    assert desk.get("/unbilled-jobs")["items"][0]["booked_start"] == planned


def test_once_told_it_moves_only_through_a_preview_which_an_undo_takes_back(firm, lorry, desk):
    order = flexible(firm)
    firm.plan(algorithm="optimal")
    large = firm.order("08:00", "11:00", ton_metres=20, **HERE)
    firm.plan(algorithm="optimal")
    assert (order.start, plates([order, large])) == (at("08:00"), ["L1", "unfilled"])

    phones, customer = Phones(firm, "D1"), firm.phone("customer", "Acme")
    moves = {move["ref"]: move for move in desk.replan(aim="lowest-cost")["moves"]}
    assert [moves[order.ref][name][11:16] for name in ("was_start", "start")] == ["08:00", "11:15"]
    assert (order.start, plates([order, large])) == (at("11:15"), ["L1", "L1"])
    assert phones.news() == {"D1": [f"Job {order.ref} has changed", f"New job {large.ref}"]}
    assert "Your order has a new start time" in customer.titles

    assert desk.undo().status_code == 204
    assert (order.start, plates([order, large])) == (at("08:00"), ["L1", "unfilled"])


def test_jobs_of_one_lorry_can_move_into_each_others_time(firm, lorry, desk):
    both = [flexible(firm), flexible(firm)]
    firm.plan(algorithm="optimal")
    firm.order("07:00", "09:00", ton_metres=20, **HERE)
    desk.replan(aim="lowest-cost")
    assert sorted(order.start for order in both) == [at("09:15"), at("11:30")]


def test_a_told_time_stays_for_a_better_liked_lorry_and_inside_the_last_hour(firm, desk):
    firm.lorry("L1"), firm.lorry("L2")
    order = flexible(firm)
    firm.order("08:00", "11:00", allowed_lorries=["L2"], **HERE)
    firm.plan(algorithm="optimal")
    change_order(order, form_of(order, preferred_lorries=["L2"]), None)
    assert desk.replan(aim="lowest-cost")["moves"] == []
    clock.set_to(at("07:30"))
    firm.order("08:00", "11:00", ton_metres=20, **HERE)
    desk.replan(aim="lowest-cost")
    assert order.start == at("08:00")


@pytest.mark.parametrize("as_hire", [False, True])
def test_a_late_order_is_fitted_at_a_start_that_moves_nothing_else(firm, lorry, as_hire):
    firm.order("08:00", "11:00", **HERE)
    firm.plan()
    fields = order_fields("08:00", "10:00", **HERE, **window("08:00", "14:00"))
    order = Booked(firm.client("sales"), fields).orders[0] if as_hire else flexible(firm)
    assert (order.start, plates([order])) == (at("11:15"), ["L1"])


def test_a_planner_who_places_it_by_hand_gets_the_first_start_still_to_come(firm, lorry, desk):
    clock.set_to(at("09:05"))
    order = flexible(firm)
    assert desk.get(f"/orders/{order.id}")["outlook"] == "arranging"
    assert desk.move(order, lorry).status_code == 204
    assert order.start == at("09:15")


def test_an_edit_keeps_the_planned_time_while_it_is_still_in_the_window(firm, lorry, desk):
    firm.order("08:00", "11:00", **HERE)
    order = flexible(firm)
    firm.plan(algorithm="optimal")
    desk.edit(order, "08:00", "10:00", notes="Gate 2", **HERE)
    desk.edit(order, "11:15", "13:15", **HERE, **window("08:00", "12:00"))
    assert (order.start, order.asked_start, order.latest_start) == (
        at("11:15"),
        at("08:00"),
        at("12:00"),
    )
    desk.edit(order, "15:00", "17:00", **HERE, **window("15:00", "16:00"))
    assert (order.start, plates([order]), order.time_open) == (at("15:00"), ["L1"], False)


def test_many_windows_take_longer_steps_and_so_stay_within_the_engines_limit(firm, lorry):
    fields = order_fields("00:00", "01:00", **window("00:00", "23:00"))
    for _ in range(5):
        Booked(firm.client("sales"), fields, lorries=10, last_day=DAY)
    snapshot = Snapshot(DAY)
    assert parsed(with_windows(replanning(snapshot), snapshot)).start_step_minutes == 30


def test_an_order_can_be_planned_for_as_long_as_its_window_is_open(firm, lorry, desk):
    waiting = flexible(firm)
    clock.set_to(at("11:05"))
    run_due()
    fields = order_fields("08:00", "10:00", **HERE, **window("08:00", "14:00"))
    late = firm.client("customer", "Acme").post("/api/v1/orders", json=fields).json
    assert (late["start"][11:16], late["asked_start"][11:16]) == ("11:15", "08:00")
    assert [kind for kind, _ in desk.needs()] == ["not-placed"] * 2
    assert desk.loose_ends() == {}
    firm.plan(algorithm="optimal")
    assert desk.places(waiting) == ["L1"]
    assert at("11:15") <= waiting.start <= at("14:00")


def test_a_told_time_that_fits_a_hires_new_window_stays_and_the_customer_reads_it(firm, lorry):
    firm.order("08:00", "10:00", **HERE, priority=9)
    early, later = (
        order_fields(first, end, **HERE, **window(first, last))
        for first, end, last in (("08:00", "10:00", "11:00"), ("09:00", "11:00", "12:00"))
    )
    hire = Booked(firm.client("sales"), early)
    firm.plan(algorithm="optimal")
    job, customer = holding(hire.orders[0]), firm.phone("customer", "Acme")
    hire.do("change", order=later)
    Courier().drain()
    assert (holding(hire.orders[0]), job.start) == (job, at("10:15"))
    assert customer.notifications[0]["body"].splitlines()[:3] == [
        "Earliest start: 08:00 → 09:00",
        "Latest start: 11:00 → 12:00",
        "Mon 8 Mar: planned to start at 10:15.",
    ]
