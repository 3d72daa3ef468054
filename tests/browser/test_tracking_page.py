from datetime import timedelta

import pytest
from playwright.sync_api import expect

from backend import clock
from backend.company.settings import CompanySettings
from tests.support.chromium import PHONE, serious_violations
from tests.support.driving import SITE, picture, report, send_jobs, upload
from tests.support.firm import DAY, at
from tests.support.live import eventually
from tests.support.phone_screen import tap
from tests.support.selling import open_subscribing


@pytest.mark.whole_browser
def test_a_link_shows_a_delay_then_the_signed_ticket_until_it_is_revoked(visit, firm, push_service):
    (order,) = send_jobs(firm, firm.lorry("L1"), **SITE)
    driver, phone = firm.client("driver", "D1"), push_service.new_phone()
    page = open_subscribing(visit, phone, f"/track/{order.tracking_token}")
    tap(page, "Turn on notifications")
    expect(page.get_by_text("Notifications are on.")).to_be_visible()

    report(driver, order, "delay", minutes=20)
    expect(page.get_by_text("The lorry is running about 20 min late.")).to_be_visible()
    expect(
        page.get_by_text("Estimated arrival at the pickup About 09:20 · Kwai Tsing")
    ).to_be_visible()
    assert eventually(lambda: phone.titles) == ["Your lorry is about 20 min late"]
    assert serious_violations(page) == []

    for step, name in (("on_site", "At the pickup"), ("at_delivery", "At the delivery")):
        report(driver, order, step)
        expect(page.get_by_role("heading", level=1)).to_have_text(name)
        expect(page.locator("[aria-current=step]")).to_contain_text(name)
    report(driver, order, "done")
    report(driver, order, "ticket", signer="Ms Lam")
    upload(driver, order, picture((600, 200)), kind="signature")
    expect(page.get_by_text("Ms Lam")).to_be_visible()
    expect(page.get_by_role("img", name="Signature")).to_have_js_property("naturalWidth", 600)
    expect(page.locator("body")).not_to_contain_text(SITE["site_phone"])

    office = visit(f"/orders/{order.id}", "sales")
    tap(office, "Revoke", "Revoke the link")
    expect(page.get_by_text("This link is wrong or has ended.")).to_be_visible()
    expect(office.get_by_role("region", name="History")).to_contain_text("link was revoked")


def test_a_link_past_its_time_and_the_sign_in_page_give_the_firms_number(visit, firm):
    order = firm.order()
    page = visit("/", size=PHONE)
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    call = page.get_by_role("link", name="Ring us on")
    expect(call).to_have_count(0)
    CompanySettings.change(phone="5550 0100 / 5550 0101")
    page.reload()
    expect(call.first).to_have_attribute("href", "tel:55500100")
    expect(call.last).to_have_attribute("href", "tel:55500101")

    clock.set_to(at("09:00", DAY + timedelta(days=6)))
    page.goto(f"/track/{order.tracking_token}")
    expect(page.get_by_role("heading", level=1)).to_have_text("No lorry booked")
    expect(call.first).to_have_attribute("href", "tel:55500100")
    expect(call).to_have_count(2)
    assert serious_violations(page) == []


def test_a_signed_in_customer_reads_the_same_on_the_orders_page(visit, firm):
    CompanySettings.change(phone="5550 0100")
    order = firm.order()
    clock.set_to(at("09:00", DAY + timedelta(days=6)))
    page = visit(f"/orders/{order.id}", "customer", "Acme", size=PHONE)
    expect(page.get_by_text("The time has passed, and we have no lorry for you.")).to_be_visible()
    expect(page.get_by_role("link", name="Ring us on 5550 0100")).to_be_visible()
    page.get_by_role("link", name="Orders").click()
    expect(page.get_by_role("row", name=order.ref)).to_contain_text("No lorry booked")
