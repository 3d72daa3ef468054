import subprocess
import sys
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations
from unicodedata import category

import pytest
from noto_cjk_sans_otc import FONT_PATH
from PIL import Image, ImageChops, ImageDraw, ImageFont, ImageOps, ImageStat

from backend import clock
from backend.billing.invoices import CreditForm, issue_credit_note
from backend.billing.pdf import drawing
from backend.billing.pdf.font import shapes_of
from backend.billing.pdf.invoice import invoice_document
from backend.billing.settings import BillingSettings
from backend.company.photo_files import photo_folder
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.models.base import db
from backend.models.sales import Order
from tests.support.bills import MARCH, finished, invoice, rate_card, report, sign
from tests.support.desk import Desk
from tests.support.firm import DAY, at
from tests.support.pdf_reader import Pdf

NAME = "深水埗𨋢工程有限公司"
TOLL = [{"kind": "toll", "amount": "55.50"}]


def fetch(client, path, language="en", **query):
    headers = {"Accept-Language": language}
    answer = client.get(f"/api/v1{path}/pdf", query_string=query, headers=headers)
    assert (answer.status_code, answer.mimetype) == (200, "application/pdf"), answer.text
    return answer


def read(client, document, **options):
    return Pdf(fetch(client, f"/invoices/{document.id}", **options).data)


def assert_tidy(pdf, pages):
    """Nothing is in a margin, or on top of anything else."""
    for page in pages:
        boxes = pdf.text_boxes_mm(page)
        assert all(left > 17 and right < 193 and low > 5 for left, low, right, _ in boxes)
        for a, b in combinations(boxes, 2):
            assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1])


@pytest.fixture
def staff(firm):
    rate_card(tax_percent=10)
    CompanySettings.change(name="Kai Fung Cranes", phone="2345 6789")
    BillingSettings.change(payment_details="HSBC 004-123-456789-001")
    return firm.client("sales")


@pytest.fixture
def bill(firm, staff):
    details = {"customer_ref": "PO-77", "dropoff_address": "8 On Ming Street"}
    order = finished(firm, "09:00", "13:30", customer=NAME, extras=TOLL, **details)
    report(order, "ticket", at("13:31"), revision=2, signer="Mr Ho", extras=TOLL, note="Rude man")
    sign(order, TOLL)
    return invoice(NAME)


def test_an_invoice_is_an_a4_pdf_that_says_who_owes_what_for_which_work(staff, bill):
    pdf = read(staff, bill)
    assert pdf.sizes_mm == {(210, 297)}
    assert pdf.fonts == {("MPDFAA+NotoSansCJKHK", True)}
    for said in (
        *("Kai Fung Cranes", "Invoice INV-00001", NAME, "Due Wed 7 Apr 2027", "09:00–13:30"),
        "Your order number: PO-77 · Site: 8 On Ming Street · Plate: L1 · Signed by Mr Ho",
        "24 t·m crane-lorry 4 h 30 min 500.00 2,250.00",
        *("Tax at 10% on 2,305.50 230.55", "Total HKD 2,536.05", "004-123-456789-001"),
        "Page 1 of 1",
    ):
        assert said in pdf.words
    assert "lacks" not in pdf.text
    chinese = read(staff, bill, language="zh-HK").words
    assert f"發票 INV-00001 客戶名稱 {NAME}" in chinese and "總計 HKD 2,536.05" in chinese


@pytest.mark.sqlite_only
def test_hong_kong_characters_are_drawn_as_the_font_itself_draws_them(staff, bill):
    pdf, font = read(staff, bill), ImageFont.truetype(str(FONT_PATH), 100, index=4)

    def unlikeness(ink, character):
        model = Image.new("L", (150, 150), "black")
        ImageDraw.Draw(model).text((0, 0), character, "white", font)
        pair = (model.crop(model.getbbox()), ImageOps.invert(ink))
        small = (each.resize((12, 12)) for each in pair)
        return ImageStat.Stat(ImageChops.difference(*small)).mean[0]

    for character in "埗𨋢深":
        ink = pdf.ink_of(character)
        assert min(NAME + "□", key=lambda other: unlikeness(ink, other)) == character


def test_it_is_the_same_file_after_a_payment_a_credit_a_merge_and_new_settings(firm, staff, bill):
    path = f"/invoices/{bill.id}"
    before = fetch(staff, path, tickets=True).data
    clock.set_to(at("15:00"))
    order = db.session.get(Order, bill.jobs[0].order_id)
    assert Desk(firm).record(order, "done", "14:45", "09:30").status_code < 300
    assert staff.put(f"/api/v1{path}/payment", json={}).status_code == 200
    note = issue_credit_note(bill, CreditForm(reason="Wrong day"), None)
    merging = f"/api/v1/customers/{bill.customer_id}/merge"
    assert staff.post(merging, json={"into": firm.customer("Kept").id}).status_code < 300
    with transaction():
        CompanySettings.change(name="Other", currency="JPY", time_zone="Europe/London")
        BillingSettings.change(payment_details="Cash", tax_name="VAT")
    assert fetch(staff, path, tickets=True).data == before
    words = read(staff, note).words
    for said in ("Credit note CN-00001", "Corrects invoice INV-00001", "Total HKD -2,536.05"):
        assert said in words


@pytest.mark.parametrize(
    ("currency", "rate", "line", "total"),
    [
        ("JPY", "11033", "11,033 44,132", "JPY 44,132"),
        ("KWD", "12.375", "12.375 49.500", "KWD 49.500"),
    ],
)
def test_amounts_have_their_currencys_decimals(firm, currency, rate, line, total):
    CompanySettings.change(currency=currency)
    rate_card(hourly_rate=rate)
    finished(firm)
    words = read(firm.client("sales"), invoice()).words
    assert f"4 h {line} Total {total} " in words


def test_the_signed_tickets_follow_if_asked_for(firm, staff):
    signed, lost, unsigned = (finished(firm, day=DAY + timedelta(n), extras=TOLL) for n in range(3))
    report(signed, "ticket", clock.now(), revision=2, signer="Mr Ho", extras=TOLL, note="Rude man")
    sign(signed, TOLL), sign(lost, [])
    bill = invoice()
    with transaction():
        bill.jobs[1].ticket = bill.jobs[1].ticket | {"signature": "00/gone.png"}
    assert read(staff, bill).pictures == []
    pdf = read(staff, bill, tickets=True)
    tickets = " ".join(pdf.pages[-1].split())
    for said in (
        "Arrived Mon 8 Mar 2027 09:00 Finished Mon 8 Mar 2027 13:00",
        "Extras Tolls · HKD 55.50 Signed by Mr Ho",
        "the signature's file is missing",
        "The ticket was changed after signing. This is what was signed.",
        f"Not signed: {unsigned.ref}",
        "Plate L1",
    ):
        assert said in tickets
    assert tickets.count(unsigned.ref) == 1
    assert len(pdf.pictures) == 1 and "Rude" not in pdf.text

    file = photo_folder() / bill.jobs[0].ticket["signature"]
    file.write_bytes(file.read_bytes()[:50])
    assert read(staff, bill, tickets=True).words.count("missing or damaged") == 2


def test_a_typed_name_is_no_signature_and_adds_no_page(firm, staff):
    report(finished(firm), "ticket", clock.now(), revision=2, signer="Mr Ho")
    pdf = read(staff, invoice(), tickets=True)
    assert len(pdf.pages) == 1 and "Signed" not in pdf.text
    assert "Name on ticket: Mr Ho (not signed)" in pdf.words


@pytest.mark.sqlite_only
def test_a_chinese_period_stays_on_one_line(staff, bill):
    with transaction():
        bill.first_day, bill.last_day = date(2026, 12, 11), date(2026, 12, 17)
    assert "12月11日週五 – 2026年12月17日週四" in read(staff, bill, language="zh-HK").text


def test_an_invoice_from_before_tickets_were_frozen_shows_the_jobs_own(staff, bill):
    with transaction():
        [job] = bill.jobs
        job.ticket = job.plate = job.signer = job.site = None
    pdf = read(staff, bill, tickets=True)
    assert "Signed by Mr Ho" in pdf.pages[1] and len(pdf.pictures) == 1


@pytest.mark.sqlite_only
def test_300_jobs_have_headings_and_a_number_on_every_page(bill):
    document = invoice_document(bill, "en")
    [table] = document.tables
    jobs = [replace(table.groups[0], title=f"Job {number}.") for number in range(300)]
    pdf = Pdf(drawing.draw(replace(document, tables=[replace(table, groups=jobs)])))
    assert all(pdf.text.count(job.title) == 1 for job in jobs)
    for number, page in enumerate(pdf.pages, 1):
        assert "Description Time Hourly rate Amount (HKD)" in page
        assert f"Page {number} of {len(pdf.pages)}" in page
        assert page.count("Job ") == page.count("Toll") > 0
    assert "Total HKD 2,536.05" in pdf.pages[-1]
    assert_tidy(pdf, [0, 1, len(pdf.pages) - 1])


def test_the_longest_and_oddest_text_is_all_there_and_stays_text(firm, staff):
    name = "宏" * 60 + " (\\) {nb} **" + "W" * 45
    CompanySettings.change(name="Kai Fung " * 13, address="x\n" * 149)
    BillingSettings.change(payment_details="Pay 004-123-456789-001 或轉數快。\n" * 130)
    finished(firm, customer=name, dropoff_address="Long Road " * 29, nature="{page}\u200b</b>")
    pdf = read(staff, invoice(name, note="Note\t" * 59), tickets=True)
    assert name.replace(" ", "") in pdf.words.replace(" ", "")
    assert pdf.text.count("004-123-456789-001") == 130 and "{page}</b>" in pdf.text
    assert_tidy(pdf, range(len(pdf.pages)))


def test_a_character_that_both_fonts_lack_is_shown_named_and_can_be_copied(firm, staff):
    finished(firm, customer="Abebe አ Ltd")
    pdf = read(staff, invoice("Abebe አ Ltd"))
    assert "Abebe አ Ltd" in pdf.text
    assert "shown as □ or without their accent: U+12A0" in pdf.words
    assert pdf.ink_of("አ").getextrema()[0] < 100


@pytest.mark.sqlite_only
def test_other_scripts_are_drawn_and_can_be_copied(firm, staff):
    name, street = "Łódź 深水埗 Şirketi", "ถนนสุขุมวิทที่นี่" * 12
    BillingSettings.change(invoice_prefix="فاتورة-")
    finished(firm, customer=name, dropoff_address=street)
    pdf = read(staff, invoice(name))
    assert name in pdf.text and "فاتورة" in pdf.text and "lacks" not in pdf.text
    assert street in pdf.words.replace(" ", "")
    assert not any(category(line[0]) == "Mn" for line in pdf.text.splitlines())
    assert_tidy(pdf, [0])


def test_arabic_is_joined_and_runs_from_the_right_within_its_own_part_of_a_line():
    def seen(text):
        return "".join(part if isinstance(part, str) else part.text for part in shapes_of(text))

    assert seen("فاتورة-00012 · 2027") == "00012-ةروتاف · 2027"
    assert seen("حساب 004-123 456") == "004-123 456 باسح"
    assert seen("Site: 12 אב (גד)") == "Site: (דג) בא 12"
    assert len({part.glyphs[-1] for part in [*shapes_of("ههه"), *shapes_of("ه")]}) == 4


def test_the_usual_document_loads_no_second_font():
    script = (
        "import sys; from backend.billing.pdf import font; font.ems('Café 深水埗 →');"
        "assert not any('FiraGO' in name for name in sys.modules); font.ems('Łódź');"
        "assert any('FiraGO' in name for name in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_statement_shows_each_entry_and_what_is_overdue(firm, staff, bill):
    payment = {"customer_id": bill.customer_id, "amount": "536.05", "reference": "Cheque 41"}
    assert staff.post("/api/v1/payments", json=payment | {"paid_on": str(DAY)}).status_code == 201
    clock.set_to(at("09:00", DAY + timedelta(days=40)))
    path, own = f"/accounts/{bill.customer_id}/statement", firm.client("customer", NAME)
    words = Pdf(fetch(own, path).data).words
    for said in (
        "Period Mon 8 Mar – Sat 17 Apr 2027",
        "Invoice INV-00001 · Due Wed 7 Apr 2027 2,536.05 2,536.05",
        "Payment received · Cheque 41 -536.05 2,000.00",
        "Overdue: 1–30 days 2,000.00 Closing balance HKD 2,000.00 How to pay",
    ):
        assert said in words
    april = Pdf(fetch(own, path, first_day="2027-04-01", last_day="2027-04-30").data).words
    assert "Opening balance 2,000.00" in april and "INV-00001" not in april
    firm.customer("Other")
    other = firm.client("customer", "Other")
    assert other.get(f"/api/v1{path}/pdf", query_string=MARCH).status_code == 404
    assert other.get(f"/api/v1/invoices/{bill.id}/pdf").status_code == 404


@pytest.mark.parametrize("fault", ["raise SystemExit", "import time; time.sleep(60)"])
@pytest.mark.sqlite_only
def test_a_drawing_process_that_dies_or_hangs_is_reported(staff, bill, monkeypatch, fault):
    monkeypatch.setattr(drawing, "_child", drawing._Child())
    monkeypatch.setattr(drawing, "CHILD_COMMAND", [sys.executable, "-c", fault])
    monkeypatch.setattr(drawing, "PATIENCE_SECONDS", 0.3)
    answer = staff.get(f"/api/v1/invoices/{bill.id}/pdf")
    assert (answer.status_code, answer.json["error"]["code"]) == (503, "not-drawn")
