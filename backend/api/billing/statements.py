"""What subcontractors are owed. A subcontractor sees its own statement."""

from datetime import date
from decimal import Decimal

from flask import Response
from pydantic import ConfigDict

from backend.api.billing.bill_views import BilledExtraView, PeriodSheetQuery, SheetQuery, sheet
from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Page, PageQuery, View, page_of_list
from backend.billing.charges import NOTHING
from backend.billing.forms import Period
from backend.billing.hire_extras import (
    ExtrasAnswer,
    ExtrasState,
    FinishedHire,
    answer_extras,
    hired_job,
    open_extras,
)
from backend.billing.statements import (
    SettlementForm,
    Statement,
    StatementPeriod,
    settle_statement,
    statement_of,
    statements,
)
from backend.company.money import spelt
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
    "approved": Message("Approved extras"),
    "currency": Message("Currency"),
}
_JOBS = {
    "day": Message("Day"),
    "ref": Message("Order"),
    "pickup": Message("From"),
    "dropoff": Message("To"),
    "plate": Message("Plate"),
    "price": Message("Agreed price"),
    "paid_on": Message("Paid on"),
    "approved": Message("Approved extras"),
    "owed": Message("Owed"),
    "currency": Message("Currency"),
}


class StatementQuery(Period, PageQuery):
    pass


class StatementSheetQuery(StatementPeriod, SheetQuery):
    pass


class _AllSent(View):
    """Its newer fields have defaults only because released programs build it without them."""

    model_config = ConfigDict(
        json_schema_extra=lambda schema: schema.update(required=list(schema["properties"]))
    )


class StatementSummary(_AllSent):
    subcontractor_id: int
    subcontractor: str
    job_count: int
    total: Decimal
    paid: Decimal
    owed: Decimal
    approved: Decimal = NOTHING
    """The part of the total that is extras and overtime."""
    currency: str = ""


class StatementPage(Page[StatementSummary]):
    pass


class HireExtrasView(View):
    state: ExtrasState
    items: list[BilledExtraView]
    overtime_minutes: int
    ticket_in_doubt: bool
    overtime: Decimal
    proposed: Decimal
    """The items and the overtime."""
    answered_before: bool
    """It waits again, because the ticket has changed."""
    note: str | None
    start: LocalTime
    end: LocalTime
    """These two are the booked times."""
    on_site_at: LocalTime | None
    done_at: LocalTime | None


class StatementLine(_AllSent):
    ref: str
    day: date
    pickup: str
    dropoff: str
    plate: str | None
    price: Decimal | None
    paid_on: date | None
    """When the agreed price was paid. Extras that were approved later may still be owed."""
    assignment_id: int = 0
    subcontractor_id: int = 0
    subcontractor: str = ""
    currency: str = ""
    approved: Decimal = NOTHING
    owed: Decimal = NOTHING
    extras: HireExtrasView | None = None


class StatementLinePage(Page[StatementLine]):
    pass


class StatementView(StatementSummary):
    jobs: list[StatementLine]
    other_currencies: tuple[str, ...] = ()


@route("GET", "/statements", READERS)
def list_statements(query: StatementQuery, user: User) -> StatementPage:
    """List what each subcontractor is owed for a period, in each currency"""
    items, cursor = page_of_list(statements(query, _own(user)), query)
    return StatementPage(items=list(map(_summary, items)), next=cursor)


@route("GET", "/statements/download", PLANNERS)
def download_statements(query: PeriodSheetQuery) -> Response:
    """Download what each subcontractor is owed for a period"""
    name = f"statements-{query.first_day}-{query.last_day}"
    return sheet(name, _SUMS, map(_summary, statements(query)), query.format)


@route("GET", "/statements/<int:subcontractor_id>", READERS)
def read_statement(subcontractor_id: int, query: StatementPeriod, user: User) -> StatementView:
    """Read a subcontractor's statement for a period"""
    return _view(_statement_for(user, subcontractor_id, query))


@route("GET", "/statements/<int:subcontractor_id>/download", READERS)
def download_statement(subcontractor_id: int, query: StatementSheetQuery, user: User) -> Response:
    """Download a subcontractor's statement for a period"""
    jobs = map(_line, _statement_for(user, subcontractor_id, query).hires)
    return sheet(f"statement-{query.first_day}-{query.last_day}", _JOBS, jobs, query.format)


@route("PUT", "/statements/<int:subcontractor_id>/payment", PLANNERS)
def settle(subcontractor_id: int, body: SettlementForm, user: User) -> StatementView:
    """Mark a subcontractor's jobs of a period paid, or unpaid"""
    settle_statement(subcontractor_id, body, user)
    return _view(statement_of(subcontractor_id, body, body.currency))


@route("GET", "/hire-extras", READERS)
def list_open_extras(query: PageQuery, user: User) -> StatementLinePage:
    """List hired jobs of any age whose extras wait, or were approved after the job was paid"""
    jobs, cursor = page_of_list(open_extras(_own(user)), query)
    return StatementLinePage(items=list(map(_line, jobs)), next=cursor)


@route("PUT", "/hire-extras/<int:assignment_id>", PLANNERS)
def answer_hire_extras(assignment_id: int, body: ExtrasAnswer, user: User) -> StatementLine:
    """Approve, change or refuse a hired job's extras and overtime"""
    answer_extras(assignment_id, body, user)
    return _line(hired_job(assignment_id))


def _own(user: User) -> int | None:
    return user.subcontractor_id or 0 if user.role == Role.SUBCONTRACTOR else None


def _statement_for(user: User, subcontractor_id: int, period: StatementPeriod) -> Statement:
    if _own(user) not in (None, subcontractor_id):
        raise NotFound(Message("There is no such subcontractor."))
    return statement_of(subcontractor_id, period, period.currency)


def _amounts(of: Statement | FinishedHire, *names: str) -> dict[str, Decimal]:
    given = {name: getattr(of, name) for name in names}
    return {name: spelt(value, of.currency) for name, value in given.items() if value is not None}


def _summary(statement: Statement) -> StatementSummary:
    sums = _amounts(statement, "total", "paid", "owed", "approved")
    return StatementSummary(**StatementSummary.fields_of(statement, **sums))


def _view(statement: Statement) -> StatementView:
    lines = list(map(_line, statement.hires))
    return StatementView(**StatementView.fields_of(_summary(statement), statement, jobs=lines))


def _line(job: FinishedHire) -> StatementLine:
    sums = _amounts(job, "price", "approved", "owed")
    return StatementLine(**StatementLine.fields_of(job, extras=_extras(job), **sums))


def _extras(job: FinishedHire) -> HireExtrasView | None:
    if (state := job.extras_state) is None:
        return None
    fields = HireExtrasView.fields_of(
        job.proposal,
        job,
        state=state,
        overtime=spelt(job.proposal.overtime, job.currency),
        proposed=spelt(job.proposal.amount, job.currency),
        answered_before=state == "waiting" and job.answer is not None,
        note=job.answer.note if job.answer else None,
    )
    return HireExtrasView(**fields)
