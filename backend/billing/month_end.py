"""Invoicing every customer for a period at once."""

import logging
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from pydantic import ValidationInfo, field_validator

from backend.billing.doubts import summary
from backend.billing.forms import Period, Total
from backend.billing.invoices import MOST_JOBS, InvoiceForm, issue_day, issue_invoice, jobs_total
from backend.billing.rates import customer_numbered
from backend.billing.unbilled import BillableJob, unbilled_jobs
from backend.errors import Busy, Conflict, Refusal
from backend.forms import Date, FieldError, Id
from backend.models.accounts import User
from backend.models.invoices import Basis, Invoice
from backend.models.sales import Order
from scheduler_engine import Message

log = logging.getLogger(__name__)


class MonthEnd(Period):
    with_earlier: bool = True
    """Takes in the jobs that earlier periods left unbilled."""
    customer_id: Id | None = None


class MonthEndForm(MonthEnd):
    issued_on: Date | None = None
    expected_totals: list[Total] | None = None
    """Those that the preview gave for `customer_id`. If they have changed, it gets no invoice."""

    @field_validator("expected_totals")
    @classmethod
    def _of_one_customer(cls, totals: object, info: ValidationInfo) -> object:
        if totals is not None and not info.data.get("customer_id"):
            raise FieldError(Message("Name the customer too."))
        return totals


class Obstacle(StrEnum):
    NO_RATE_CARD = "no-rate-card"
    DOUBTS = "doubts"
    UNCONFIRMED_FEE = "unconfirmed-fee"


@dataclass(frozen=True)
class LeftOut:
    order_id: int
    ref: str
    day: date
    kind: Obstacle
    why: Message


@dataclass(frozen=True)
class Draft:
    """The jobs of one invoice."""

    jobs: list[BillableJob]

    @property
    def currency(self) -> str:
        return self.jobs[0].currency

    @property
    def total(self) -> Decimal:
        return jobs_total(self.jobs)


@dataclass
class Account:
    """What month end would do for one customer."""

    customer_id: int
    customer: str
    drafts: list[Draft] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    earlier: int = 0
    """Its jobs from before the period, whether or not they are taken in."""


@dataclass(frozen=True)
class Fault:
    customer_id: int
    customer: str
    why: Message


def plan_month_end(month: MonthEnd) -> list[Account]:
    wanted = [Order.day <= month.last_day]
    if month.customer_id:
        wanted.append(Order.customer_id == customer_numbered(month.customer_id).id)
    by_customer: dict[int, list[BillableJob]] = defaultdict(list)
    for job in unbilled_jobs(*wanted):
        by_customer[job.customer_id].append(job)
    accounts = (_account(jobs, month) for jobs in by_customer.values())
    return sorted(accounts, key=lambda account: account.customer.casefold())


def run_month_end(form: MonthEndForm, by: User | None) -> tuple[list[Invoice], list[Fault]]:
    """Each invoice is a transaction of its own, so a second run issues only what is missing."""
    issue_day(form.issued_on)
    issued, faults = [], []
    busy: Busy | None = None
    for account in plan_month_end(form):
        try:
            # One long wait is enough. The rest are named, to be tried again.
            if busy and account.drafts:
                raise busy
            totals = [draft.total for draft in account.drafts]
            if totals and form.expected_totals not in (None, totals):
                raise Conflict(
                    Message("The prices have changed. Check the new total and issue again.")
                )
            for draft in account.drafts:
                issued.append(issue_invoice(_invoice_form(draft, form), by))
        except Refusal as refusal:
            busy = refusal if isinstance(refusal, Busy) else busy
            why = next(iter(refusal.fields.values()), refusal.message)
            faults.append(Fault(account.customer_id, account.customer, why))
        except Exception:
            log.exception("Month end failed for customer %s", account.customer_id)
            why = Message("Something went wrong. Try this customer again.")
            faults.append(Fault(account.customer_id, account.customer, why))
    return issued, faults


def _account(jobs: list[BillableJob], month: MonthEnd) -> Account:
    account = Account(jobs[0].customer_id, jobs[0].customer)
    ready: dict[str, list[BillableJob]] = defaultdict(list)
    for job in sorted(jobs, key=lambda job: (job.day, job.order_id)):
        if job.day < month.first_day:
            account.earlier += 1
            if not month.with_earlier:
                continue
        if obstacle := _obstacle(job):
            account.left_out.append(LeftOut(job.order_id, job.ref, job.day, *obstacle))
        else:
            ready[job.currency].append(job)
    account.drafts = [
        Draft(same[first : first + MOST_JOBS])
        for same in ready.values()
        for first in range(0, len(same), MOST_JOBS)
    ]
    return account


def _obstacle(job: BillableJob) -> tuple[Obstacle, Message] | None:
    if job.ton_metres is None:
        return Obstacle.NO_RATE_CARD, Message("No rate card covers it.")
    if doubts := summary(job.doubts):
        return Obstacle.DOUBTS, doubts
    if job.basis == Basis.CANCELLED and job.needs_checking:
        return Obstacle.UNCONFIRMED_FEE, Message("Its cancellation fee is not confirmed.")
    return None


def _invoice_form(draft: Draft, form: MonthEndForm) -> InvoiceForm:
    return InvoiceForm(
        customer_id=draft.jobs[0].customer_id,
        first_day=min(form.first_day, draft.jobs[0].day),
        last_day=form.last_day,
        order_ids=[job.order_id for job in draft.jobs],
        expected_total=draft.total,
        checked_only=True,
        carry_payments=True,
        issued_on=form.issued_on,
    )
