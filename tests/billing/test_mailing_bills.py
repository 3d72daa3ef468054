from dataclasses import replace
from datetime import timedelta

import pytest

from backend import clock
from backend.billing import letter_text
from backend.billing.due import run_due
from backend.billing.invoices import CreditForm, issue_credit_note
from backend.billing.settings import BillingSettings
from backend.company.alerts import open_alerts
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.language import translate
from backend.models.base import db
from backend.notifications.courier import Courier
from tests.support.bills import MARCH, finished, invoice, rate_card, sign
from tests.support.firm import DAY, at
from tests.support.pdf_reader import Pdf

NO_MAIL = pytest.mark.parametrize("has_mail", [False])
DUE = DAY + timedelta(days=30)


@pytest.fixture
def has_mail():
    return True


@pytest.fixture
def config(config, port, has_mail):
    smtp_url = f"smtp://127.0.0.1:{port}" if has_mail else None
    return replace(config, smtp_url=smtp_url, public_url="https://dispatch.example.com")


class Accounts:
    def __init__(self, firm):
        self.firm, self.jobs = firm, 0

    @property
    def client(self):
        """Signed in afresh, since weeks pass."""
        return self.firm.client("planner")

    def bill(self, name="Acme", address=True):
        """For 2,000, issued on `DAY`."""
        self.jobs += 1
        sign(finished(self.firm, customer=name, by=f"L{self.jobs}"))
        with transaction():
            self.firm.customer(name).email = f"{name.lower()}@example.com" if address else None
        return invoice(name)

    def call(self, method, path, **body):
        answer = self.client.open(f"/api/v1{path}", method=method, json=body or None)
        assert answer.status_code < 300, answer.text
        return answer.json

    def refusal(self, method, path, **body):
        return self.client.open(f"/api/v1{path}", method=method, json=body).json["error"]

    def mail(self, bill, **body):
        return self.call("POST", f"/invoices/{bill.id}/mail", **body)["queued"]

    def letters(self, bill):
        found = self.call("GET", f"/invoices/{bill.id}/mail")["letters"]
        return [(letter["state"], letter["to"], letter["fault"]) for letter in found]

    def pay(self, bill):
        self.call("PUT", f"/invoices/{bill.id}/payment", reference="Cheque")


@pytest.fixture
def accounts(firm):
    rate_card()
    CompanySettings.change(name="Kai Fung")
    BillingSettings.change(payment_details="HSBC 004-123")
    return Accounts(firm)


def post():
    Courier().drain()
    db.session.rollback()


def later(**time):
    clock.set_to(clock.now() + timedelta(**time))


def morning(days_overdue, time="09:00"):
    clock.set_to(at(time, DUE + timedelta(days=days_overdue)))
    run_due()


def body_of(letter):
    return letter.get_body().get_content()


def pdfs_in(letter):
    return {part.get_filename(): Pdf(part.get_content()) for part in letter.iter_attachments()}


def alerts():
    return [translate(alert.message, "en") for alert in open_alerts()]


def test_an_invoice_arrives_once_with_its_pdf_and_its_page_says_so(accounts, inbox):
    bill = accounts.bill()
    assert [accounts.mail(bill), accounts.mail(bill)] == [True, False]
    assert accounts.letters(bill) == [("waiting", "acme@example.com", None)]
    post()
    assert not accounts.mail(bill, to="ACME@example.com")
    [letter] = inbox.letters
    assert letter["Subject"] == "Invoice INV-00001 from Kai Fung"
    assert "Total: HKD 2,000.00\nDue Wed 7 Apr 2027\n\nHow to pay\nHSBC 004-123" in body_of(letter)
    assert "https://" not in body_of(letter), "It has no account to sign in to"
    assert "Total HKD 2,000.00" in pdfs_in(letter)["INV-00001.pdf"].words
    assert accounts.letters(bill) == [("sent", "acme@example.com", None)]

    later(minutes=11)
    accounts.pay(bill)
    assert accounts.mail(bill) and accounts.mail(bill, to="boss@example.com", tickets=True)
    post()
    copy = next(letter for letter in inbox.letters if letter["To"] == "boss@example.com")
    assert len(inbox.letters) == 3 and len(pdfs_in(copy)["INV-00001.pdf"].pictures) == 1
    assert "Still to pay: HKD 0.00" in body_of(copy) and "HSBC" not in body_of(copy)


def test_letters_are_in_the_customers_language_or_that_of_its_last(firm, accounts, inbox):
    BillingSettings.change(invoice_prefix="發票/")
    acme, beta = accounts.bill(), accounts.bill("Beta")
    with transaction():
        firm.user("customer", "Acme").language = "zh-Hant"
    accounts.mail(acme)
    post()
    [letter] = inbox.letters
    assert "總計 HKD 2,000.00" in pdfs_in(letter)["發票-00001.pdf"].words
    assert f"https://dispatch.example.com/bills/invoices/{acme.id}" in body_of(letter)
    accounts.mail(beta, language="zh-Hant")
    accounts.mail(issue_credit_note(beta, CreditForm(reason="Wrong"), None))
    post()
    assert all("附件" in body_of(letter) for letter in inbox.letters[1:])


def test_a_statement_goes_with_its_balance(accounts, inbox):
    path = f"/accounts/{accounts.bill().customer_id}/statement/mail"
    assert [accounts.call("POST", path, **MARCH)["queued"] for _ in range(2)] == [True, False]
    post()
    [letter] = inbox.letters
    assert "Balance: HKD 2,000.00" in body_of(letter)
    assert "Invoice INV-00001" in pdfs_in(letter)["Statement of account 2027-03-08 Acme.pdf"].words
    assert [letter["state"] for letter in accounts.call("GET", path)["letters"]] == ["sent"]


def test_a_waiting_letter_survives_a_merge(firm, accounts, inbox):
    twin = accounts.bill().customer_id
    accounts.call("POST", f"/accounts/{twin}/statement/mail", **MARCH)
    accounts.call("POST", f"/customers/{twin}/merge", into=firm.customer("Kept").id)
    post()
    assert "Dear Kept," in body_of(inbox.letters[0])


def test_a_refused_letter_reaches_the_board_until_it_is_sent_again(accounts, inbox):
    bill = accounts.bill()
    inbox.answers = ["550 No such user"]
    accounts.mail(bill)
    post()
    fault = "The mail server refused the address."
    assert accounts.letters(bill) == [("failed", "acme@example.com", fault)]
    [alert] = alerts()
    assert alert.endswith(f"INV-00001 to Acme (acme@example.com): {fault}")
    assert accounts.call("POST", "/invoices/batch/mail", **MARCH)["queued"] == 1
    post()
    assert len(inbox.letters) == 1 and alerts() == []


def test_a_letter_that_cannot_be_written_is_tried_for_a_day_and_then_reported(
    accounts, monkeypatch
):
    monkeypatch.setattr(letter_text, "draw", lambda _: 1 / 0)
    accounts.mail(bill := accounts.bill())
    post()
    [(state, _, fault)] = accounts.letters(bill)
    assert state == "waiting" and fault.startswith("The PDF could not be made.")
    later(hours=25)
    post()
    assert accounts.letters(bill)[0][0] == "failed" and fault in alerts()[0]


def test_the_months_go_once_and_those_that_cannot_are_named(accounts, inbox):
    sent, fresh, paid, slip = (accounts.bill() for _ in range(4))
    accounts.bill("Beta", address=False)
    accounts.mail(sent), accounts.pay(paid)
    for wrong in (slip, sent):
        issue_credit_note(wrong, CreditForm(reason="Wrong"), None)
    post()

    def states(batch):
        return [item["state"] for item in batch["items"]]

    before = accounts.call("POST", "/invoices/batch/preview", **MARCH)
    assert states(before) == [
        "sent",
        "ready",
        "paid",
        "credited",
        "no-address",
        "credited",
        "ready",
    ]
    assert before["items"][4]["customer"] == "Beta"
    first, second = (accounts.call("POST", "/invoices/batch/mail", **MARCH) for _ in range(2))
    assert (first["queued"], second["queued"], states(second).count("waiting")) == (2, 0, 2)
    accounts.call("POST", "/invoices/batch/mail", invoice_ids=[fresh.id, paid.id], paid_too=True)
    post()
    files = sorted(name for letter in inbox.letters for name in pdfs_in(letter))
    assert files == ["CN-00002.pdf", "INV-00001.pdf", "INV-00002.pdf", "INV-00003.pdf"]


@pytest.mark.parametrize("billed_again", [False, True])
def test_one_who_paid_a_printed_invoice_gets_its_credit_note_and_any_new_one(
    accounts, inbox, billed_again
):
    accounts.pay(printed := accounts.bill())
    issue_credit_note(printed, CreditForm(reason="Wrong"), None)
    if billed_again:
        assert (invoice(carry_payments=True).balance, printed.paid) == (0, 0), "The money has moved"
    accounts.call("POST", "/invoices/batch/mail", **MARCH)
    post()
    files = sorted(name for letter in inbox.letters for name in pdfs_in(letter))
    assert files == ["CN-00001.pdf", *["INV-00002.pdf"] * billed_again]


def test_a_letter_says_how_to_pay_today_and_where_its_pdfs_are_out_of_date(accounts, inbox):
    old = accounts.bill()
    BillingSettings.change(payment_details="Hang Seng 024-999")
    new = accounts.bill()
    payment = {"customer_id": old.customer_id, "amount": "500", "paid_on": str(DAY)}
    accounts.call("POST", "/payments", **payment)
    accounts.call("PATCH", "/reminders", remind=True)
    for bill in (old, new):
        accounts.mail(bill), post()
    morning(7), post()
    BillingSettings.change(payment_details=None)
    accounts.mail(new), post()
    of_old, of_new, reminder, with_none = map(body_of, inbox.letters)
    for body in (of_old, reminder):
        assert "How to pay\nHang Seng 024-999\n" in body and "HSBC" not in body
        assert "have changed since we issued INV-00001. Please use those above" in body
        assert "against INV-00001, so the total on the PDF is not what is left to pay." in body
    assert "Still to pay: HKD 1,500.00" in of_old
    assert "HSBC 004-123" in pdfs_in(inbox.letters[0])["INV-00001.pdf"].words
    assert "024-999" in of_new and "PDF" not in of_new
    assert "ask us how to pay" in with_none and "024-999" not in with_none


def test_a_statement_in_credit_asks_for_nothing(accounts, inbox):
    customer = accounts.bill().customer_id
    accounts.call("POST", "/payments", customer_id=customer, amount="3310", paid_on=str(DAY))
    accounts.call("POST", f"/accounts/{customer}/statement/mail", **MARCH)
    post()
    [letter] = inbox.letters
    [pdf] = pdfs_in(letter).values()
    assert "Credit on your account: HKD 1,310.00" in body_of(letter)
    assert "-3,310.00 -1,310.00 Credit on your account HKD 1,310.00" in pdf.words
    assert "How to pay" not in pdf.words

    accounts.bill()
    accounts.pay(wrong := accounts.bill())
    issue_credit_note(wrong, CreditForm(reason="Wrong"), None)
    words = Pdf(accounts.client.get(f"/api/v1/accounts/{customer}/statement/pdf").data).words
    assert "due 690.00 Less credit 2,000.00 Credit on your account HKD 1,310.00" in words


def test_bad_input_is_named_and_sends_nothing(accounts):
    bill, batch = accounts.bill(address=False), "/invoices/batch/mail"
    one = f"/invoices/{bill.id}/mail"
    assert accounts.refusal("POST", one)["fields"] == {"to": "Acme has no e-mail address."}
    assert "to" in accounts.refusal("POST", one, to="a@example.com\nBcc: b@example.com")["fields"]
    assert set(accounts.refusal("POST", batch)["fields"]) == {"first_day", "last_day"}
    assert accounts.refusal("POST", batch, invoice_ids=[bill.id, 99])["code"] == "not-found"
    assert accounts.letters(bill) == []


@NO_MAIL
def test_with_no_mail_set_up_each_route_says_so(accounts):
    bill = accounts.bill()
    assert not accounts.call("GET", f"/invoices/{bill.id}/mail")["mail_is_set_up"]
    for refusal in (
        accounts.refusal("POST", f"/invoices/{bill.id}/mail"),
        accounts.refusal("POST", "/invoices/batch/mail", **MARCH),
        accounts.refusal("POST", f"/accounts/{bill.customer_id}/statement/mail", **MARCH),
        accounts.refusal("PATCH", "/reminders", remind=True),
    ):
        assert refusal["code"] == "no-mail" and "CLOE_SMTP_URL" in refusal["message"]


def test_a_customer_gets_one_reminder_for_all_and_no_other_for_a_fortnight(accounts, inbox):
    first, _ = accounts.bill(), accounts.bill()
    accounts.bill("Beta", address=False)
    accounts.call("PATCH", "/reminders", remind=True)
    payment = {"customer_id": first.customer_id, "amount": "500", "paid_on": str(DAY)}
    accounts.call("POST", "/payments", **payment)
    counts = []
    for day, time in [(6, "09:00"), (7, "08:59"), (7, "09:00"), (7, "09:01"), (20, "17:00")]:
        morning(day, time), post()
        counts.append(len(inbox.letters))
    assert counts == [0, 0, 1, 1, 1]
    [letter] = inbox.letters
    assert "INV-00001, due Wed 7 Apr 2027: HKD 1,500.00" in body_of(letter)
    assert "Overdue: HKD 3,500.00" in body_of(letter)
    assert list(pdfs_in(letter)) == ["INV-00001.pdf", "INV-00002.pdf"]
    assert accounts.letters(first) == [("sent", "acme@example.com", None)]
    coming = accounts.call("GET", "/reminders")["next"]
    assert [(each["customer"], bool(each["address"])) for each in coming] == [
        ("Acme", True),
        ("Beta", False),
    ]
    morning(21), post()
    assert len(inbox.letters) == 2


def test_a_reminder_leaves_out_what_was_settled_while_it_waited(accounts, inbox):
    # With an address from the start, a confirmation would wait, expire and be reported.
    paid, _, credited = accounts.bill(address=False), accounts.bill(), accounts.bill("Beta")
    accounts.call("PATCH", "/reminders", remind=True)
    morning(7)
    accounts.pay(paid)
    issue_credit_note(credited, CreditForm(reason="Wrong"), None)
    post()
    [letter] = inbox.letters
    assert "INV-00001" not in body_of(letter) and list(pdfs_in(letter)) == ["INV-00002.pdf"]
    assert accounts.letters(paid) == [] and accounts.letters(credited)[0][0] == "withdrawn"
    assert alerts() == []


def test_turning_reminders_on_leaves_old_invoices_alone_and_sends_nothing_that_day(accounts, inbox):
    accounts.bill()
    morning(50), post()
    assert accounts.call("PATCH", "/reminders", remind=True)["next"] == []
    morning(51), post()
    clock.set_to(at("08:00", DUE + timedelta(days=52)))
    back = {"remind_due_from": "2027-01-01"}
    [named] = accounts.call("POST", "/reminders/preview", **back)["next"]
    assert named["overdue"] == [{"currency": "HKD", "amount": "2000.00"}]
    accounts.call("PATCH", "/reminders", **back)
    morning(52), post()
    assert inbox.letters == []
    morning(53)
    accounts.call("PATCH", "/reminders", remind=False)
    post()
    assert inbox.letters == [], "Turning them off stops one that is waiting"
    accounts.call("PATCH", "/reminders", remind=True, **back)
    morning(54), post()
    assert inbox.subjects == ["Overdue reminder from Kai Fung"]


def test_no_reminder_follows_hard_on_the_invoice_or_asks_for_what_credit_covers(accounts):
    late, covered, spare = accounts.bill(), accounts.bill("Beta"), accounts.bill("Beta")
    accounts.pay(spare)
    issue_credit_note(spare, CreditForm(reason="Wrong"), None)
    accounts.call("PATCH", "/reminders", remind=True)
    clock.set_to(at("12:00", DUE + timedelta(days=6)))
    accounts.mail(late)
    morning(7)
    assert (len(accounts.letters(late)), accounts.letters(covered)) == (1, [])
    morning(13)
    assert len(accounts.letters(late)) == 2
