from datetime import timedelta

import pytest

from backend import clock
from backend.notifications.courier import Courier
from backend.sales.due import run_due
from tests.support.firm import DAY, order_fields
from tests.support.offers import add_pool, alerts, answer, excess_order
from tests.support.selling import AFTER_CUTOFF


@pytest.fixture
def order(firm):
    firm.lorry("L1")
    return firm.order(
        priority=7, subcontract_cost=900, allowed_lorries=["L1"], barred_drivers=["X"]
    )


@pytest.fixture
def path(order):
    return f"/api/v1/orders/{order.id}"


@pytest.fixture
def acme(firm, order):
    return firm.client("customer", "Acme")


def ask(acme, path, **request):
    asked = acme.post(f"{path}/requests", json=request).json["requests"][-1]
    return f"{path}/requests/{asked['id']}"


def test_a_customers_edit_keeps_what_the_office_set_and_is_told_in_words(firm, order, path, acme):
    edit = order_fields(end="13:00", ton_metres=None, lift_t=2.5, radius_m=8, dropoff="Tai Po")
    assert acme.put(path, json=edit).status_code == 200
    kept = (order.priority, order.subcontract_cost, order.allowed_lorries, order.barred_drivers)
    assert kept == (7, 900, ["L1"], ["X"])
    latest = firm.client("sales").get(f"{path}/history").json["items"][0]
    assert latest["by"] == "Acme"
    assert latest["message"].splitlines() == [
        "Changed:",
        "End: Mon 8 Mar 12:00 → Mon 8 Mar 13:00",
        "Drop-off district: Sha Tin → Tai Po",
        "Crane class: 24 t·m → none",
        "Weight: none → 2.5 t",
        "Reach: none → 8 m",
    ]
    assert acme.get(f"{path}/history").status_code == 403


def test_a_customer_acts_alone_until_the_cutoff_and_not_from_then_on(firm, order, path, acme):
    clock.set_to(AFTER_CUTOFF)
    for refused in (acme.put(path, json=order_fields(end="13:00")), acme.post(f"{path}/cancel")):
        assert (refused.status_code, refused.json["error"]["code"]) == (409, "after-cutoff")
    firm.client("planner").put("/api/v1/settings/sales", json={"cutoff_at": "17:01"})
    assert acme.post(f"{path}/cancel").json["status"] == "cancelled"
    assert order.cancelled_at == AFTER_CUTOFF


def test_a_job_cannot_be_moved_into_a_day_that_is_past_its_cutoff(firm, acme):
    later = firm.order(day=DAY + timedelta(days=5))
    clock.set_to(AFTER_CUTOFF)
    assert acme.put(f"/api/v1/orders/{later.id}", json=order_fields()).status_code == 409


def test_an_approved_change_reaches_the_driver_and_undoes_no_later_edit(firm, order, path, acme):
    clock.set_to(AFTER_CUTOFF)
    firm.plan()
    firm.dispatch()
    driver, customer = firm.phone("driver", "D1"), firm.phone("customer", "Acme")
    planner = firm.client("planner")
    request = ask(acme, path, order=order_fields(notes="Gate 4"))
    assert ask(acme, path, order=order_fields(notes="Gate 4")) == request
    assert alerts("customer-request") == [f"Acme asks to change order {order.ref}."]
    assert order.notes is None

    lists = {"allowed_lorries": ["L1"], "barred_drivers": ["X"]}
    planner.put(path, json=order_fields(site_contact="Mr Ho", **lists))
    Courier().drain()
    driver.texts.clear()
    assert firm.client("sales").post(f"{request}/answer", json={"approve": True}).status_code == 403
    planner.post(f"{request}/answer", json={"approve": True})
    Courier().drain()
    assert (order.notes, order.site_contact) == ("Gate 4", "Mr Ho")
    assert driver.titles == [f"Job {order.ref} has changed"]
    assert driver.notifications[0]["body"].startswith("Site contact: changed\nNotes: changed\n")
    assert customer.notifications[-1]["body"] == "Request approved."
    assert alerts("customer-request") == []
    assert planner.post(f"{request}/answer", json={"approve": False}).status_code == 409


def test_a_refusal_changes_nothing_and_the_customer_reads_why(firm, order, path, acme):
    request = ask(acme, path, cancel=True)
    firm.client("planner").post(f"{request}/answer", json={"approve": False, "note": "Loaded"})
    detail = acme.get(f"{path}/detail").json
    assert [(r["state"], r["answer"]) for r in detail["requests"]] == [("refused", "Loaded")]
    assert (order.status, order.cancelled_at) == ("received", None)


def test_a_late_cancellation_dates_from_the_request_and_reaches_the_subcontractor(firm, acme):
    add_pool(firm)
    order = excess_order(firm)
    answer(order, True, plate="HH 1", driver="Wong")
    phone = firm.phone("subcontractor", "Sub A")
    clock.set_to(AFTER_CUTOFF)
    request = ask(acme, f"/api/v1/orders/{order.id}", cancel=True)
    clock.set_to(AFTER_CUTOFF + timedelta(hours=12))
    firm.client("planner").post(f"{request}/answer", json={"approve": True})
    Courier().drain()
    assert (order.status, order.cancelled_at) == ("cancelled", AFTER_CUTOFF)
    assert phone.titles == [f"Job {order.ref} is cancelled"]


def test_a_request_ends_when_it_is_withdrawn_or_the_job_is_done(firm, order, path, acme):
    assert acme.delete(ask(acme, path, cancel=True)).status_code == 204
    assert alerts("customer-request") == []
    ask(acme, path, order=order_fields(end="15:00"))
    firm.plan()
    firm.dispatch()
    firm.tap(order, "done")
    run_due()
    states = [request["state"] for request in acme.get(f"{path}/detail").json["requests"]]
    assert (states, alerts("customer-request")) == (["withdrawn", "lapsed"], [])


@pytest.mark.parametrize(
    "asked", [{}, {"order": order_fields()}, {"order": order_fields(end="13:00"), "cancel": True}]
)
def test_a_request_must_ask_for_one_thing(path, acme, asked):
    assert acme.post(f"{path}/requests", json=asked).status_code == 422


def test_an_order_moved_to_another_customer_gets_a_new_link(firm, order, path):
    old_link = f"/api/v1/track/{order.tracking_token}"
    firm.client("sales").put(path, json=order_fields(customer="Rival"))
    assert firm.client().get(old_link).status_code == 404


def test_a_new_ref_is_refused_and_not_passed_over(firm, order, path):
    sales = firm.client("sales")
    assert list(sales.put(path, json=order_fields(ref="PO-1")).json["error"]["fields"]) == ["ref"]
    assert sales.put(path, json=order_fields(ref=order.ref, notes="Gate 4")).status_code == 200
