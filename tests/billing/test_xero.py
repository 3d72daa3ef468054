import csv
import io
from collections import defaultdict
from decimal import ROUND_HALF_UP, Decimal
from random import Random

from backend.billing import xero
from backend.billing.invoices import CreditForm, issue_credit_note
from backend.company.settings import CompanySettings
from tests.support.bills import MARCH, finished, invoice, rate_card

EXPORT, SETTINGS = "/api/v1/invoices/xero", "/api/v1/xero-settings"
HEADER = (
    "*ContactName,EmailAddress,POAddressLine1,POAddressLine2,POAddressLine3,POAddressLine4,POCity,"
    "PORegion,POPostalCode,POCountry,*InvoiceNumber,Reference,*InvoiceDate,*DueDate,Total,"
    "InventoryItemCode,*Description,*Quantity,*UnitAmount,Discount,*AccountCode,*TaxType,TaxAmount,"
    "TrackingName1,TrackingOption1,TrackingName2,TrackingOption2,Currency,BrandingTheme"
)
CENT = Decimal("0.01")


def download(office, **query):
    return office.get(f"{EXPORT}/download", query_string=MARCH | query)


def rows_of(answer):
    assert answer.data.decode().splitlines()[0] == HEADER
    return list(csv.DictReader(io.StringIO(answer.text)))


def test_totals_worked_out_again_from_the_file_equal_ours(firm):
    random, rates = Random(17), {24: 8.875, 32: 5, 50: 0}
    for size, percent in rates.items():
        hourly = Decimal(random.randrange(30_001, 90_000, 2)) / 100
        rate_card(ton_metres=size, hourly_rate=hourly, tax_percent=percent, minimum_hours=1)
    documents = []
    for customer in ("Acme", "Brick"):
        for lorry in range(9):
            toll = [{"kind": "toll", "amount": str(Decimal(random.randint(1, 9999)) / 100)}]
            end = f"{random.choice([21, 22, 23])}:{random.randint(0, 59):02}"
            size, plate = random.choice([*rates]), f"{customer}{lorry}"
            finished(firm, "18:00", end, by=plate, customer=customer, ton_metres=size, extras=toll)
        documents.append(issued := invoice(customer))
        for order_id in [job.order_id for job in issued.jobs[:5]]:
            form = CreditForm(reason="Wrong", order_ids=[order_id])
            documents.append(issue_credit_note(issued, form, None))
    office = firm.client("planner")
    assert "tax of 5% first" in download(office).json["error"]["message"]
    names = [{"percent": percent, "name": f"Tax {percent}"} for percent in rates.values()]
    assert office.patch(SETTINGS, json={"tax_names": names * 2}).status_code == 422
    office.patch(SETTINGS, json={"tax_names": names, "account_code": "4100"})

    rows, nets, taxes = rows_of(download(office)), defaultdict(Decimal), defaultdict(Decimal)
    for row in rows:
        amount = Decimal(row["*Quantity"]) * Decimal(row["*UnitAmount"])
        assert amount == amount.quantize(CENT, ROUND_HALF_UP)
        tax, percent = Decimal(row["TaxAmount"]), Decimal(row["*TaxType"].split()[1])
        assert abs(tax - amount * percent / 100) < 2 * CENT
        nets[row["*InvoiceNumber"]] += amount
        taxes[row["*InvoiceNumber"]] += tax
    assert nets == {document.number: document.net for document in documents}
    totals = {document.number: document.total for document in documents}
    assert {number: net + taxes[number] for number, net in nets.items()} == totals
    assert {row["*InvoiceNumber"]: Decimal(row["Total"]) for row in rows} == totals
    timed = {row["*Quantity"] == "1" for row in rows if "crane-lorry" in row["*Description"]}
    assert (timed, {row["*AccountCode"] for row in rows}) == ({True, False}, {"4100"})


def test_text_is_no_formula_and_a_credit_note_is_negative(firm):
    rate_card()
    finished(firm, customer="=大昌", customer_ref="@PO 7")
    issue_credit_note(invoice("=大昌"), CreditForm(reason="Wrong"), None)
    office = firm.client("sales")
    bill, note = rows_of(download(office))
    assert (bill["*ContactName"], bill["Reference"]) == ("'=大昌", "'@PO 7")
    assert (bill["*InvoiceDate"], bill["*DueDate"]) == ("08/03/2027", "07/04/2027")
    figures = [note[name] for name in ("*Quantity", "*UnitAmount", "TaxAmount", "Total")]
    assert figures == ["4", "-500.00", "0.00", "-2000.00"]
    assert note["*Description"].endswith("Corrects invoice INV-00001")
    CompanySettings.change(day_first=False)
    assert rows_of(download(office))[0]["*InvoiceDate"] == "03/08/2027"
    assert rows_of(download(office, first_day="2027-03-09")) == []


def test_a_long_period_comes_in_parts_and_is_never_cut_short(firm, monkeypatch):
    monkeypatch.setattr(xero, "MOST_IN_A_FILE", 2)
    rate_card()
    for lorry in ("L1", "L2", "L3"):
        finished(firm, by=lorry)
        invoice()
    office = firm.client("sales")
    summary = office.get(EXPORT, query_string=MARCH).json
    assert (summary["documents"], summary["parts"]) == (3, 2)
    assert (download(office).status_code, download(office, part=3).status_code) == (422, 422)
    parts = [[row["*InvoiceNumber"] for row in rows_of(download(office, part=n))] for n in (1, 2)]
    assert parts == [["INV-00001", "INV-00002"], ["INV-00003"]]
