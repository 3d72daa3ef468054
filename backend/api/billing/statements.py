"""What subcontractors are owed. A subcontractor sees its own statement."""

from datetime import date
from decimal import Decimal

from flask import Response

from backend.api.billing.bill_views import PeriodSheetQuery, sheet
from backend.api.http.routing import route
from backend.api.http.views import Page, PageQuery, View, page_of_list
from backend.billing.forms import Period
from backend.billing.statements import (
    SettlementForm,
    Statement,
    settle_statement,
    statement_of,
    statements,
)
from backend.errors import NotFound
from backend.models.accounts import PLANNERS, Role, User
from scheduler_engine import Message

READERS = PLANNERS | {Role.SUBCONTRACTOR}
_SUMS = {
    "subcontractor": Message("Subcontractor"),
    "job_count": Message("Jobs"),
    "total": Message("Total"),
    "paid": Message("Paid"),
    "owed": Message("Owed"),
}
_JOBS = {
    "day": Message("Day"),
    "ref": Message("Order"),
    "pickup": Message("From"),
    "dropoff": Message("To"),
    "plate": Message("Plate"),
    "price": Message("Agreed price"),
    "paid_on": Message("Paid on"),
}


class StatementQuery(Period, PageQuery):
    pass


class StatementSummary(View):
    subcontractor_id: int
    subcontractor: str
    job_count: int
    total: Decimal
    paid: Decimal
    owed: Decimal


class StatementPage(Page[StatementSummary]):
    pass


class StatementLine(View):
    ref: str
    day: date
    pickup: str
    dropoff: str
    plate: str | None
    price: Decimal | None
    paid_on: date | None


class StatementView(StatementSummary):
    jobs: list[StatementLine]


@route("GET", "/statements", READERS)
def list_statements(query: StatementQuery, user: User) -> StatementPage:
    """List what each subcontractor is owed for a period"""
    own = user.subcontractor_id or 0 if user.role == Role.SUBCONTRACTOR else None
    items, cursor = page_of_list(statements(query, own), query)
    return StatementPage(items=[StatementSummary.model_validate(s) for s in items], next=cursor)


@route("GET", "/statements/download", PLANNERS)
def download_statements(query: PeriodSheetQuery) -> Response:
    """Download what each subcontractor is owed for a period"""
    name = f"statements-{query.first_day}-{query.last_day}"
    return sheet(name, _SUMS, statements(query), query.format)


@route("GET", "/statements/<int:subcontractor_id>", READERS)
def read_statement(subcontractor_id: int, query: Period, user: User) -> StatementView:
    """Read a subcontractor's statement for a period"""
    return StatementView.model_validate(_statement_for(user, subcontractor_id, query))


@route("GET", "/statements/<int:subcontractor_id>/download", READERS)
def download_statement(subcontractor_id: int, query: PeriodSheetQuery, user: User) -> Response:
    """Download a subcontractor's statement for a period"""
    jobs = _statement_for(user, subcontractor_id, query).jobs
    return sheet(f"statement-{query.first_day}-{query.last_day}", _JOBS, jobs, query.format)


@route("PUT", "/statements/<int:subcontractor_id>/payment", PLANNERS)
def settle(subcontractor_id: int, body: SettlementForm, user: User) -> StatementView:
    """Mark a subcontractor's jobs of a period paid, or unpaid"""
    settle_statement(subcontractor_id, body, user)
    return StatementView.model_validate(statement_of(subcontractor_id, body))


def _statement_for(user: User, subcontractor_id: int, period: Period) -> Statement:
    if user.role == Role.SUBCONTRACTOR and user.subcontractor_id != subcontractor_id:
        raise NotFound(Message("There is no such subcontractor."))
    return statement_of(subcontractor_id, period)
