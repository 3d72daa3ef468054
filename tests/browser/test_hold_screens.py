"""A hold as the office, the holder and the customer see it."""

import pytest
from playwright.sync_api import expect

from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.models.base import db
from tests.support.chromium import PHONE, serious_violations
from tests.support.driving import alerts, send_jobs
from tests.support.firm import DAY
from tests.support.live import eventually
from tests.support.offers import add_pool, answer, excess_order
from tests.support.phone_screen import (
    button,
    lose_signal,
    reconnect,
    show_push,
    tap,
    wait_until_stored,
)

TOO_HEAVY = "Needs 80 t·m; the crane is 24 t·m."
_STAYS = "registration.getNotifications().then((all) => all.map((n) => n.requireInteraction))"


def alarm(page):
    return page.get_by_role("dialog", name="On hold")


def question(page):
    return page.get_by_role("dialog", name="This puts work on hold")


def test_sales_make_a_started_lift_too_heavy_and_the_driver_is_stopped(firm, office, visit):
    office.do("PATCH", "/settings/company", phone="5550 0100")
    lorry = firm.lorry("L1", ton_metres=24, reach_m=12)
    (order,) = send_jobs(firm, lorry, ton_metres=None, lift_t=2, radius_m=8)
    firm.tap(order, "accepted", "en_route", "on_site")
    phone = visit("/jobs", "driver", "D1", size=PHONE)
    wait_until_stored(phone)

    sales = visit(f"/orders/{order.id}/change", "sales")
    sales.get_by_label("Weight (tonnes)").first.fill("10")
    expect(sales.get_by_role("alert")).to_contain_text(TOO_HEAVY)
    tap(sales, "Save changes")
    expect(question(sales)).to_contain_text(f"{order.ref} goes on hold. {TOO_HEAVY}")
    tap(sales, "Go back")
    expect(button(sales, "Save changes")).to_be_enabled()
    expect(sales.get_by_role("alert")).to_have_count(1)
    db.session.rollback()
    assert order.lift_t == 2
    tap(sales, "Save changes", "Save and put on hold")
    expect(sales.get_by_text("D1 has not acknowledged it.")).to_be_visible()

    expect(alarm(phone)).to_contain_text(f"Stop liftingMake the load safe first.{TOO_HEAVY}")
    lose_signal(phone)
    phone.reload()
    call = alarm(phone).get_by_role("link", name="Call the office")
    expect(call).to_have_attribute("href", "tel:55500100")
    phone.keyboard.press("Escape")
    tap(phone, "I understand")
    expect(button(phone, "1 waiting")).to_be_visible()
    expect(alarm(phone)).to_have_count(0)
    expect(phone.get_by_role("alert")).to_contain_text("Stop lifting")
    expect(button(phone, "Finish the job")).to_have_count(0)
    assert serious_violations(phone) == []
    assert not holding(order).hold_acknowledged

    reconnect(phone)
    eventually(lambda: holding(order).hold_acknowledged)
    expect(sales.get_by_text("D1 has acknowledged it.")).to_be_visible()
    sales.goto(f"/track/{order.tracking_token}")
    expect(sales.get_by_role("heading", name="On hold")).to_be_visible()
    expect(sales.get_by_text("Your lorry has arrived.")).to_have_count(0)

    tap(phone, "Record what already happened", "The job is already finished")
    tap(phone, "Yes, it is finished")
    eventually(lambda: any("It was put on hold" in text for text in alerts().values()))


def test_one_tap_acknowledges_three_jobs_on_any_screen(firm, lorry, visit):
    orders = send_jobs(firm, lorry, ("07:00", "08:00"), ("10:00", "11:00"), ("13:00", "14:00"))
    phone = visit("/account", "driver", "D1", size=PHONE)
    planner = visit("/fleet/lorries", "planner")
    planner.get_by_role("button", name="L1").click()
    tap(planner, "Remove", "Yes, remove", "Go back")
    expect(button(planner, "Yes, remove")).to_be_enabled()
    expect(planner.get_by_role("dialog")).to_have_count(1)
    expect(planner.get_by_role("alert")).to_have_count(0)
    tap(planner, "Yes, remove", "Save and put on hold")

    expect(alarm(phone).get_by_role("listitem")).to_have_count(3)
    expect(alarm(phone).get_by_role("heading")).to_have_text(["Do not start"])
    expect(alarm(phone)).to_contain_text("Ring the planner at")
    assert serious_violations(phone) == []
    tap(phone, "I understand")
    eventually(lambda: all(holding(order).hold_acknowledged for order in orders))
    phone.goto("/jobs")
    expect(phone.get_by_role("navigation", name="Jobs").get_by_text("On hold")).to_have_count(3)
    expect(phone.get_by_role("button", name="Accept")).to_have_count(0)

    planner.goto(f"/board/sheet?date={DAY}")
    expect(planner.get_by_text("Do not start")).to_have_count(3)
    download = planner.request.get(f"/api/v1/days/{DAY}/sheet").text()
    assert download.count("L1 is retired.") == 3


def test_a_job_cancelled_at_the_crane_still_says_stop_and_outlasts_a_double_tap(
    firm, office, visit
):
    lorry = firm.lorry("L1", ton_metres=24)
    first, second = send_jobs(firm, lorry, ("07:00", "08:00"), ("10:00", "11:00"))
    firm.tap(first, "on_site")
    with transaction():
        first.ton_metres = 80
    office.do("POST", f"/orders/{first.id}/cancel")
    board = visit(f"/board?date={DAY}", "planner")
    expect(board.get_by_text("May still be working")).to_be_visible()

    phone = visit("/jobs", "driver", "D1", size=PHONE)
    expect(alarm(phone)).to_contain_text(f"Stop liftingMake the load safe first.{TOO_HEAVY}")
    expect(alarm(phone)).to_contain_text(f"Job {first.ref} is cancelled")
    expect(button(phone, "I understand")).to_be_enabled()
    answer_at, accept_at = (
        phone.locator(f"button.large:text-is('{name}')").bounding_box()
        for name in ("I understand", "Accept")
    )
    phone.mouse.click(answer_at["x"] + 30, answer_at["y"] + 10)
    phone.wait_for_timeout(200)
    phone.mouse.click(accept_at["x"] + 30, accept_at["y"] + 10)
    expect(board.get_by_text("May still be working")).to_have_count(0)
    expect(alarm(phone)).to_have_count(0)
    expect(button(phone, "Accept")).to_be_visible()
    assert holding(second).step is None


def test_an_offers_link_warns_before_a_crew_is_named_and_until_the_hold_lifts(firm, visit):
    add_pool(firm)
    order = excess_order(firm)
    offer = answer(order, True)
    page = visit(offer.path, size=PHONE)
    expect(page.get_by_label("Plate")).to_be_visible()
    with transaction():
        order.ton_metres = 80
    tap(page, "I understand")
    eventually(lambda: holding(order).hold_acknowledged)
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text(f"Do not start{TOO_HEAVY}")
    expect(alarm(page)).to_have_count(0)
    expect(alarm(visit(offer.path, size=PHONE))).to_contain_text("Do not start")

    with transaction():
        order.ton_metres = 24
    expect(page.get_by_label("Plate")).to_be_visible()
    expect(page.get_by_text("Do not start")).to_have_count(0)


@pytest.mark.whole_browser
def test_a_push_to_a_closed_app_stays_up_and_its_hold_shows_offline(firm, lorry, order, visit):
    pushes = firm.phone("driver", "D1")
    page = visit("/jobs", "driver", "D1", size=PHONE, permissions=["notifications"])
    wait_until_stored(page)
    page.goto("/healthz")
    with transaction():
        lorry.ton_metres = 20
    show_push(page, eventually(lambda: pushes.texts)[-1])
    eventually(lambda: holding(order).received_at)
    (worker,) = page.context.service_workers
    assert eventually(lambda: worker.evaluate(_STAYS)) == [True]

    lose_signal(page)
    page.goto("/jobs")
    expect(alarm(page)).to_contain_text("Do not start")
