"""An order that is out is changed, cancelled or handed back."""

import pytest

from backend import clock
from backend.dispatching.holdings import holding
from backend.notifications.courier import Courier
from backend.subcontracting.lookup import live_offer
from tests.support.firm import at, event_fields, order_fields
from tests.support.offers import add_pool, alerts, answer, history


@pytest.fixture
def order(firm):
    add_pool(firm)
    order = firm.order(ref="R1")
    firm.plan()
    return order


def edit(firm, order, **changes):
    changed = firm.client("sales").put(f"/api/v1/orders/{order.id}", json=order_fields(**changes))
    assert changed.status_code == 200


def test_a_heavier_order_is_offered_afresh_at_its_new_price(firm, order):
    answer(order, False)
    stale = live_offer(order)
    edit(firm, order, ton_metres=50)
    assert history(order) == [("Sub A", "declined"), ("Sub B", "taken_back"), ("Sub B", "open")]
    assert live_offer(order).price == 3700
    late = firm.client().post(f"/api/v1{stale.path}/answer", json={"accept": True})
    assert late.status_code == 409
    answer(order, False)
    assert history(order)[-1] == ("Sub A", "open")


def test_a_new_note_disturbs_neither_an_offer_nor_an_accept(firm, order):
    edit(firm, order, notes="Use gate 2")
    answer(order, True)
    edit(firm, order, notes="Use gate 3")
    assert (history(order), order.status) == ([("Sub A", "accepted")], "accepted")


def test_a_changed_job_needs_a_new_accept_and_its_holder_is_asked_first(firm, order):
    phone = firm.phone("subcontractor", "Sub A")
    answer(order, True)
    edit(firm, order, ton_metres=50)
    Courier().drain()
    assert "Job R1 has changed, and CLOE Dispatch offers it to you again" in phone.titles
    assert (holding(order), live_offer(order).price) == (None, 3900)
    answer(order, False)
    assert history(order) == [("Sub A", "taken_back"), ("Sub A", "declined"), ("Sub B", "open")]


def test_a_job_that_outgrows_its_holder_goes_on_and_the_planner_must_ring(firm, order):
    answer(order, True)
    edit(firm, order, ton_metres=100)
    assert history(order) == [("Sub A", "taken_back"), ("Sub B", "open")]
    assert alerts("subcontractor-untold") == [
        "Sub A cannot be reached. Ring them to say: Job R1 is no longer yours."
    ]


def test_a_change_after_the_start_leaves_the_job_with_its_holder(firm, order):
    answer(order, True)
    clock.set_to(at("09:30"))
    edit(firm, order, end="14:00")
    assert (history(order), holding(order).end) == ([("Sub A", "accepted")], at("14:00"))


def test_cancelling_ends_the_offer_and_its_alerts(firm, order):
    phone = firm.phone("subcontractor", "Sub A")
    firm.client("sales").post(f"/api/v1/orders/{order.id}/cancel")
    Courier().drain()
    assert (order.status, history(order)) == ("cancelled", [("Sub A", "taken_back")])
    assert (phone.titles, alerts("offer-unreachable")) == (["The offer of job R1 has ended"], [])


@pytest.mark.parametrize("signed_in", [True, False])
def test_a_job_handed_back_goes_to_the_next_once(firm, order, signed_in):
    offer, tap = answer(order, True), event_fields("declined", reason="Lorry in the workshop")
    sub = firm.client("subcontractor", "Sub A") if signed_in else firm.client()
    job = f"/jobs/{order.id}" if signed_in else f"{offer.path}/job"
    assert [sub.post(f"/api/v1{job}/events", json=tap).status_code for _ in range(2)] == [200, 200]
    assert history(order) == [("Sub A", "handed_back"), ("Sub B", "open")]
    assert (order.status, offer.reason) == ("offered", "Lorry in the workshop")
    assert alerts("offer-handed-back") == ["Sub A handed R1 back."]
    answer(order, True)
    assert (holding(order).hired_price, alerts("offer-handed-back")) == (2600, [])
