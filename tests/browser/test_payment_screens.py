from playwright.sync_api import expect

from tests.support.bills import finished
from tests.support.chromium import serious_violations
from tests.support.payments import Cashier
from tests.support.phone_screen import button, tap

MARCH = "first_day=2027-03-01&last_day=2027-03-31"


def test_a_payment_is_recorded_once_reversed_and_then_missed_on_the_order_form(visit, firm):
    cashier = Cashier(firm)
    cashier.invoice()
    cashier.do("PUT", f"/accounts/{cashier.customer_id}/credit-limit", credit_limit=1500)
    page = visit("/bills/accounts", "planner")
    dialog, main = page.get_by_role("dialog"), page.get_by_role("main")
    tap(page, "Record a payment")
    dialog.get_by_label("Customer").select_option(label="Acme")
    expect(dialog).to_contain_text("Unpaid: HK$2,000.00")
    dialog.get_by_label("Amount (HKD)").fill("2,500")
    # The first try arrives, and its answer is lost.
    page.route("**/api/v1/payments", lambda route: (route.fetch(), route.abort()), times=1)
    tap(page, "Save")
    expect(dialog).to_contain_text("It is safe to send it again.")
    button(page, "Save").dblclick()
    expect(dialog).to_have_count(0)
    assert cashier.books() == ([0], 500)

    page.goto(page.url.split("/bills")[0] + f"/bills/accounts/{cashier.customer_id}")
    expect(main).to_contain_text("HK$500.00 of credit will go to the next invoice.")
    assert serious_violations(page) == []
    expect(main).to_contain_text("In credit HK$500.00")
    tap(page, "Record a payment")
    dialog.get_by_label("Amount (HKD)").fill("2,500")
    tap(page, "Save")
    expect(page.get_by_text("HK$2,500.00 is already recorded")).to_be_visible()
    tap(page, "Go back")
    dialog.get_by_label("Paid on").fill("2025-03-08")
    tap(page, "Save")
    expect(page.get_by_text("is more than a year ago")).to_be_visible()
    tap(page, "Go back")
    page.keyboard.press("Escape")
    assert cashier.books() == ([0], 500)

    tap(page, "Reverse")
    dialog.get_by_label("It was entered by mistake").check()
    dialog.get_by_label("Reason").fill("Mistyped")
    button(dialog, "Reverse").click()
    expect(main).to_contain_text("Payment entered by mistake")

    page.goto(page.url.split("/bills")[0] + "/orders/new?customer=Acme")
    expect(main).to_contain_text("HK$500.00 over the credit limit of HK$1,500.00.")

    finished(firm, by="L2")
    for path, making in (("customers/1", "invoice"), (f"month-end?{MARCH}", "invoices")):
        page.goto(f"/bills/{path}")
        tap(page, f"Make the {making}")
        expect(dialog.get_by_role("link", name="Company settings")).to_be_visible()
