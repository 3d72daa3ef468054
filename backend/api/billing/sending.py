"""Mailing bills to customers, and the overdue reminder."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Said, View
from backend.billing import reminders, sending
from backend.billing.invoices import invoice_for
from backend.billing.ledger import account_holder
from backend.billing.letters import (
    LetterState,
    address_of,
    fault_of,
    language_for,
    letters,
    mail_is_set_up,
    state_of,
)
from backend.billing.pdf.wording import file_name
from backend.billing.reminders import ReminderSettings
from backend.billing.sending import (
    BatchForm,
    BatchItem,
    BatchMailForm,
    BatchState,
    InvoiceMailForm,
    StatementMailForm,
)
from backend.company import calendar
from backend.company.money import spelt
from backend.language import Language
from backend.models.accounts import PLANNERS, STAFF, User
from backend.models.base import db
from backend.models.sales import Customer
from backend.models.sending import BillLetter, LetterKind

_MOST_LETTERS = 20
_AS_USUAL = InvoiceMailForm()


class BillLetterView(View):
    id: int
    kind: LetterKind
    state: LetterState
    to: str
    at: LocalTime
    """When it went, or else when it was queued."""
    fault: Said | None
    tickets: bool


class BillMailView(View):
    mail_is_set_up: bool
    address: str | None
    language: Language
    letters: list[BillLetterView]
    """Newest first."""


class BillMailedView(View):
    queued: bool
    """False if the same letter is on its way, or went in the last ten minutes."""


class BatchItemView(View):
    id: int
    number: str
    file_name: str
    customer_id: int
    customer: str
    state: BatchState
    fault: Said | None


class BatchView(View):
    mail_is_set_up: bool
    items: list[BatchItemView]
    queued: int = 0


class OverdueSum(View):
    currency: str
    amount: Decimal


class ReminderView(View):
    customer_id: int
    customer: str
    address: str | None
    invoices: list[str]
    overdue: list[OverdueSum]


class RemindersView(View):
    settings: ReminderSettings
    mail_is_set_up: bool
    next_day: date
    next: list[ReminderView]
    """Who is reminded on that day, unless they pay first or have no address."""


@route("GET", "/invoices/<int:invoice_id>/mail", STAFF)
def read_invoice_mail(invoice_id: int, user: User) -> BillMailView:
    """Read when and to whom an invoice and its reminders were mailed"""
    invoice = invoice_for(user, invoice_id)
    customer = db.session.get_one(Customer, invoice.customer_id)
    return _mail_view(customer, sending.letters_about(invoice))


@route("POST", "/invoices/<int:invoice_id>/mail", STAFF, status=202)
def mail_invoice(invoice_id: int, user: User, body: InvoiceMailForm = _AS_USUAL) -> BillMailedView:
    """Mail an invoice or a credit note as a PDF"""
    return BillMailedView(queued=sending.mail_invoice(invoice_for(user, invoice_id), body, user))


@route("GET", "/accounts/<int:customer_id>/statement/mail", STAFF)
def read_statement_mail(customer_id: int, user: User) -> BillMailView:
    """Read when and to whom a customer's statements and reminders were mailed"""
    customer = account_holder(user, customer_id)
    own = letters(BillLetter.customer_id == customer.id, BillLetter.kind != LetterKind.INVOICE)
    return _mail_view(customer, db.session.scalars(own.limit(_MOST_LETTERS)))


@route("POST", "/accounts/<int:customer_id>/statement/mail", STAFF, status=202)
def mail_statement(customer_id: int, body: StatementMailForm, user: User) -> BillMailedView:
    """Mail a customer its statement as a PDF"""
    customer = account_holder(user, customer_id)
    return BillMailedView(queued=sending.mail_statement(customer, body, user))


@route("POST", "/invoices/batch/preview", STAFF)
def preview_batch(body: BatchForm) -> BatchView:
    """List a batch of invoices and credit notes, with whether each has been mailed"""
    return _batch_view(sending.batch_of(body))


@route("POST", "/invoices/batch/mail", STAFF, status=202)
def mail_batch(body: BatchMailForm, user: User) -> BatchView:
    """Mail those of a batch that have not been mailed"""
    queued = sending.mail_batch(body, user)
    return _batch_view(sending.batch_of(body), queued)


@route("GET", "/reminders", PLANNERS)
def read_reminders() -> RemindersView:
    """Read the overdue reminder's settings, and who is reminded next"""
    return _reminders_view(ReminderSettings.load(), reminders.next_run_day())


@route("POST", "/reminders/preview", PLANNERS)
def preview_reminders(body: ReminderSettings) -> RemindersView:
    """See who would be reminded tomorrow after this change"""
    return _reminders_view(reminders.settings_after(body), calendar.today() + calendar.ONE_DAY)


@route("PATCH", "/reminders", PLANNERS)
def change_reminders(body: ReminderSettings, user: User) -> RemindersView:
    """Change some of the overdue reminder's settings. No letter then goes before tomorrow."""
    reminders.change_reminders(body, user)
    return read_reminders()


def _mail_view(customer: Customer, found: Iterable[BillLetter]) -> BillMailView:
    return BillMailView(
        mail_is_set_up=mail_is_set_up(),
        address=address_of(customer),
        language=language_for(customer),
        letters=[_letter_view(letter) for letter in found],
    )


def _letter_view(letter: BillLetter) -> BillLetterView:
    message = letter.message
    fields = BillLetterView.fields_of(
        letter,
        state=state_of(message),
        to=message.mail_to,
        at=message.sent_at or message.created_at,
        fault=fault_of(message),
        tickets=letter.options.get("tickets", False),
    )
    return BillLetterView(**fields)


def _batch_view(items: list[BatchItem], queued: int = 0) -> BatchView:
    views = [
        BatchItemView(
            **BatchItemView.fields_of(
                item.invoice,
                file_name=file_name(item.invoice.number),
                customer=item.customer.name,
                state=item.state,
                fault=item.letter and fault_of(item.letter.message),
            )
        )
        for item in items
    ]
    return BatchView(mail_is_set_up=mail_is_set_up(), items=views, queued=queued)


def _reminders_view(settings: ReminderSettings, day: date) -> RemindersView:
    due = [
        ReminderView(
            customer_id=each.customer.id,
            customer=each.customer.name,
            address=address_of(each.customer),
            invoices=[invoice.number for invoice in each.invoices],
            overdue=[
                OverdueSum(currency=c, amount=spelt(owed, c)) for c, owed in each.owed.items()
            ],
        )
        for each in reminders.reminders_due(settings, day)
    ]
    return RemindersView(settings=settings, mail_is_set_up=mail_is_set_up(), next_day=day, next=due)
