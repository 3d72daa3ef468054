"""The jobs that wait to be billed."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from types import SimpleNamespace

from flask import Response
from pydantic import Field

from backend.api.billing.bill_views import BilledExtraView, BillQuery, ChargeView, SheetQuery, sheet
from backend.api.dispatching.tickets import SignedView
from backend.api.http.routing import route
from backend.api.http.views import PAGE_SIZE, LocalTime, Page, Said, View
from backend.billing.charges import NOTHING
from backend.billing.corrections import CorrectionForm, correct_job
from backend.billing.doubts import DoubtKind, summary
from backend.billing.invoices import InvoiceForm, jobs_to_invoice, jobs_total
from backend.billing.unbilled import BillableJob, unbilled_jobs
from backend.company.money import spelt
from backend.models.accounts import STAFF, User
from backend.models.invoices import Basis
from backend.models.sales import Order
from backend.sales.bill_details import BillDetailsForm, set_bill_details
from backend.sales.orders import order_for
from scheduler_engine import Message

_MOST_SUMMED = 10_000
_BASIS_NAMES = {
    Basis.TICKET: Message("Ticket times"),
    Basis.CORRECTED: Message("Corrected times"),
    Basis.NO_TICKET: Message("Booked times: no ticket"),
    Basis.DOUBTFUL: Message("Booked times: doubtful ticket"),
    Basis.RELIEVED: Message("Booked times: lorry replaced"),
    Basis.STOPPED: Message("Booked hours at most: work stopped"),
    Basis.CANCELLED: Message("Late cancellation"),
    Basis.SIGNED: Message("Signed times"),
    Basis.BOOKED_START: Message("From the booked start"),
    Basis.UNTIL_NEXT: Message("Until the next job began"),
}
_COLUMNS = {
    "customer": Message("Customer"),
    "ref": Message("Order"),
    "start": Message("Start"),
    "end": Message("End"),
    "basis": Message("Billed on"),
    "ton_metres": Message("Class (t·m)"),
    "net": Message("Before tax"),
    "tax_percent": Message("Tax (%)"),
    "changed_after_signing": Message("Changed after signing"),
    "doubts": Message("To check"),
    "customer_ref": Message("Customer's order number"),
    "booked_start": Message("Booked start"),
    "booked_end": Message("Booked end"),
    "is_signed": Message("Signed"),
    "currency": Message("Currency"),
}


class UnbilledQuery(BillQuery):
    waived: bool = False


class UnbilledSheetQuery(UnbilledQuery, SheetQuery):
    pass


class DoubtOnBill(View):
    kind: DoubtKind
    what: Said
    advice: Said
    order_id: int | None
    """The other job of an overlap."""


class UnbilledJob(View):
    order_id: int
    ref: str
    day: date
    customer_id: int
    customer: str
    nature: str | None
    pickup: str
    dropoff: str
    lift_only: bool = False
    moment: float
    booked_start: LocalTime
    booked_end: LocalTime
    on_site_at: LocalTime | None
    done_at: LocalTime | None
    start: LocalTime
    end: LocalTime
    basis: Basis
    extras: list[BilledExtraView]
    corrected: bool
    waived: bool
    needs_checking: bool
    worked_anyway: bool = False
    ton_metres: float | None
    charges: list[ChargeView]
    net: Decimal
    tax_percent: float
    doubts: list[DoubtOnBill] = Field(default_factory=list)
    """Until an adjustment answers them, its times and extras are only proposed."""
    ticket_start: LocalTime | None = None
    """From when the ticket would be charged."""
    ticket_extras: list[BilledExtraView] = Field(default_factory=list)
    ticket_net: Decimal | None = None
    """With doubts: what the ticket would bill as it stands."""
    on_site_tapped_at: LocalTime | None = None
    done_tapped_at: LocalTime | None = None
    """Each is set if the holder gave that time afterwards, when the app asked."""
    changed_after_signing: bool = False
    signed: SignedView | None = None
    """What was signed for, if the ticket was changed after that."""
    agreed_price: Decimal | None = None
    customer_ref: str | None = None
    hire_id: int | None = None
    currency: str = ""
    waiting_minutes: int = 0
    is_signed: bool = False
    differs_from_booking: bool = False
    """By over an hour, in its start or its length."""
    overlaps: bool = False


class UnbilledPage(Page[UnbilledJob]):
    pass


class CustomerToBill(View):
    customer_id: int
    customer: str
    jobs: int
    to_check: int
    first_day: date
    last_day: date
    net: Decimal
    currency: str = ""
    """A customer has a row for each currency that its jobs were booked in."""


class ToBill(View):
    customers: list[CustomerToBill]
    complete: bool
    """False when too many jobs wait, and only the first were summed."""


class InvoicePreview(View):
    jobs: int
    net: Decimal
    total: Decimal
    unchecked: list[str] = Field(default_factory=list)
    """The refs of its jobs that have doubts."""
    currency: str = ""


@route("GET", "/unbilled-jobs", STAFF)
def list_unbilled_jobs(query: UnbilledQuery) -> UnbilledPage:
    """List the finished and late-cancelled jobs that no invoice holds, with their prices"""
    after = Order.id > int(query.cursor or 0)
    jobs = unbilled_jobs(*query.of_orders(), after, limit=PAGE_SIZE + 1, waived=query.waived)
    return UnbilledPage(
        items=[_view(job) for job in jobs[:PAGE_SIZE]],
        next=str(jobs[PAGE_SIZE - 1].order_id) if len(jobs) > PAGE_SIZE else None,
    )


@route("GET", "/unbilled-jobs/by-customer", STAFF)
def sum_unbilled_jobs(query: BillQuery) -> ToBill:
    """Sum the unbilled jobs of each customer"""
    jobs = unbilled_jobs(*query.of_orders(), limit=_MOST_SUMMED + 1)
    by_customer: dict[tuple[int, str], list[BillableJob]] = defaultdict(list)
    for job in jobs[:_MOST_SUMMED]:
        by_customer[job.customer_id, job.currency].append(job)
    customers = sorted(map(_summed, by_customer.values()), key=lambda row: row.customer.casefold())
    return ToBill(customers=customers, complete=len(jobs) <= _MOST_SUMMED)


@route("GET", "/unbilled-jobs/download", STAFF)
def download_unbilled_jobs(query: UnbilledSheetQuery) -> Response:
    """Download the unbilled jobs"""
    rows = (
        SimpleNamespace(
            **dict(_view(job)) | {"basis": _BASIS_NAMES[job.basis], "doubts": summary(job.doubts)}
        )
        for job in unbilled_jobs(*query.of_orders(), waived=query.waived)
    )
    return sheet("unbilled-jobs", _COLUMNS, rows, query.format)


@route("PUT", "/unbilled-jobs/<int:order_id>", STAFF)
def correct_unbilled_job(order_id: int, body: CorrectionForm, user: User) -> UnbilledJob:
    """Correct the times and extras that a job is billed on, or waive its charge"""
    return _view(correct_job(order_id, body, user))


@route("PATCH", "/unbilled-jobs/<int:order_id>/order", STAFF)
def change_unbilled_order(order_id: int, body: BillDetailsForm, user: User) -> UnbilledJob:
    """Give a job that waits to be billed its customer's order number, or an agreed price"""
    return _view(set_bill_details(order_for(user, order_id), body, user))


@route("POST", "/invoices/preview", STAFF)
def preview_invoice(body: InvoiceForm) -> InvoicePreview:
    """Work out an invoice's total without issuing it"""
    jobs = jobs_to_invoice(body)
    net = sum((job.net for job in jobs), NOTHING)
    unchecked = [job.ref for job in jobs if job.doubts]
    currency = jobs[0].currency
    total = jobs_total(jobs)
    return InvoicePreview(
        jobs=len(jobs),
        net=spelt(net, currency),
        total=total,
        unchecked=unchecked,
        currency=currency,
    )


def _view(job: BillableJob) -> UnbilledJob:
    ticket = job.ticket
    signed = ticket.signed if ticket.changed_after_signing else None
    fields = UnbilledJob.fields_of(job, ticket, ticket_extras=ticket.extras, signed=signed)
    return UnbilledJob(**fields)


def _summed(jobs: list[BillableJob]) -> CustomerToBill:
    return CustomerToBill(
        customer_id=jobs[0].customer_id,
        customer=jobs[0].customer,
        currency=jobs[0].currency,
        jobs=len(jobs),
        to_check=sum(job.needs_checking for job in jobs),
        first_day=min(job.day for job in jobs),
        last_day=max(job.day for job in jobs),
        net=sum((job.net for job in jobs), NOTHING),
    )
