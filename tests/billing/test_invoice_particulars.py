"""What an invoice keeps of each job, and the currency that it is in."""

from backend.billing.invoiced_jobs import frozen
from backend.billing.invoices import CreditForm, issue_credit_note
from backend.billing.unbilled import unbilled_jobs
from backend.company.photo_files import photo_folder
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.dispatching.holdings import holding
from tests.support.bills import MARCH, finished, invoice, invoice_fields, rate_card, sign, tap_again
from tests.support.desk import counting_queries
from tests.support.firm import at
from tests.support.job_places import saved_site

INVOICES = "/api/v1/invoices"


def test_an_invoice_and_its_credit_note_keep_the_site_plate_and_signed_ticket(firm):
    rate_card()
    site, toll = saved_site(firm, address="3 Kiln Road"), [{"kind": "toll", "amount": "45.50"}]
    own = finished(firm, dropoff_site="Tower A", pickup_address="Pier 2", extras=toll)
    sign(own, toll)
    tap_again(own, "done", at("13:30"))
    hired = finished(firm, "14:00", "16:00", by="Sub A", price=1500)
    with transaction():
        holding(hired).hired_plate = "ZZ 99"
    issued = invoice()
    with transaction():
        site.name, holding(own).lorry.plate = "Tower B", "NEW 1"
    note, customer = (
        issue_credit_note(issued, CreditForm(reason="Wrong"), None),
        firm.client("sales"),
    )

    for document in (issued, note):
        jobs = customer.get(f"{INVOICES}/{document.id}").json["jobs"]
        assert [(job["site"], job["plate"], job["signer"]) for job in jobs] == [
            ("Pier 2 → Tower A, 3 Kiln Road", "L1", "Mr Ho"),
            (None, "ZZ 99", None),
        ]
        ticket, none = (job.ticket for job in document.jobs)
        assert (ticket["done_at"], ticket["changed_after_signing"]) == (
            "2027-03-08T13:00+08:00",
            True,
        )
        assert (ticket["extras"][0]["amount"], none) == ("45.50", None)
        assert (photo_folder() / ticket["signature"]).is_file()
    assert '3 Kiln Road",L1,Mr Ho' in customer.get(f"{INVOICES}/{issued.id}/download").text


def test_more_jobs_cost_no_more_queries_to_copy(firm):
    rate_card()
    for lorry in range(4):
        saved_site(firm, f"Tower {lorry}")
        sign(finished(firm, by=f"L{lorry}", dropoff_site=f"Tower {lorry}"))
    jobs, counts = unbilled_jobs(), []
    for some in (jobs[:1], jobs):
        with transaction(), counting_queries() as statements:
            frozen(some)
            counts.append(len(statements))
    assert counts[0] == counts[1]


def test_tax_is_rounded_to_the_currencys_coin_and_credits_follow_their_invoice(firm):
    CompanySettings.change(currency="JPY")
    rate_card(hourly_rate="5003", tax_percent=8)
    orders = [finished(firm, by=lorry) for lorry in ("L1", "L2", "L3")]
    office = firm.client("sales")
    issued = office.post(INVOICES, json=invoice_fields(expected_total="64839")).json
    # 8% of 3 × 20,012 is 4,802.88.
    assert (issued["tax"], issued["total"], issued["balance"]) == ("4803", "64839", "64839")
    assert issued["jobs"][0]["lines"][0]["amount"] == "20012"
    assert office.get(INVOICES).json["outstanding"][0]["unpaid"] == "64839"

    CompanySettings.change(currency="KWD")
    credit = {"reason": "Wrong", "order_ids": [orders[0].id]}
    note = office.post(f"{INVOICES}/{issued['id']}/credit-notes", json=credit).json
    assert (note["total"], note["corrects"]["total"]) == ("-21613", "64839")


def test_jobs_in_two_currencies_never_share_an_invoice(firm):
    rate_card()
    orders = [finished(firm, by=f"L{lorry}") for lorry in range(4)]
    with transaction():
        orders[0].old_currency, orders[1].old_currency = "KWD", "JPY"
    office = firm.client("sales")

    def issue(**fields):
        return office.post(INVOICES, json=invoice_fields(**fields)).json

    (row,) = office.get(f"{INVOICES}/month-end", query_string=MARCH).json["customers"]
    drafts = [(draft["currency"], draft["total"]) for draft in row["invoices"]]
    assert drafts == [("KWD", "2000.000"), ("JPY", "2000"), ("HKD", "4000.00")]
    assert issue(order_ids=[order.id for order in orders])["error"]["code"] == "mixed-currencies"
    issued = [issue(), issue(currency="jpy"), issue()]
    assert [(one["currency"], one["total"]) for one in issued] == drafts[::-1]
