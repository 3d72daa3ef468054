import threading
from datetime import timedelta

from flask import request
from playwright.sync_api import expect
from sqlalchemy import select

from backend import clock
from backend.models.base import db
from backend.models.sales import Order
from tests.support.chromium import PHONE, serious_violations
from tests.support.firm import DAY, EVE
from tests.support.live import PATIENCE_SECONDS, eventually
from tests.support.phone_screen import button, tap
from tests.support.selling import fill_order_form

RESTORED = "Your unsent draft is back."


def stored_orders():
    db.session.rollback()
    return db.session.scalars(select(Order).order_by(Order.id)).all()


def test_a_half_typed_order_outlives_back_a_reload_and_the_night_and_stays_apart(visit, firm):
    firm.lorry("L1", features=["jib"])
    earlier = firm.order(notes="Gate A")
    page = visit("/orders/new", "sales")
    notes = page.get_by_label("Notes for the driver")
    page.get_by_label("Customer", exact=True).fill("Brand New")
    page.get_by_label("Lift only").check()
    fill = {"Weight (tonnes)": "3", "Reach (metres)": "8", "Site address": "Pier 4"}
    for label, text in fill.items():
        page.get_by_label(label).fill(text)
    page.get_by_label("Site", exact=True).select_option("Sha Tin")
    page.get_by_text("More: site contact").click()
    notes.fill("Gate B")
    page.get_by_label("jib").check()
    page.get_by_label("Preferred lorries").fill("L1")
    page.keyboard.press("Enter")
    page.get_by_label("Barred drivers").fill("D9")

    for other in (f"/orders/new?again={earlier.id}", f"/orders/{earlier.id}/change"):
        page.goto(other)
        expect(notes).to_have_value("Gate A")
        expect(page.get_by_text(RESTORED)).to_have_count(0)
    page.get_by_label("End", exact=True).fill("15:00")
    page.reload()
    expect(page.get_by_label("End", exact=True)).to_have_value("15:00")
    tap(page, "Start afresh", "Clear the form")
    expect(page.get_by_label("End", exact=True)).to_have_value("12:00")
    page.reload()
    expect(page.get_by_label("End", exact=True)).to_have_value("12:00")

    clock.set_to(EVE + timedelta(hours=13))
    # Not at once, or the page may be gone before it answers.
    page.evaluate("setTimeout(() => history.go(-2))")
    expect(page.get_by_text(RESTORED)).to_be_visible()
    page.reload()
    expect(notes).to_be_visible()
    expect(button(page, "Remove L1")).to_be_visible()
    expect(page.get_by_text("You need a crane of")).to_be_visible()
    assert serious_violations(page) == []
    tap(page, "Place order")
    expect(page.get_by_role("heading", name="Order 270308-002")).to_be_visible()
    order = stored_orders()[-1]
    assert (order.customer.name, order.day, order.lift_t) == ("Brand New", DAY, 3)
    assert (order.lift_only, order.pickup_address, order.notes) == (True, "Pier 4", "Gate B")
    assert (order.features, order.preferred_lorries) == (["jib"], ["L1"])
    assert order.barred_drivers == ["D9"]
    assert page.evaluate("localStorage.drafts") == "{}"


def test_an_order_that_is_never_answered_gives_up_and_is_placed_once(app, visit, firm):
    silent = threading.Event()
    released = threading.Event()

    @app.after_request
    def keep_silent(response):
        if silent.is_set() and (request.method, request.path) == ("POST", "/api/v1/orders"):
            released.wait(PATIENCE_SECONDS)
        return response

    firm.lorry("L1")
    firm.customer("Acme")
    page = visit("/orders/new", "customer", "Acme", size=PHONE)
    # A clock that is swapped while the app sets its time by the server leaves it decades out.
    expect(button(page, "Place order")).to_be_visible()
    page.clock.install()
    fill_order_form(page)
    silent.set()
    tap(page, "Place order")
    eventually(stored_orders)
    page.clock.fast_forward(20_000)
    expect(page.get_by_role("alert")).to_contain_text("may or may not have been saved")
    expect(button(page, "Place order")).to_be_enabled()
    released.set()

    page.reload()
    expect(page.get_by_text("You sent this order, but no answer came.")).to_be_visible()
    page.get_by_label("Weight (tonnes)").fill("4")
    tap(page, "Place order")
    expect(page.get_by_role("dialog")).to_contain_text("Your first try did place the order.")
    tap(page, "Go back")
    page.get_by_label("Weight (tonnes)").fill("3")
    tap(page, "Place order")
    expect(page.get_by_role("heading", name="Order 270308-001")).to_be_visible()
    assert len(stored_orders()) == 1

    page.goto("/orders/new")
    page.get_by_label("Weight (tonnes)").fill("5")
    assert "lift_t" in page.evaluate("localStorage.drafts")
    page.goto("/account")
    tap(page, "Sign out")
    page.wait_for_function("() => localStorage.drafts === '{}'")
