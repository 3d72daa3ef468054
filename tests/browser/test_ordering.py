from datetime import timedelta

from playwright.sync_api import expect
from sqlalchemy import select

from backend import clock
from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.models.sales import Customer, Order, Status
from tests.support.chromium import PHONE, serious_violations
from tests.support.firm import DAY, at
from tests.support.phone_screen import tap
from tests.support.selling import AFTER_CUTOFF, fill_order_form, rate_card


def stored_orders():
    db.session.rollback()
    return db.session.scalars(select(Order).order_by(Order.id)).all()


def test_a_customer_sees_the_class_and_the_price_and_a_double_tap_makes_one_order(visit, firm):
    firm.lorry("L1", ton_metres=32, reach_m=12)
    firm.customer("Acme")
    rate_card(32, hourly_rate=500, minimum_hours=4)
    page = visit("/orders/new", "customer", "Acme", size=PHONE)
    fill_order_form(page, weight="３０００ kg", reach="")
    tap(page, "Place order")
    expect(page.get_by_text("Give the reach, or choose a crane class.")).to_be_visible()

    page.get_by_label("Reach (metres)").fill("20")
    expect(page.get_by_text("We have no listed price for this class.")).to_be_visible()
    page.get_by_label("Reach (metres)").fill("8")
    expect(page.get_by_text("You need a crane of 32 t·m")).to_be_visible()
    expect(page.locator(".estimate .sum")).to_have_text("HK$2,000.00")
    assert serious_violations(page) == []

    # The first try arrives, but its answer is lost.
    page.route("**/api/v1/orders", lambda route: (route.fetch(), route.abort()), times=1)
    tap(page, "Place order")
    expect(page.get_by_role("alert")).to_contain_text("No connection")
    page.get_by_role("button", name="Place order").dblclick()
    expect(page.get_by_role("heading", name="Order 270308-001")).to_be_visible()
    (order,) = stored_orders()
    assert (order.lift_t, order.radius_m, order.start) == (3, 8, at("09:00"))


def test_sales_find_an_order_then_copy_it_and_repeat_it(visit, firm):
    firm.lorry("L1")
    firm.order("22:00", "02:00", site_phone="9123 4567", priority=3, preferred_lorries=["L1"])
    firm.order(customer="Other")
    page = visit("/orders?date=2027-03-09", "sales")
    expect(page.get_by_role("row")).to_contain_text(["Ref", "Mon, 8 Mar 22:00–02:00 +1"])
    tap(page, "Filter")
    expect(page.get_by_role("row")).to_have_count(3)
    page.get_by_label("Status").select_option("Done")
    page.reload()
    expect(page.get_by_text("No order matches this filter.")).to_be_visible()
    page.get_by_role("searchbox").fill("+852 91234567")
    expect(page.get_by_role("row")).to_have_count(2)
    assert serious_violations(page) == []
    page.get_by_role("link", name="270308-001").click()

    page.get_by_role("link", name="Order again").click()
    page.get_by_label("Day", exact=True).fill("2027-03-09")
    expect(page.get_by_text("1 of our lorries is free for it: L1.")).to_be_visible()
    tap(page, "Place order")
    expect(page.get_by_role("heading", name="Order 270309-001")).to_be_visible()
    copy = stored_orders()[-1]
    assert (copy.end, copy.priority) == (at("02:00", DAY + timedelta(days=2)), 3)
    assert (copy.site_phone, copy.preferred_lorries) == ("9123 4567", ["L1"])

    tap(page, "Repeat")
    tap(page, "Make the orders")
    expect(page.get_by_role("region", name="Days").get_by_role("link")).to_have_count(7)


def test_a_late_change_goes_to_the_planner_and_the_customer_sees_the_answer(visit, firm):
    firm.lorry("L1")
    order = firm.order(priority=7, barred_drivers=["D9"])
    clock.set_to(AFTER_CUTOFF)
    firm.plan()
    planner = visit(f"/orders/{order.id}", "planner")
    customer = visit("/orders", "customer", "Acme", size=PHONE)
    customer.get_by_role("link", name="Booked").click()
    customer.get_by_role("link", name="Change", exact=True).click()
    customer.get_by_label("End", exact=True).fill("13:00")
    tap(customer, "Send request")
    expect(customer.get_by_text("Waiting for the planner's answer")).to_be_visible()

    planner.get_by_label("A word to the customer").fill("No extra charge")
    assert serious_violations(planner) == []
    tap(planner, "Approve")
    expect(customer.get_by_text("The planner says: No extra charge")).to_be_visible()
    expect(planner.get_by_role("region", name="History")).to_contain_text(
        "Changed: End: Mon 8 Mar 12:00 → Mon 8 Mar 13:00"
    )
    expect(customer.get_by_role("region", name="History")).to_have_count(0)
    (order,) = stored_orders()
    assert (order.end, order.priority, order.barred_drivers) == (at("13:00"), 7, ["D9"])


def test_two_people_changing_one_order_keep_both_changes_and_it_can_be_cancelled(visit, firm):
    order = firm.order()
    page = visit(f"/orders/{order.id}/change", "sales")
    page.get_by_label("What is the load?").fill("glass")
    fields = {"start": order.start.isoformat(), "end": order.end.isoformat(), "ton_metres": 24}
    fields |= {"nature": "steel", "pickup": "Tai Po", "dropoff": "Sha Tin"}
    firm.client("planner").put(f"/api/v1/orders/{order.id}", json=fields)
    tap(page, "Save changes")

    tap(page, "Cancel order")
    page.get_by_label("Why?").fill("The customer asked")
    tap(page, "Yes, cancel it")
    expect(page.get_by_text("Notice was given on")).to_be_visible()
    (order,) = stored_orders()
    assert (order.nature, order.pickup, order.status) == ("glass", "Tai Po", Status.CANCELLED)


def test_sales_keep_a_customer_and_see_what_is_free(visit, firm):
    firm.lorry("L1", ton_metres=24, reach_m=8)
    order = firm.order()
    firm.plan()
    page = visit(f"/orders/free?date={DAY}", "sales", size=PHONE)
    expect(page.locator(".free-table .badge")).to_have_text(
        ["None free", "1 of 1 free", "None free", "1 of 1 free"]
    )
    page.get_by_role("link", name="Crane classes").click()
    expect(page.get_by_role("listitem").last).to_have_text("3 t8 m")
    assert serious_violations(page) == []

    page.get_by_role("navigation").get_by_role("link", name="Customers").click()
    page.get_by_role("link", name="Acme").click()
    tap(page, "Change")
    page.get_by_label("Preferred lorries").fill("l1")
    page.keyboard.press("Enter")
    page.get_by_label("Barred drivers").fill("d1")
    tap(page, "Save")
    expect(page.get_by_role("dialog")).to_have_count(0)
    db.session.rollback()
    customer = db.session.scalar(select(Customer))
    assert (customer.preferred_lorries, customer.barred_drivers) == (["L1"], ["D1"])
    assert holding(order) is None
