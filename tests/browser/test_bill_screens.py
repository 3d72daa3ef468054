import unicodedata
from datetime import timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect

from backend.billing.settings import BillingSettings
from backend.company.settings import CompanySettings
from tests.support import pdf
from tests.support.bills import finished, invoice, rate_card, sign, tap_again
from tests.support.chromium import PHONE, serious_violations
from tests.support.firm import DAY, at
from tests.support.phone_screen import button, tap

CUSTOMER = "大昌建築有限公司"
IN_MARCH = "?first_day=2027-03-01&last_day=2027-03-31"
DRAWN = """character => {
    const canvas = document.createElement("canvas");
    canvas.getContext("2d").fillText(character, 20, 20);
    return canvas.toDataURL();
}"""


def follow(page, *names):
    for name in names:
        page.get_by_role("main").get_by_role("link", name=name, exact=True).click()


def fill(page, fields):
    for label, value in fields.items():
        page.get_by_role("dialog").get_by_label(label, exact=True).fill(value)


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_job_is_priced_invoiced_credited_billed_again_and_paid(visit, firm):
    night = finished(firm, "20:00", "02:00", extras=[{"kind": "toll", "amount": "45.50"}])
    page = visit("/bills", "planner")
    follow(page, "Acme")
    expect(button(page, "Make the invoice")).to_be_disabled()
    follow(page, "No rate card for 24 t·m")
    tap(page, "Add a rate card")
    card = {
        "Class (t·m)": "24",
        "Hourly rate": "５００",
        "Night surcharge (%)": "30",
        "Tax (%)": "5",
    }
    fill(page, card)
    tap(page, "Save")
    expect(page.get_by_role("heading", name="Standard rates")).to_be_visible()

    follow(page, "To bill", "Acme")
    tap(page, "Make the invoice")
    # 6 × 500, four night hours at 150 and the toll are 3,645.50. The tax is 182.275.
    expect(page.get_by_role("dialog")).to_contain_text("HK$3,827.78")
    assert serious_violations(page) == []
    tap(page, "Issue invoice")
    paper = page.get_by_role("article")
    expect(paper).to_contain_text("20:00–02:00 +1")
    expect(paper).to_contain_text("TotalHK$3,827.78")
    assert serious_violations(page) == []

    tap(page, "Make a credit note")
    fill(page, {"Reason": "The crane left at one."})
    tap(page, "Issue credit note")
    expect(paper).to_contain_text("Corrects invoiceINV-00001")
    expect(paper).to_contain_text("Total-HK$3,827.78")

    follow(page, "Invoices", "To bill", "Acme")
    tap(page, f"Adjust {night.ref}")
    fill(page, {"Charge until": "2027-03-09T01:00"})
    tap(page, "Save")
    expect(page.get_by_text("Corrected times")).to_be_visible()
    tap(page, "Make the invoice", "Issue invoice")
    # 5 × 500, 3 × 150 and the toll are 2,995.50. The tax is 149.775.
    expect(paper).to_contain_text("TotalHK$3,145.28")

    customer = visit(f"/orders/{night.id}", "customer", "Acme", size=PHONE)
    follow(customer, "INV-00002")
    expect(customer.get_by_text("Unpaid", exact=True)).to_be_visible()
    expect(button(customer, "Mark paid")).to_have_count(0)
    tap(page, "Mark paid", "Save")
    expect(customer.get_by_text("Paid", exact=True)).to_be_visible()
    assert fits(customer)


def test_doubtful_tickets_stay_off_the_invoice_until_they_are_checked(visit, firm):
    rate_card()
    late = finished(firm, "09:00", "11:30", worked=("09:00", "16:30"))
    sign(changed := finished(firm, "09:00", "14:00", worked=("09:00", "14:45"), by="L2"))
    tap_again(changed, "done", at("17:45"))
    page = visit(f"/bills/customers/{late.customer_id}", "sales", size=PHONE)
    expect(page.get_by_role("main")).to_contain_text("2 left out until checked")
    expect(button(page, "Make the invoice")).to_be_disabled()
    assert (serious_violations(page), fits(page)) == ([], True)

    tap(page, f"Check the bill {late.ref}", "Save")
    expect(page.get_by_role("main")).to_contain_text("1 left out until checked")
    tap(page, f"Check the bill {changed.ref}", "Use the ticket as it is: HK$4,562.50")
    page.get_by_label("Why?").fill("A second lift")
    tap(page, "Save")
    expect(page.get_by_role("main")).not_to_contain_text("left out")
    expect(page.get_by_text("Changed after signing")).to_be_visible()
    tap(page, "Make the invoice", "Issue invoice")
    paper = page.get_by_role("article")
    expect(paper).to_contain_text("changed after signing. Signed for 09:00–14:45, with no extras.")
    expect(paper).to_contain_text("TotalHK$6,562.50")


def test_month_end_invoices_each_ticked_customer_and_keeps_the_rest_in_sight(visit, firm):
    rate_card()
    BillingSettings.change(invoice_prefix="發票-")
    for lorry, customer in enumerate(("Acme", "Brick", "Cement")):
        finished(firm, by=f"L{lorry}", customer=customer)
    finished(firm, by="L3", ton_metres=80)
    page = visit(f"/bills/month-end{IN_MARCH}", "sales", size=PHONE)
    page.get_by_label("Invoice Brick").uncheck()
    assert (serious_violations(page), fits(page)) == ([], True)
    tap(page, "Make the invoices", "Issue invoices")
    main = page.get_by_role("main")
    expect(main).to_contain_text("Issued: 2 invoices. 發票-00001 – 發票-00002")
    expect(main).to_contain_text("No rate card covers it.")
    expect(page.get_by_role("link", name="Brick")).to_be_visible()
    expect(page.get_by_role("link", name="Cement")).to_have_count(0)
    follow(page, "See the invoices", "發票-00001")
    with page.expect_download() as download:
        tap(page, "CSV")
    assert download.value.suggested_filename == "發票-00001.csv"


def test_a_long_chinese_invoice_prints_on_a4_without_the_app_around_it(visit, firm, tmp_path):
    CompanySettings.change(name="啟豐吊運", address="葵涌貨櫃碼頭路八號")
    BillingSettings.change(payment_details="請註明發票號碼")
    rate_card(tax_percent=5)
    extras = [{"kind": "other", "amount": "450", "note": "埋碼員"}]
    for days in range(11):
        day = DAY + timedelta(days=days)
        finished(firm, "20:00", "02:00", day, customer=CUSTOMER, nature="鋼筋", extras=extras)
    address = f"/bills/invoices/{invoice(CUSTOMER).id}"
    page = visit(address, "customer", CUSTOMER, name="Ho", locale="zh-HK", color_scheme="dark")
    expect(page.get_by_role("article")).to_contain_text("葵青區 → 沙田區")

    printed = page.pdf(path=tmp_path / "invoice.pdf", prefer_css_page_size=True)
    assert pdf.page_sizes_mm(printed) == [(210, 297)] * 2
    page.emulate_media(media="print")
    expect(page.get_by_role("button")).to_have_count(0)
    expect(page.get_by_role("navigation")).to_have_count(0)
    expect(page.get_by_role("article")).to_have_css("background-color", "rgb(255, 255, 255)")

    if page.evaluate(DRAWN, "吊") == page.evaluate(DRAWN, "車"):
        pytest.skip("This machine has no Chinese font to print with")
    # A font may name a character by the radical that has the same shape.
    drawn = set(unicodedata.normalize("NFKC", "".join(pdf.characters(printed))))
    assert set(f"{CUSTOMER}啟豐吊運葵青區沙田鋼筋埋碼員請註明發票號碼INV-01") - drawn == set()


def test_a_subcontractor_sees_its_statement_paid_and_no_selling_price(visit, firm):
    rate_card()
    finished(firm, by="Sub A", price=1500)
    own = visit(f"/bills{IN_MARCH}", "subcontractor", "Sub A", size=PHONE)
    expect(own.get_by_role("main")).to_contain_text("OwedHK$1,500.00")
    page = visit(f"/bills/statements{IN_MARCH}", "planner")
    follow(page, "Sub A")
    tap(page, "Mark paid")
    expect(own.get_by_role("main")).to_contain_text("OwedHK$0.00")
    expect(own.get_by_role("main")).not_to_contain_text("2,000")
    assert (serious_violations(own), fits(own)) == ([], True)


def test_each_report_has_its_chart_its_table_and_a_download_on_a_phone(visit, firm):
    rate_card()
    finished(firm, satisfaction="high")
    finished(firm, by="Sub A", price=1500, worked=("09:30", "13:00"))
    page = visit(f"/reports{IN_MARCH}", "planner", size=PHONE)
    for name, shown in {
        "Utilisation": "Utilisation40%",
        "Subcontracting": "Hire costHK$1,500",
        "Satisfaction": "Very high or high100%",
        "Ratings": "Jobs rated0%",
        "Punctuality": "Punctuality50%",
        "Revenue": "MarginHK$2,500",
    }.items():
        follow(page, name)
        expect(page.get_by_role("main")).to_contain_text(shown)
        expect(page.get_by_role("figure").first).to_be_visible()
        expect(page.get_by_role("rowheader", name="Total")).to_be_visible()
        assert fits(page), name
    assert serious_violations(page) == []

    tap(page, "By customer")
    expect(page.get_by_role("rowheader", name="Acme")).to_be_visible()
    with page.expect_download() as download:
        tap(page, "CSV")
    rows = Path(download.value.path()).read_text("utf-8-sig").splitlines()
    assert rows[1] == "Acme,2,4000.00,4000.00,1500.00,2500.00,62.5"
