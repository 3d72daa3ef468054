"""The daily loop, with its three people's screens open at once and never reloaded."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect
from sqlalchemy import select

from backend import clock
from backend.models.base import db
from backend.models.notifications import PushSubscription
from backend.runtime.worker import due_work
from tests.support.chromium import PHONE
from tests.support.firm import DAY, at
from tests.support.live import eventually
from tests.support.phone_screen import button, show_push, tap
from tests.support.selling import fill_order_form, open_subscribing

EVE, NEXT_DAY = DAY - timedelta(days=1), DAY + timedelta(days=1)
SHOWN = """async () => {
  const shown = await (await navigator.serviceWorker.ready).getNotifications();
  return shown.map(({ title, body }) => [title, body]);
}"""


def tick(clock_time, day=DAY):
    """What the scheduler does each minute."""
    clock.set_to(at(clock_time, day))
    for work in due_work().values():
        db.session.remove()
        work()


def place_order(customer):
    tap(customer, "Place order")
    expect(customer.get_by_role("heading", name="Price as booked")).to_be_visible()


@pytest.mark.whole_browser
def test_an_order_is_planned_pushed_driven_tracked_and_rated(visit, firm, push_service):
    firm.lorry("L1", reach_m=12)
    firm.customer("Acme")
    phone = push_service.new_phone()
    driver = open_subscribing(visit, phone, "/jobs", "driver", "D1")
    eventually(lambda: driver.evaluate("true") and db.session.scalar(select(PushSubscription)))
    planner = visit(f"/board?date={DAY}", "planner")
    customer = visit("/orders/new", "customer", "Acme", size=PHONE)
    expect(planner.get_by_text("There are no orders for this day.")).to_be_visible()

    # 1. The customer orders, and passes the link to someone with no account.
    fill_order_form(customer)
    place_order(customer)
    job = planner.locator("[data-job='270308-001']")
    expect(job).to_contain_text("Received")
    tracking = visit(customer.get_by_role("link", name="Open").get_attribute("href"), size=PHONE)
    stage = tracking.get_by_role("heading", level=1)
    expect(stage).to_have_text("Being arranged")

    # 2. The evening run plans it.
    tick("18:00", EVE)
    expect(job).to_contain_text("Planned")
    expect(stage).to_have_text("Booked")
    expect(tracking.get_by_text("Plate L1")).to_be_visible()

    # 3. The morning run tells the driver, by socket and by push.
    assert phone.texts == []
    tick("06:00")
    expect(job).to_contain_text("Sent")
    expect(button(driver, "Accept")).to_be_visible()
    (push,) = eventually(lambda: phone.texts)
    company = firm.client().get("/api/v1/session").json["company"]
    assert push_service.sender_keys == {company["push_key"]}
    show_push(driver, push)
    shown = eventually(lambda: driver.evaluate(SHOWN))
    assert shown == [["Your jobs for Mon 8 Mar", "Mon 8 Mar 09:00, Kwai Tsing → Sha Tin"]]

    # 4 and 5. Each tap reaches the planner and the customer.
    tap(driver, "Accept")
    expect(job).to_contain_text("Accepted")
    for status, step, taps in (
        ("On the way", "On the way", ["Set off"]),
        ("On site", "At the pickup", ["Arrive at pickup", "Yes, I have arrived"]),
        ("Done", "Done", ["Finish the job", "Yes, it is finished"]),
    ):
        tap(driver, *taps)
        expect(job).to_contain_text(status)
        expect(stage).to_have_text(step)
        expect(customer.locator("[aria-current=step]")).to_contain_text(step)

    # 6. The rating is poor, so the same job tomorrow goes to a lorry that has never done it.
    tracking.get_by_role("radio", name="1 star").check()
    tap(tracking, "Send rating")
    expect(customer.get_by_role("heading", name="Thank you for your rating")).to_be_visible()
    firm.lorry("L2", reach_m=12)
    customer.get_by_role("link", name="Order again").click()
    customer.get_by_label("Day", exact=True).fill(str(NEXT_DAY))
    place_order(customer)
    tap(planner, "Day after")
    expect(planner.locator("[data-job='270309-001']")).to_be_visible()
    tap(planner, "Plan now")
    expect(customer.get_by_text("Plate L2")).to_be_visible()
