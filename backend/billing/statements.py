"""What each subcontractor is owed: each finished job's agreed price and approved extras."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import delete

from backend.billing.changes import announce
from backend.billing.charges import NOTHING
from backend.billing.forms import Currency, Period, Total
from backend.billing.hire_extras import FinishedHire, hired_jobs
from backend.company import calendar
from backend.company.hints import room
from backend.company.money import currency_now
from backend.database import transaction
from backend.errors import Conflict, NotFound
from backend.models.accounts import User
from backend.models.base import db
from backend.models.invoices import HirePayment
from backend.models.sales import Order
from backend.models.subcontracting import Subcontractor
from scheduler_engine import Message


class HiredJob(NamedTuple):
    assignment_id: int
    ref: str
    day: date
    pickup: str
    dropoff: str
    plate: str | None
    price: Decimal | None
    paid_on: date | None


class StatementPeriod(Period):
    currency: Currency | None = None
    """For a period in which the company changed currency. By default, the latest job's."""


class SettlementForm(StatementPeriod):
    paid: bool = True
    expected_owed: Total | None = None
    """What the screen showed. If a job has been finished since, nothing is marked."""


@dataclass
class Statement:
    subcontractor_id: int
    subcontractor: str
    jobs: list[HiredJob]
    currency: str = field(default_factory=currency_now)
    hires: list[FinishedHire] = field(default_factory=list)
    """The same jobs with their extras, which released programs' tuples have no room for."""
    other_currencies: list[str] = field(default_factory=list)
    """The period's other jobs are on statements in these."""

    @property
    def job_count(self) -> int:
        return len(self.jobs)

    @property
    def approved(self) -> Decimal:
        return sum((hire.approved for hire in self.hires), NOTHING)

    @property
    def total(self) -> Decimal:
        return sum((job.price or NOTHING for job in self.jobs), self.approved)

    @property
    def paid(self) -> Decimal:
        extras = sum((hire.extras_paid for hire in self.hires), NOTHING)
        return sum((job.price or NOTHING for job in self.jobs if job.paid_on), extras)

    @property
    def owed(self) -> Decimal:
        return self.total - self.paid


def statements(period: Period, subcontractor_id: int | None = None) -> list[Statement]:
    """One for each subcontractor that finished a job in the period, and each currency, by name."""
    whose = [] if subcontractor_id is None else [Subcontractor.id == subcontractor_id]
    jobs: dict[tuple[int, str, str], list[FinishedHire]] = defaultdict(list)
    for job in hired_jobs(period.covers(Order.day), *whose):
        jobs[job.subcontractor_id, job.subcontractor, job.currency].append(job)
    return [
        Statement(number, name, list(map(_plain, hires)), code, hires)
        for (number, name, code), hires in jobs.items()
    ]


def _plain(hire: FinishedHire) -> HiredJob:
    return HiredJob(*(getattr(hire, name) for name in HiredJob._fields))


def statement_of(subcontractor_id: int, period: Period, currency: str | None = None) -> Statement:
    if (subcontractor := db.session.get(Subcontractor, subcontractor_id)) is None:
        raise NotFound(Message("There is no such subcontractor."))
    found = {each.currency: each for each in statements(period, subcontractor_id)}
    latest = max(found, key=lambda code: found[code].hires[-1].start, default=currency_now())
    currency = currency or latest
    empty = Statement(subcontractor.id, subcontractor.name, [], currency)
    return replace(found.get(currency, empty), other_currencies=sorted(found.keys() - {currency}))


@transaction()
def settle_statement(subcontractor_id: int, form: SettlementForm, by: User | None) -> None:
    """Marks the period's jobs and approved extras as paid today, or takes the marks off."""
    statement, paid = statement_of(subcontractor_id, form, form.currency), form.paid
    if form.expected_owed not in (None, statement.owed):
        raise Conflict(Message("The statement has changed. Check what is owed now."))
    for job in statement.hires:
        if paid and not job.paid_on:
            db.session.add(HirePayment(assignment_id=job.assignment_id, paid_on=calendar.today()))
        elif job.paid_on and not paid:
            db.session.execute(delete(HirePayment).filter_by(assignment_id=job.assignment_id))
        if (extras := job.answer) and extras.paid != (due := extras.amount if paid else NOTHING):
            extras.paid, extras.paid_on = due, calendar.today() if paid else None
    first, last = calendar.day_text(form.first_day), calendar.day_text(form.last_day)
    about = {"name": statement.subcontractor, "first": first, "last": last}
    message = (
        Message("{name} marked paid for {first} to {last}.", **about)
        if paid
        else Message("{name} marked unpaid for {first} to {last}.", **about)
    )
    announce(message, by, also_to=room("subcontractor", subcontractor_id))
