"""The jobs that wait to be billed."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from flask import Response
from sqlalchemy import ColumnElement

from backend.api.billing.bill_views import BillQuery, ChargeView, SheetQuery, sheet
from backend.api.http.routing import route
from backend.api.http.views import PAGE_SIZE, LocalTime, Page, View
from backend.billing.charges import NOTHING, total_of
from backend.billing.corrections import CorrectionForm, correct_job
from backend.billing.invoices import InvoiceForm, jobs_to_invoice
from backend.billing.unbilled import BillableJob, unbilled_jobs
from backend.dispatching.tickets import ExtraKind
from backend.models.accounts import STAFF, User
from backend.models.invoices import Basis
from backend.models.sales import Order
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
}


class UnbilledQuery(BillQuery):
    waived: bool = False


class UnbilledSheetQuery(UnbilledQuery, SheetQuery):
    pass


class BilledExtraView(View):
    kind: ExtraKind
    note: str | None
    amount: Decimal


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


class ToBill(View):
    customers: list[CustomerToBill]
    complete: bool
    """False when too many jobs wait, and only the first were summed."""


class InvoicePreview(View):
    jobs: int
    net: Decimal
    total: Decimal


@route("GET", "/unbilled-jobs", STAFF)
def list_unbilled_jobs(query: UnbilledQuery) -> UnbilledPage:
    """List the finished and late-cancelled jobs that no invoice holds, with their prices"""
    after = Order.id > int(query.cursor or 0)
    jobs = unbilled_jobs(*_wanted(query), after, limit=PAGE_SIZE + 1, waived=query.waived)
    return UnbilledPage(
        items=[UnbilledJob.model_validate(job) for job in jobs[:PAGE_SIZE]],
        next=str(jobs[PAGE_SIZE - 1].order_id) if len(jobs) > PAGE_SIZE else None,
    )


@route("GET", "/unbilled-jobs/by-customer", STAFF)
def sum_unbilled_jobs(query: BillQuery) -> ToBill:
    """Sum the unbilled jobs of each customer"""
    jobs = unbilled_jobs(*_wanted(query), limit=_MOST_SUMMED + 1)
    by_customer: dict[int, list[BillableJob]] = defaultdict(list)
    for job in jobs[:_MOST_SUMMED]:
        by_customer[job.customer_id].append(job)
    customers = sorted(map(_summed, by_customer.values()), key=lambda row: row.customer.casefold())
    return ToBill(customers=customers, complete=len(jobs) <= _MOST_SUMMED)


@route("GET", "/unbilled-jobs/download", STAFF)
def download_unbilled_jobs(query: UnbilledSheetQuery) -> Response:
    """Download the unbilled jobs"""
    views = (
        UnbilledJob.model_validate(job).model_copy(update={"basis": _BASIS_NAMES[job.basis]})
        for job in unbilled_jobs(*_wanted(query), waived=query.waived)
    )
    return sheet("unbilled-jobs", _COLUMNS, views, query.format)


@route("PUT", "/unbilled-jobs/<int:order_id>", STAFF)
def correct_unbilled_job(order_id: int, body: CorrectionForm, user: User) -> UnbilledJob:
    """Correct the times and extras that a job is billed on, or waive its charge"""
    return UnbilledJob.model_validate(correct_job(order_id, body, user))


@route("POST", "/invoices/preview", STAFF)
def preview_invoice(body: InvoiceForm) -> InvoicePreview:
    """Work out an invoice's total without issuing it"""
    jobs = jobs_to_invoice(body)
    net = sum((job.net for job in jobs), NOTHING)
    return InvoicePreview(jobs=len(jobs), net=net, total=total_of(jobs))


def _wanted(query: BillQuery) -> list[ColumnElement[bool]]:
    of_customer = [Order.customer_id == query.customer_id] if query.customer_id else []
    return [query.covers(Order.day), *of_customer]


def _summed(jobs: list[BillableJob]) -> CustomerToBill:
    return CustomerToBill(
        customer_id=jobs[0].customer_id,
        customer=jobs[0].customer,
        jobs=len(jobs),
        to_check=sum(job.needs_checking for job in jobs),
        first_day=min(job.day for job in jobs),
        last_day=max(job.day for job in jobs),
        net=sum((job.net for job in jobs), NOTHING),
    )
