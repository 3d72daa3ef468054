"""Invoices and credit notes. A customer sees its own."""

from datetime import date, datetime
from decimal import Decimal
from types import SimpleNamespace
from typing import Annotated, Self

from flask import Response
from pydantic import BeforeValidator, model_validator
from sqlalchemy import Select, func, select

from backend.api.billing.bill_views import BilledExtraView, BillQuery, ChargeView, SheetQuery, sheet
from backend.api.http.caller import language
from backend.api.http.routing import route
from backend.api.http.views import Page, View, page_of_rows
from backend.billing import invoices
from backend.billing.invoices import CreditForm, InvoiceForm, PaymentForm, invoice_for
from backend.billing.numbering import next_place
from backend.billing.settings import BillingSettings
from backend.billing.states import BALANCE, InvoiceState, in_state, state_of
from backend.company import calendar
from backend.company.money import spelt
from backend.forms import Id
from backend.models.accounts import STAFF, Role, User
from backend.models.base import db
from backend.models.invoices import Basis, Invoice, InvoicedJob, InvoiceKind
from scheduler_engine import Message

READERS = STAFF | {Role.CUSTOMER}
_COLUMNS = {
    "number": Message("Number"),
    "customer": Message("Customer"),
    "issued_on": Message("Issued"),
    "due_on": Message("Due"),
    "currency": Message("Currency"),
    "net": Message("Before tax"),
    "tax": Message("Tax"),
    "total": Message("Total"),
    "credited": Message("Credited"),
    "paid": Message("Paid"),
    "paid_on": Message("Paid on"),
    "balance": Message("Balance"),
}

_LINE_COLUMNS = {
    "ref": Message("Order"),
    "start": Message("Start"),
    "end": Message("End"),
    "route": Message("Route"),
    "description": Message("Description"),
    "minutes": Message("Minutes"),
    "hourly_rate": Message("Hourly rate"),
    "amount": Message("Before tax"),
    "tax_percent": Message("Tax (%)"),
    "changed_after_signing": Message("Changed after signing"),
    "customer_ref": Message("Customer's order number"),
    "site": Message("Site"),
    "plate": Message("Plate"),
    "signer": Message("Name on ticket"),
}


class InvoiceQuery(BillQuery):
    state: InvoiceState | None = None
    order_id: Id | None = None


class InvoiceSheetQuery(InvoiceQuery, SheetQuery):
    pass


class InCurrency(View):
    currency: str

    @model_validator(mode="after")
    def _with_its_decimals(self) -> Self:
        _respell(self, self.currency)
        return self


class InvoiceLink(View):
    id: int
    number: str
    issued_on: date
    total: Decimal


class InvoiceSummary(InCurrency, InvoiceLink):
    kind: InvoiceKind
    state: InvoiceState
    customer_id: int
    customer: str
    due_on: date | None
    first_day: date
    last_day: date
    net: Decimal
    tax: Decimal
    credited: Decimal
    paid: Decimal
    paid_on: date | None
    balance: Decimal


class Outstanding(InCurrency):
    unpaid: Decimal
    overdue: Decimal


class InvoicePage(Page[InvoiceSummary]):
    outstanding: list[Outstanding]


class InvoiceParty(View):
    name: str
    address: str | None = None
    phone: str | None = None
    registration: str | None = None


class InvoiceTax(View):
    percent: float
    net: Decimal
    amount: Decimal


class InvoicedSeal(View):
    on_site_at: datetime | None
    done_at: datetime | None
    extras: list[BilledExtraView]


class InvoicedJobView(View):
    order_id: int
    standing: bool
    ref: str
    nature: str | None
    route: Annotated[str, BeforeValidator(lambda routes: routes[language()])]
    start: datetime
    end: datetime
    basis: Basis
    lines: list[ChargeView]
    net: Decimal
    tax_percent: float
    changed_after_signing: bool = False
    signed: InvoicedSeal | None = None
    """What was signed for, if the ticket was changed after that."""
    customer_ref: str | None = None
    site: str | None = None
    plate: str | None = None
    signer: str | None = None
    has_signature: bool = False


class InvoiceView(InvoiceSummary):
    seller: InvoiceParty
    buyer: InvoiceParty
    jobs: list[InvoicedJobView]
    taxes: list[InvoiceTax]
    tax_name: str | None
    note: str | None
    payment_details: str | None
    payment_reference: str | None
    corrects: InvoiceLink | None
    credit_notes: list[InvoiceLink]


class NextNumbers(View):
    invoice: str
    credit_note: str


@route("GET", "/invoices", READERS)
def list_invoices(query: InvoiceQuery, user: User) -> InvoicePage:
    """List invoices and credit notes by their day of issue, newest first"""
    found, cursor = page_of_rows(_wanted(query, user), Invoice, query, newest_first=True)
    owed = _visible(query, user).with_only_columns(
        Invoice.currency,
        func.sum(BALANCE).label("unpaid"),
        func.coalesce(func.sum(BALANCE).filter(in_state("overdue")), 0).label("overdue"),
    )
    sums = db.session.execute(owed.where(in_state("unpaid")).group_by(Invoice.currency))
    return InvoicePage(
        items=[_summary(invoice) for invoice in found],
        next=cursor,
        outstanding=[Outstanding.model_validate(row) for row in sums],
    )


@route("GET", "/invoices/download", READERS)
def download_invoices(query: InvoiceSheetQuery, user: User) -> Response:
    """Download the list of invoices and credit notes"""
    found = db.session.scalars(_wanted(query, user).order_by(Invoice.id))
    return sheet("invoices", _COLUMNS, map(_summary, found), query.format)


@route("GET", "/invoices/next-numbers", STAFF)
def read_next_numbers() -> NextNumbers:
    """Read the numbers that an invoice and a credit note of today would take"""
    today, terms = calendar.today(), BillingSettings.load()
    return NextNumbers(
        invoice=next_place(InvoiceKind.INVOICE, today, terms).number,
        credit_note=next_place(InvoiceKind.CREDIT_NOTE, today, terms).number,
    )


@route("POST", "/invoices", STAFF, status=201)
def issue_invoice(body: InvoiceForm, user: User) -> InvoiceView:
    """Issue an invoice for a customer's unbilled jobs of a period"""
    return _view(invoices.issue_invoice(body, user))


@route("GET", "/invoices/<int:invoice_id>", READERS)
def read_invoice(invoice_id: int, user: User) -> InvoiceView:
    """Read an invoice or a credit note"""
    return _view(invoice_for(user, invoice_id))


@route("GET", "/invoices/<int:invoice_id>/download", READERS)
def download_invoice(invoice_id: int, query: SheetQuery, user: User) -> Response:
    """Download the lines of an invoice or a credit note"""
    invoice = _view(invoice_for(user, invoice_id))
    lines = (
        SimpleNamespace(**dict(job) | _wall_times(job), **dict(line))
        for job in invoice.jobs
        for line in job.lines
    )
    return sheet(invoice.number.replace("/", "-"), _LINE_COLUMNS, lines, query.format)


@route("POST", "/invoices/<int:invoice_id>/credit-notes", STAFF, status=201)
def issue_credit_note(invoice_id: int, body: CreditForm, user: User) -> InvoiceView:
    """Credit some or all of an invoice's jobs"""
    return _view(invoices.issue_credit_note(invoice_for(user, invoice_id), body, user))


@route("PUT", "/invoices/<int:invoice_id>/payment", STAFF)
def mark_paid(invoice_id: int, body: PaymentForm, user: User) -> InvoiceView:
    """Mark an invoice's balance paid, or refunded where it is negative"""
    return _view(invoices.mark_paid(invoice_for(user, invoice_id), body, user))


@route("DELETE", "/invoices/<int:invoice_id>/payment", STAFF)
def mark_unpaid(invoice_id: int, user: User) -> InvoiceView:
    """Take back a payment that was marked by mistake"""
    return _view(invoices.mark_unpaid(invoice_for(user, invoice_id), user))


def _visible(query: InvoiceQuery, user: User) -> Select[Invoice]:
    visible = select(Invoice)
    if user.role == Role.CUSTOMER:
        visible = visible.where(Invoice.customer_id == user.customer_id)
    if query.customer_id:
        visible = visible.where(Invoice.customer_id == query.customer_id)
    return visible


def _wanted(query: InvoiceQuery, user: User) -> Select[Invoice]:
    wanted = _visible(query, user).where(query.covers(Invoice.issued_on))
    if query.order_id:
        wanted = wanted.where(Invoice.jobs.any(InvoicedJob.order_id == query.order_id))
    return wanted.where(in_state(query.state)) if query.state else wanted


def _respell(view: View, currency: str) -> None:
    """Every decimal in it is an amount of money."""
    for name, value in view:
        if isinstance(value, Decimal):
            setattr(view, name, spelt(value, currency))
        for part in value if isinstance(value, list) else [value]:
            if isinstance(part, View):
                _respell(part, currency)


def _wall_times(job: InvoicedJobView) -> dict[str, datetime]:
    """As the invoice gives them, whatever the company's time zone is now."""
    return {"start": job.start.replace(tzinfo=None), "end": job.end.replace(tzinfo=None)}


def _derived(invoice: Invoice) -> dict[str, object]:
    tax = invoice.total - invoice.net
    return {"state": state_of(invoice), "customer": invoice.buyer["name"], "tax": tax}


def _summary(invoice: Invoice) -> InvoiceSummary:
    return InvoiceSummary(**InvoiceSummary.fields_of(invoice, **_derived(invoice)))


def _view(invoice: Invoice) -> InvoiceView:
    return InvoiceView(**InvoiceView.fields_of(invoice, **_derived(invoice)))
