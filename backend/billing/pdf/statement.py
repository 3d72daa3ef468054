"""What a customer's statement says."""

from datetime import date
from decimal import Decimal

from backend.billing.ageing import HEADINGS
from backend.billing.ledger import Account, CustomerStatement
from backend.billing.pdf.document import Column, Document, Group, Pair, Table
from backend.billing.pdf.wording import Words, dotted, file_name, party
from backend.billing.settings import BillingSettings
from backend.company import calendar
from backend.company.money import amount_text
from backend.company.settings import CompanySettings
from backend.language import Language
from scheduler_engine import Message

CREDIT = Message("Credit on your account")
_EARLIEST = date(2000, 1, 1)


def statement_document(statement: CustomerStatement, language: Language) -> Document:
    say, customer, terms = Words(language), statement.customer, BillingSettings.load()
    title, today = say(Message("Statement of account")), calendar.today()
    owing = [account for account in statement.accounts if account.closing > 0]
    to_pay = say.pairs([(Message("How to pay"), terms.payment_details)])
    facts = [
        (Message("Date"), say.day(today)),
        (Message("Period"), say.period(*days_covered(statement))),
    ]
    return Document(
        title=title,
        number="",
        file_name=file_name(f"{title} {days_covered(statement)[1]} {customer.name}"),
        language=language,
        dated=today,
        seller=party(CompanySettings.load().model_dump() | {"registration": terms.registration}),
        buyer=party({"name": customer.name, "address": customer.address}),
        facts=say.pairs(facts),
        tables=[
            _table(account, to_pay if owing and account is owing[-1] else [], say)
            for account in statement.accounts
        ],
        labels=say.labels(Message("Customer")),
    )


def days_covered(statement: CustomerStatement) -> tuple[date, date]:
    """All time is said as from the first entry until today."""
    first, last, today = statement.first_day, statement.last_day, calendar.today()
    days = [entry.day for account in statement.accounts for entry in account.entries]
    last = min(last, max(first, today, *days))
    return (min(days, default=last) if first == _EARLIEST else first), last


def _table(account: Account, remarks: list[Pair], say: Words) -> Table:
    currency = account.currency

    def figure(amount: Decimal) -> str:
        return amount_text(amount, currency)

    rows = [["", say(Message("Opening balance")), "", figure(account.opening)]]
    for entry in account.entries:
        due = say(Message("Due {day}", day=say.day(entry.due_on))) if entry.due_on else None
        said = dotted(say(entry.description), entry.reference, due)
        rows.append([say.day(entry.day), said, figure(entry.amount), figure(entry.balance)])
    bands = {name: getattr(account.ageing, name) for name in HEADINGS if name != "balance"}
    if not any(amount for name, amount in bands.items() if name != "credit"):
        # The last line says it.
        bands = {}
    totals = [(_band(name), figure(amount)) for name, amount in bands.items() if amount]
    last = CREDIT if account.closing < 0 else Message("Closing balance")
    totals.append((last, f"{currency} {figure(abs(account.closing))}"))
    return Table(
        columns=[
            Column(say(Message("Date")), 37),
            Column(say(Message("Description"))),
            Column(say(Message("Amount ({currency})", currency=currency)), 28, figures=True),
            Column(say(Message("Balance")), 28, figures=True),
        ],
        groups=[Group([row]) for row in rows],
        totals=say.pairs(totals),
        remarks=remarks,
    )


def _band(name: str) -> Message:
    if name == "credit":
        return Message("Less credit")
    if name == "not_due":
        return HEADINGS[name]
    return Message("Overdue: {days}", days=HEADINGS[name])
