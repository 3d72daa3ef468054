"""Writes a letter about bills, with its PDFs, at the moment that it leaves."""

from dataclasses import dataclass
from decimal import Decimal

from sqlalchemy import select

from backend.billing.forms import Period
from backend.billing.ledger import customer_statement
from backend.billing.letters import letters
from backend.billing.pdf.document import Document
from backend.billing.pdf.drawing import draw
from backend.billing.pdf.invoice import invoice_document
from backend.billing.pdf.statement import CREDIT, days_covered, statement_document
from backend.billing.pdf.wording import Words
from backend.billing.reminders import ReminderSettings, overdue
from backend.billing.settings import BillingSettings
from backend.company import calendar
from backend.company.money import amount_text
from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.models.accounts import User
from backend.models.base import db
from backend.models.invoices import Invoice
from backend.models.sales import Customer
from backend.models.sending import BillLetter, LetterKind
from backend.notifications.drafts import Draft
from scheduler_engine import Message

MOST_ATTACHED = 10
Paragraph = list[Message | str | None]


@dataclass(frozen=True)
class _Text:
    subject: Message
    paragraphs: list[Paragraph]
    documents: list[Document]
    path: str = "/bills"


def write_letter(message_id: int) -> Draft | None:
    letter = db.session.scalars(letters(BillLetter.message_id == message_id)).one()
    say = Words(letter.message.payload["lang"])
    writers = {
        LetterKind.INVOICE: _invoice,
        LetterKind.STATEMENT: _statement,
        LetterKind.REMINDER: _reminder,
    }
    if (text := writers[letter.kind](letter, say)) is None:
        return None
    company = CompanySettings.load()
    paragraphs: list[Paragraph] = [*text.paragraphs, [company.name, company.phone]]
    parts = ("\n".join(say(line) for line in lines if line) for lines in paragraphs)
    subject = Message("{what} from {company}", what=text.subject, company=company.name)
    has_account = select(User.id).where(User.customer_id == letter.customer_id, User.active)
    path = text.path if db.session.scalar(has_account) else ""
    pdfs = [(document.file_name, draw(document)) for document in text.documents]
    return Draft(say(subject), "\n\n".join(filter(None, parts)), path, pdfs)


def _invoice(letter: BillLetter, say: Words) -> _Text:
    [invoice] = letter.invoices
    number, currency = invoice.number, invoice.currency
    facts: Paragraph = [_labelled(Message("Total"), _money(invoice.total, currency))]
    if invoice.corrects:
        subject = Message("Credit note {number}", number=number)
        facts.append(_labelled(Message("Corrects invoice"), invoice.corrects.number))
    else:
        subject = Message("Invoice {number}", number=number)
        if invoice.balance != invoice.total:
            facts.append(
                _labelled(
                    Message("Still to pay"), _money(max(invoice.balance, Decimal(0)), currency)
                )
            )
        if invoice.balance > 0 and invoice.due_on:
            facts.append(Message("Due {day}", day=say.day(invoice.due_on)))
    return _Text(
        subject,
        [
            [_greeting(invoice.buyer["name"])],
            [Message("{what} is attached.", what=subject)],
            facts,
            _part_settled([invoice]),
            _how_to_pay([invoice]) if invoice.balance > 0 else [],
        ],
        [invoice_document(invoice, say.language, letter.options["tickets"])],
        f"/bills/invoices/{invoice.id}",
    )


def _statement(letter: BillLetter, say: Words) -> _Text:
    customer, period = db.session.get_one(Customer, letter.customer_id), Period(**letter.options)
    statement = customer_statement(customer, period)
    days = say.period(*days_covered(statement))
    return _Text(
        Message("Statement of account"),
        [
            [_greeting(customer.name)],
            [Message("Your statement for {period} is attached.", period=days)],
            [
                _labelled(
                    CREDIT if account.closing < 0 else Message("Balance"),
                    _money(abs(account.closing), account.currency),
                )
                for account in statement.accounts
            ],
        ],
        [statement_document(statement, say.language)],
    )


def _reminder(letter: BillLetter, say: Words) -> _Text | None:
    named = Invoice.id.in_([invoice.id for invoice in letter.invoices])
    if not (still := overdue(ReminderSettings.load(), calendar.today(), named)):
        return None
    [reminder] = still
    if len(reminder.invoices) < len(letter.invoices):
        with transaction():
            letter.invoices = reminder.invoices
    listed: Paragraph = [
        Message(
            "{number}, due {day}: {amount}",
            number=invoice.number,
            day=invoice.due_on and say.day(invoice.due_on),
            amount=_money(invoice.balance, invoice.currency),
        )
        for invoice in reminder.invoices
    ]
    attached = reminder.invoices[:MOST_ATTACHED]
    sums: Paragraph = []
    for currency, owed in reminder.owed.items():
        sums.append(_labelled(Message("Overdue"), _money(owed, currency)))
        if credit := reminder.credit.get(currency):
            sums.append(_labelled(CREDIT, _money(credit, currency)))
    return _Text(
        Message("Overdue reminder"),
        [
            [_greeting(reminder.customer.name)],
            [Message("Our records show that the following is overdue.")],
            listed,
            sums,
            _part_settled(attached),
            _how_to_pay(attached),
            [Message("If you have just paid, thank you, and please ignore this letter.")],
        ],
        [invoice_document(invoice, say.language) for invoice in attached],
    )


def _greeting(name: str) -> Message:
    return Message("Dear {name},", name=name)


def _labelled(label: Message, value: str) -> Message:
    return Message("{label}: {value}", label=label, value=value)


def _money(amount: Decimal, currency: str) -> str:
    return f"{currency} {amount_text(amount, currency)}"


def _part_settled(attached: list[Invoice]) -> Paragraph:
    numbers = [
        each.number for each in attached if not each.corrects_id and each.balance != each.total
    ]
    text = Message(
        "Payments or credit have been set against {numbers}, so the total on the PDF is not what "
        "is left to pay. The amount left to pay is given above.",
        numbers=", ".join(numbers),
    )
    return [text] if numbers else []


def _how_to_pay(attached: list[Invoice]) -> Paragraph:
    """Today's details. A PDF keeps those of its day of issue, whose account may be closed."""
    details = BillingSettings.load().payment_details
    lines: Paragraph = [Message("How to pay"), details] if details else []
    numbers = ", ".join(
        each.number
        for each in attached
        if each.payment_details and each.payment_details.split() != (details or "").split()
    )
    if not numbers:
        return lines
    if details:
        change = Message(
            "Our payment details have changed since we issued {numbers}. Please use those above, "
            "not those on the PDF.",
            numbers=numbers,
        )
    else:
        change = Message(
            "Our payment details have changed since we issued {numbers}. Please ask us how to "
            "pay, and do not use those on the PDF.",
            numbers=numbers,
        )
    return [*lines, change]
