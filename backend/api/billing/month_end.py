"""Month end: an invoice for every customer."""

from datetime import date
from decimal import Decimal

from backend.api.billing.invoices import InCurrency, InvoiceLink
from backend.api.http.routing import route
from backend.api.http.views import Said, View
from backend.billing import month_end
from backend.billing.month_end import Account, Draft, MonthEnd, MonthEndForm, Obstacle
from backend.models.accounts import STAFF, User


class MonthEndDraft(View):
    currency: str
    jobs: int
    earlier: int
    not_on_ticket: int
    """Those of its jobs that are billed on other times than a ticket's, such as the booked ones."""
    total: Decimal


class MonthEndLeftOut(View):
    order_id: int
    ref: str
    day: date
    kind: Obstacle
    why: Said


class MonthEndCustomer(View):
    customer_id: int
    customer: str
    invoices: list[MonthEndDraft]
    left_out: list[MonthEndLeftOut]
    earlier: int
    """Its unbilled jobs from before the period, whether or not they are taken in."""


class MonthEndPreview(View):
    customers: list[MonthEndCustomer]


class MonthEndFault(View):
    customer_id: int
    customer: str
    why: Said


class MonthEndInvoice(InCurrency, InvoiceLink):
    customer_id: int


class MonthEndResult(View):
    invoices: list[MonthEndInvoice]
    faults: list[MonthEndFault]


@route("GET", "/invoices/month-end", STAFF)
def preview_month_end(query: MonthEnd) -> MonthEndPreview:
    """See what each customer would be invoiced for a period, and what would be left out"""
    accounts = month_end.plan_month_end(query)
    return MonthEndPreview(customers=[_customer(row, query) for row in accounts])


@route("POST", "/invoices/month-end", STAFF)
def run_month_end(body: MonthEndForm, user: User) -> MonthEndResult:
    """Invoice every customer for a period. Sending it again issues only what is missing."""
    invoices, faults = month_end.run_month_end(body, user)
    return MonthEndResult.model_validate({"invoices": invoices, "faults": faults})


def _customer(account: Account, month: MonthEnd) -> MonthEndCustomer:
    invoices = [_draft(draft, month) for draft in account.drafts]
    return MonthEndCustomer(**MonthEndCustomer.fields_of(account, invoices=invoices))


def _draft(draft: Draft, month: MonthEnd) -> MonthEndDraft:
    return MonthEndDraft(
        currency=draft.currency,
        jobs=len(draft.jobs),
        earlier=sum(job.day < month.first_day for job in draft.jobs),
        not_on_ticket=sum(job.needs_checking for job in draft.jobs),
        total=draft.total,
    )
