from playwright.sync_api import expect

from tests.support.bills import rate_card
from tests.support.chromium import PHONE, serious_violations
from tests.support.phone_screen import tap


def test_a_twin_is_suggested_and_merged_after_a_preview(visit, firm):
    rate_card()
    rate_card(customer_id=firm.customer("Café Noir").id, hourly_rate="400")
    twin = firm.order(customer="Cafe Noir Ltd").customer
    page = visit(f"/customers/{twin.id}", "sales", size=PHONE)
    tap(page, "Merge…")
    tap(page, "Café Noir")
    expect(page.get_by_role("dialog")).to_contain_text("HK$2,000.00HK$1,600.00")
    assert serious_violations(page) == []
    page.get_by_role("button", name="Merge", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Café Noir")
    expect(page.get_by_role("main")).to_contain_text("Also known asCafe Noir Ltd")

    page.goto("/orders/new")
    name = page.get_by_label("Customer", exact=True)
    name.fill("cafe n")
    tap(page, "Café Noir")
    expect(name).to_have_value("Café Noir")
    name.fill("Cafe Noir Ltd")
    expect(page.get_by_text("This name leads to Café Noir.")).to_be_visible()
