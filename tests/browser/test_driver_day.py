from datetime import timedelta

import pytest
from playwright.sync_api import expect

from backend.dispatching.holdings import holding
from backend.language import translate
from backend.sales.order_form import OrderForm
from backend.sales.orders import cancel_order, change_order
from scheduler_engine import Message
from tests.support.chromium import PHONE, serious_violations
from tests.support.driving import SITE, alerts, event_types, picture, send_jobs
from tests.support.firm import DAY, order_fields
from tests.support.live import eventually
from tests.support.phone_screen import (
    button,
    finish,
    lose_signal,
    reconnect,
    set_off_and_arrive,
    tap,
    wait_until_stored,
    write_ticket,
)

SMALL_PHONE = {"width": 360, "height": 640}
_SMALL_TARGETS = """() => [...document.querySelectorAll("main :is(a, button, summary, input)")]
  .filter((target) => target.offsetHeight > 1 && target.offsetHeight < 48)
  .map((target) => target.outerHTML)"""


@pytest.fixture
def orders(firm):
    return send_jobs(firm, firm.lorry("L1"), ("09:00", "12:00"), ("14:00", "16:00"), **SITE)


@pytest.fixture
def page(orders, visit):
    page = visit("/", "driver", "D1", size=PHONE)
    wait_until_stored(page)
    return page


def statuses(orders):
    return [order.status for order in orders]


def test_the_card_has_the_job_in_company_time_and_one_tap_accepts_the_day(page, firm, orders):
    card = page.get_by_role("article")
    for fact in ("L1", "09:00–12:00", "24 t·m crane", *SITE.values()):
        expect(card).to_contain_text(fact)
    expect(card.get_by_role("link", name="Call site")).to_have_attribute("href", "tel:55500142")
    to_site = card.get_by_role("link", name="Navigate").last.get_attribute("href")
    assert to_site.endswith(
        "=12%20On%20Kwan%20Street%2C%20Shek%20Mun%2C%20Sha%20Tin%2C%20Hong%20Kong"
    )

    tomorrow = firm.order(day=DAY + timedelta(days=1))
    firm.plan(tomorrow.day)
    expect(page.get_by_role("navigation", name="Jobs")).to_contain_text("Tomorrow 09:00")
    tap(page, "Accept all 3 jobs")
    eventually(lambda: statuses([*orders, tomorrow]) == ["accepted"] * 3)


def test_declining_undoing_and_reporting_a_delay_all_work_offline(page, orders):
    lose_signal(page)
    tap(page, "Decline", "I am unwell")
    expect(page.get_by_role("article")).to_contain_text("Declined")
    tap(page, "Undo", "Accept", "Report a problem")
    page.get_by_label("What happened?").fill("<b>Tunnel</b>")
    tap(page, "30 min late")
    expect(page.get_by_text("<b>Tunnel</b>")).to_be_in_viewport()
    reconnect(page)
    assert event_types() == ["accepted", "declined", "delay", "undo"]
    assert (orders[0].status, holding(orders[0]).delay_minutes) == ("accepted", 30)
    assert "30 min late (<b>Tunnel</b>)" in alerts()["delay"]


def test_a_change_or_a_cancellation_is_marked_until_the_driver_has_seen_it(page, orders):
    first, second = orders
    change_order(first, OrderForm(**order_fields(**SITE | {"notes": "West gate"})), None)
    expect(page.get_by_text("Notes: changed")).to_be_visible()
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text(f"Job {first.ref} has changed")
    tap(page, "Got it")
    expect(page.get_by_text("Notes: changed")).to_be_hidden()
    eventually(lambda: not holding(first).has_unseen_news)

    cancel_order(second, None)
    expect(page.get_by_role("alert")).to_contain_text(f"Job {second.ref} is cancelled")
    tap(page, "Got it")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_in_chinese_the_offices_words_are_fetched_only_beyond_the_drivers_screens(orders, visit):
    page = visit("/jobs", "driver", "D1", size=PHONE, locale="zh-HK")
    fetched = "performance.getEntriesByType('resource').map(({ name }) => name).join()"
    expect(button(page, translate(Message("Accept"), "zh-Hant"))).to_be_visible()
    assert "zh-Hant-driver" in page.evaluate(fetched)
    assert "zh-Hant-rest" not in page.evaluate(fetched)
    page.locator(".account-link").click()
    expect(button(page, translate(Message("Sign out"), "zh-Hant")).first).to_be_visible()
    assert "zh-Hant-rest" not in page.evaluate(fetched)
    page.goto(f"/track/{orders[0].tracking_token}")
    expect(page.get_by_text(orders[0].ref).first).to_be_visible()
    assert "zh-Hant-rest" in page.evaluate(fetched)


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_screen_suits_a_small_phone_gloves_and_a_screen_reader(orders, visit, scheme):
    def check():
        assert serious_violations(page) == []
        assert page.evaluate(_SMALL_TARGETS) == []
        assert page.evaluate("document.documentElement.scrollWidth") == SMALL_PHONE["width"]

    def check_dialog(opener):
        tap(page, opener)
        expect(page.get_by_role("dialog")).to_be_visible()
        check()
        tap(page, "Close")

    look = {"size": SMALL_PHONE, "color_scheme": scheme, "reduced_motion": "reduce"}
    page = visit("/jobs", "driver", "D1", **look)
    wait_until_stored(page)
    change_order(orders[0], OrderForm(**order_fields(**SITE | {"notes": "W" * 200})), None)
    expect(page.get_by_text("Notes: changed")).to_be_visible()
    check()
    for opener in ("Decline", "Report a problem", "Install and notifications"):
        check_dialog(opener)
    lose_signal(page)
    tap(page, "Accept")
    set_off_and_arrive(page)
    finish(page)
    write_ticket(page, picture())
    expect(button(page, "Edit ticket")).to_be_visible()
    check()
    for opener in ("Edit ticket", "8 waiting"):
        check_dialog(opener)
