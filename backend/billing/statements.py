"""What each subcontractor is owed: the agreed price of each job that it finished."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy import delete, select

from backend.billing.changes import announce
from backend.billing.charges import NOTHING
from backend.billing.forms import Period, Total
from backend.company import calendar
from backend.company.hints import room
from backend.database import transaction
from backend.dispatching.holdings import HELD
from backend.errors import Conflict, NotFound
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.invoices import HirePayment
from backend.models.sales import Order, Status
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


class SettlementForm(Period):
    paid: bool = True
    expected_owed: Total | None = None
    """What the screen showed. If a job has been finished since, nothing is marked."""


@dataclass
class Statement:
    subcontractor_id: int
    subcontractor: str
    jobs: list[HiredJob]

    @property
    def job_count(self) -> int:
        return len(self.jobs)

    @property
    def total(self) -> Decimal:
        return sum((job.price or NOTHING for job in self.jobs), NOTHING)

    @property
    def paid(self) -> Decimal:
        return sum((job.price or NOTHING for job in self.jobs if job.paid_on), NOTHING)

    @property
    def owed(self) -> Decimal:
        return self.total - self.paid


def statements(period: Period, subcontractor_id: int | None = None) -> list[Statement]:
    """One for each subcontractor that finished a job in the period, by name."""
    query = (
        select(Subcontractor.id, Subcontractor.name, Assignment.id, Order.ref, Order.day)
        .add_columns(Order.pickup, Order.dropoff, Assignment.hired_plate, Assignment.hired_price)
        .add_columns(HirePayment.paid_on)
        .select_from(Order)
        .join(Assignment)
        .join(Subcontractor, Subcontractor.id == Assignment.subcontractor_id)
        .outerjoin(HirePayment)
        .where(HELD, Order.status == Status.DONE, period.covers(Order.day))
        .order_by(Subcontractor.key, Order.start, Order.id)
    )
    if subcontractor_id is not None:
        query = query.where(Subcontractor.id == subcontractor_id)
    jobs: dict[tuple[int, str], list[HiredJob]] = defaultdict(list)
    for number, name, *job in db.session.execute(query):
        jobs[number, name].append(HiredJob(*job))
    return [Statement(number, name, done) for (number, name), done in jobs.items()]


def statement_of(subcontractor_id: int, period: Period) -> Statement:
    if (subcontractor := db.session.get(Subcontractor, subcontractor_id)) is None:
        raise NotFound(Message("There is no such subcontractor."))
    empty = Statement(subcontractor.id, subcontractor.name, [])
    return next(iter(statements(period, subcontractor_id)), empty)


@transaction()
def settle_statement(subcontractor_id: int, form: SettlementForm, by: User | None) -> None:
    """Marks the period's jobs as paid today, or takes the marks off."""
    statement, paid = statement_of(subcontractor_id, form), form.paid
    if form.expected_owed not in (None, statement.owed):
        raise Conflict(Message("The statement has changed. Check what is owed now."))
    for job in statement.jobs:
        if paid and not job.paid_on:
            db.session.add(HirePayment(assignment_id=job.assignment_id, paid_on=calendar.today()))
        elif job.paid_on and not paid:
            db.session.execute(delete(HirePayment).filter_by(assignment_id=job.assignment_id))
    first, last = calendar.day_text(form.first_day), calendar.day_text(form.last_day)
    about = {"name": statement.subcontractor, "first": first, "last": last}
    message = (
        Message("{name} marked paid for {first} to {last}.", **about)
        if paid
        else Message("{name} marked unpaid for {first} to {last}.", **about)
    )
    announce(message, by, also_to=room("subcontractor", subcontractor_id))
