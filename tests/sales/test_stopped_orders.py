"""Rebooking and cancelling the orders of a stop to all work, and what they then cost."""

from datetime import timedelta

import pytest

from backend import clock
from backend.billing.unbilled import unbilled_jobs
from backend.dispatching.holdings import holding
from backend.notifications.courier import Courier
from backend.subcontracting.lookup import live_offer
from tests.support.bills import rate_card, report
from tests.support.desk import Desk, Phones, job_on, refusal
from tests.support.firm import DAY, at
from tests.support.offers import answer, excess_order
from tests.support.stops import NEXT_DAY, call_stop, holders, let_time_pass, listed, ring, ticked

AFTER = DAY + timedelta(days=2)


@pytest.fixture
def desk(firm):
    return Desk(firm)


@pytest.fixture
def jobs(firm, lorry):
    """At 10:00, L1 is on site, and has a job at 14:00 and one tomorrow."""
    rate_card(cancellation_hours=48)
    orders = (
        job_on(firm, lorry, "09:00", "13:00"),
        job_on(firm, lorry, "14:00", "16:00", customer="Brick", site_phone="9123 4567"),
        job_on(firm, lorry, day=NEXT_DAY),
    )
    firm.plan()
    firm.dispatch()
    report(orders[0], "on_site", at("09:00"))
    clock.set_to(at("10:00"))
    return orders


def test_the_list_says_which_customers_no_push_reaches(firm, desk, jobs):
    firm.phone("customer", "Acme")
    call_stop(desk, last_day=NEXT_DAY)
    orders = desk.get("/stops")["orders"]
    assert [(o["customer"], o["customer_pushed"], o["call_url"]) for o in orders] == [
        *(("Acme", True, None), ("Brick", False, "tel:91234567"), ("Acme", True, None))
    ]


def test_rebooking_keeps_the_times_tells_everyone_and_is_safe_to_send_twice(firm, desk, jobs):
    call_stop(desk, last_day=NEXT_DAY)
    phones, customer = Phones(firm, "D1"), firm.phone("customer", "Brick")
    planner, body = firm.phone("planner"), {"orders": ticked(*jobs[1:]), "days": 2}
    assert [desk.post("/stops/rebook", **body).status_code for _ in range(2)] == [204, 204]
    assert (jobs[1].start, jobs[1].end) == (at("14:00", AFTER), at("16:00", AFTER))
    assert jobs[2].start == at("09:00", AFTER + timedelta(days=1))
    assert phones.news() == {"D1": [f"Job {job.ref} is no longer yours" for job in jobs[1:]]}
    assert (customer.titles, planner.titles) == (
        ["Your order is rebooked, because work stopped"],
        [],
    )
    assert listed(desk) == [jobs[0].ref]


@pytest.mark.parametrize(
    ("move", "words"),
    [
        ({"days": 1}, "It would still be stopped."),
        ({"day": str(NEXT_DAY)}, "It would still be stopped."),
        ({"day": str(DAY - timedelta(days=1))}, "That time has passed."),
        ({}, "Give a number of days or a date"),
    ],
)
def test_one_order_that_cannot_move_keeps_them_all(desk, jobs, move, words):
    call_stop(desk, last_day=NEXT_DAY)
    before = desk.get("/stops")
    assert words in refusal(desk.post("/stops/rebook", orders=ticked(*jobs[:0:-1]), **move))[2]
    assert desk.get("/stops") == before


def test_an_order_that_another_planner_has_rebooked_is_not_cancelled(desk, jobs):
    call_stop(desk, last_day=NEXT_DAY)
    seen = ticked(*jobs[1:])
    desk.post("/stops/rebook", orders=seen[1:], day=str(AFTER))
    assert refusal(desk.post("/stops/cancel", orders=seen))[1:] == (
        "stale",
        f"Nothing was changed, because of {jobs[2].ref}. It has changed since you ticked it.",
    )
    assert jobs[1].status == "dispatched"


def test_a_job_under_way_starts_afresh_once_its_driver_has_heard(desk, jobs):
    call_stop(desk)
    body = {"orders": ticked(jobs[0]), "day": str(AFTER)}
    assert "Ring them first." in refusal(desk.post("/stops/rebook", **body))[2]
    assert "Ring them first." in refusal(desk.post("/stops/cancel", orders=body["orders"]))[2]
    ring(desk, holders(desk)[0])
    desk.post("/stops/rebook", **body)
    assert (jobs[0].status, jobs[0].day, holding(jobs[0])) == ("received", AFTER, None)


def test_a_missed_hired_job_stays_listed_and_needs_a_new_accept_when_rebooked(firm, desk):
    firm.subcontractor()
    order = excess_order(firm, "14:00", "16:00")
    answer(order, accept=True)
    call_stop(desk)
    customer = firm.phone("customer", "Acme")
    let_time_pass("09:00", NEXT_DAY)
    Courier().drain()
    assert listed(desk) == [order.ref]
    desk.post("/stops/rebook", orders=ticked(order), days=2)
    Courier().drain()
    assert (listed(desk), holding(order), live_offer(order).state) == ([], None, "open")
    assert customer.titles[-1] == "Your order is rebooked, because work stopped"


def fee(desk, order):
    return desk.get(f"/orders/{order.id}/detail")["cancellation_fee"]


def test_cancelling_in_a_stop_is_free_even_once_the_stop_is_removed(firm, desk, jobs):
    stop = call_stop(desk, "14:00", "20:00", NEXT_DAY)
    assert [fee(desk, order) for order in jobs] == ["1000.00", None, None]
    for _ in range(2):
        assert desk.post("/stops/cancel", orders=ticked(jobs[1])).status_code == 204
    for order in jobs[::2]:
        firm.client("sales").post(f"/api/v1/orders/{order.id}/cancel")
    desk.client.delete(f"/api/v1/time-off/{stop}")
    assert {order.status for order in jobs} == {"cancelled"}
    assert [job.ref for job in unbilled_jobs()] == [jobs[0].ref]


@pytest.mark.parametrize("approved", [True, False], ids=["by the planner", "by sales"])
def test_a_request_made_in_a_stop_is_free_though_answered_after_it(firm, desk, jobs, approved):
    stop, order = call_stop(desk), jobs[1]
    path = f"/orders/{order.id}/requests"
    asked = firm.client("customer", "Brick").post(f"/api/v1{path}", json={"cancel": True})
    desk.client.delete(f"/api/v1/time-off/{stop}")
    if approved:
        desk.post(f"{path}/{asked.json['requests'][0]['id']}/answer", approve=True)
    else:
        firm.client("sales").post(f"/api/v1/orders/{order.id}/cancel")
    assert (order.status, unbilled_jobs()) == ("cancelled", [])


def test_after_a_stop_only_an_order_that_lost_its_start_is_free_to_cancel(desk, jobs):
    stop = call_stop(desk, last_day=NEXT_DAY)
    clock.set_to(at("15:00"))
    desk.post(f"/stops/{stop}/end")
    for order in jobs[1:]:
        desk.post(f"/orders/{order.id}/cancel")
    assert [job.ref for job in unbilled_jobs()] == [jobs[2].ref]


def test_hours_spent_waiting_out_a_stop_are_not_billed(desk, jobs):
    call_stop(desk, end="16:00")
    let_time_pass("16:00")
    report(jobs[0], "done", at("18:30"))
    [job] = unbilled_jobs()
    assert (job.basis, job.needs_checking, job.net) == ("stopped", True, 4 * 500)


def test_a_job_that_is_rebooked_from_the_site_is_billed_by_its_own_ticket(firm, desk, jobs):
    call_stop(desk)
    ring(desk, holders(desk)[0])
    desk.post("/stops/rebook", orders=ticked(jobs[0]), day=str(AFTER))
    firm.plan(AFTER)
    report(jobs[0], "on_site", at("09:00", AFTER))
    report(jobs[0], "done", at("15:00", AFTER))
    [job] = unbilled_jobs()
    assert (job.basis, job.net) == ("ticket", 6 * 500)
