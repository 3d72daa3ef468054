from playwright.sync_api import expect

from tests.support.chromium import serious_violations
from tests.support.driving import SITE, picture, report, send_jobs, upload
from tests.support.live import eventually
from tests.support.phone_screen import tap
from tests.support.selling import open_subscribing


def test_a_link_shows_a_delay_then_the_signed_ticket_until_it_is_revoked(visit, firm, push_service):
    (order,) = send_jobs(firm, firm.lorry("L1"), **SITE)
    driver, phone = firm.client("driver", "D1"), push_service.new_phone()
    page = open_subscribing(visit, phone, f"/track/{order.tracking_token}")
    tap(page, "Turn on notifications")
    expect(page.get_by_text("Notifications are on.")).to_be_visible()

    report(driver, order, "delay", minutes=20)
    expect(page.get_by_text("The lorry is running about 20 min late.")).to_be_visible()
    assert eventually(lambda: phone.titles) == ["Your lorry is about 20 min late"]
    assert serious_violations(page) == []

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
