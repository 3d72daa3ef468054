"""A hired job's tolls and overtime. Its ticket proposes them, and the office answers."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field
from sqlalchemy import ColumnElement, Select, select

from backend.billing.changes import announce
from backend.billing.charges import NOTHING, cents
from backend.billing.claims import charged_from
from backend.billing.forms import Sum, Total
from backend.billing.hours import looks_odd
from backend.billing.settings import BillingSettings
from backend.billing.tickets import HAS_EXTRAS
from backend.company import audit
from backend.company.hints import room
from backend.company.money import currency_now, decimals_of, money_text
from backend.database import transaction
from backend.dispatching.holdings import HELD
from backend.dispatching.ticket_words import TicketExtra, extras_in, words_in
from backend.errors import Conflict, NotFound
from backend.forms import Form, Line
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment, EventType, JobEvent
from backend.models.hire_extras import HireExtra
from backend.models.invoices import HirePayment
from backend.models.sales import Order, Status
from backend.models.subcontracting import Subcontractor
from scheduler_engine import Message

ExtrasState = Literal["waiting", "approved", "refused"]
_MINUTE = timedelta(minutes=1)
# Nearly every job ends a few minutes off its booking, and each would be a question.
_LEAST_OVERTIME_MINUTES = 15


class ExtrasAnswer(Form):
    amount: Annotated[Sum, Field(ge=0)] | None = None
    """For the extras and the overtime together. By default what is proposed, and 0 refuses."""
    note: Line | None = None
    """The subcontractor reads it."""
    expected_proposed: Total | None = None
    """What the screen showed. If the ticket has changed since, nothing is saved."""


@dataclass(frozen=True)
class Proposal:
    items: list[TicketExtra]
    overtime_minutes: int
    overtime: Decimal

    @property
    def amount(self) -> Decimal:
        return sum((item.amount for item in self.items), self.overtime)

    @property
    def digest(self) -> str:
        """A new note or another order of the items asks nothing new."""
        items = sorted(f"{item.kind} {item.amount.normalize():f}" for item in self.items)
        figures = [*items, f"{self.overtime_minutes} {self.overtime.normalize():f}"]
        return hashlib.sha256(" ".join(figures).encode()).hexdigest()


@dataclass(frozen=True)
class FinishedHire:
    assignment_id: int
    ref: str
    day: date
    pickup: str
    dropoff: str
    plate: str | None
    price: Decimal | None
    paid_on: date | None
    """Of the agreed price."""
    subcontractor_id: int
    subcontractor: str
    currency: str
    start: datetime
    end: datetime
    on_site_at: datetime | None
    done_at: datetime | None
    proposal: Proposal
    answer: HireExtra | None

    @property
    def extras_state(self) -> ExtrasState | None:
        """None where there is nothing to answer. An approval stands while it is asked again."""
        if self.answer and self.answer.digest == self.proposal.digest:
            return "approved" if self.answer.amount else "refused"
        asked = self.proposal.items or self.proposal.overtime_minutes or self.approved
        return "waiting" if asked else None

    @property
    def ticket_in_doubt(self) -> bool:
        """Its overtime may be no more than a forgotten tap."""
        return bool(self.proposal.overtime_minutes) and looks_odd(self)

    @property
    def approved(self) -> Decimal:
        return self.answer.amount if self.answer else NOTHING

    @property
    def extras_paid(self) -> Decimal:
        return self.answer.paid if self.answer else NOTHING

    @property
    def owed(self) -> Decimal:
        price = self.price if self.price and not self.paid_on else NOTHING
        return price + self.approved - self.extras_paid


def hired_jobs(*conditions: ColumnElement[bool]) -> list[FinishedHire]:
    """The finished ones, by subcontractor and time."""
    query = (
        select(Assignment.id.label("assignment_id"), Order.ref, Order.day)
        .add_columns(Assignment.subcontractor_id, Subcontractor.name.label("subcontractor"))
        .add_columns(Order.pickup, Order.dropoff, Order.start, Order.end, HirePayment.paid_on)
        .add_columns(Assignment.hired_plate.label("plate"), Assignment.hired_price.label("price"))
        .add_columns(Assignment.on_site_at, Assignment.done_at, Assignment.old_currency, HireExtra)
        .select_from(Order)
        .join(Assignment)
        .join(Subcontractor, Subcontractor.id == Assignment.subcontractor_id)
        .outerjoin(HirePayment)
        .outerjoin(HireExtra, HireExtra.assignment_id == Assignment.id)
        .where(HELD, Order.status == Status.DONE, *conditions)
    )
    items = _ticket_extras(query.with_only_columns(Assignment.id))
    early, usual = timedelta(minutes=BillingSettings.load().early_minutes), currency_now()
    jobs = []
    for row in db.session.execute(query.order_by(Subcontractor.key, Order.start, Order.id)):
        fields = row._asdict()
        currency, answer = fields.pop("old_currency") or usual, fields.pop("HireExtra")
        proposal = Proposal(items.get(row.assignment_id, []), *_overtime(row, early, currency))
        jobs.append(FinishedHire(**fields, currency=currency, proposal=proposal, answer=answer))
    return jobs


def open_extras(subcontractor_id: int | None = None) -> list[FinishedHire]:
    """Of any age, the newest first: unanswered, or approved after the job was marked paid."""
    whose = [] if subcontractor_id is None else [Subcontractor.id == subcontractor_id]
    jobs = (j for j in hired_jobs(*whose) if j.extras_state == "waiting" or (j.paid_on and j.owed))
    return sorted(jobs, key=lambda job: (job.start, job.assignment_id), reverse=True)


def hired_job(assignment_id: int) -> FinishedHire:
    for job in hired_jobs(Assignment.id == assignment_id):
        return job
    raise NotFound(Message("This is not a finished job that its subcontractor still holds."))


@transaction()
def answer_extras(assignment_id: int, form: ExtrasAnswer, by: User | None) -> None:
    job = hired_job(assignment_id)
    proposed = job.proposal.amount
    if form.expected_proposed not in (None, proposed):
        raise Conflict(Message("The ticket has changed. Check what it proposes now."), code="stale")
    amount = proposed if form.amount is None else form.amount
    answer = job.answer or HireExtra(assignment_id=assignment_id, paid=NOTHING)
    if amount < answer.paid:
        text = Message(
            "{amount} of these extras is marked paid. Take that mark off first.",
            amount=money_text(answer.paid, job.currency),
        )
        raise Conflict(text, code="paid")
    given = amount, form.note or None, job.proposal.digest
    if given == (answer.amount, answer.note, answer.digest):
        return
    answer.amount, answer.note, answer.digest = given
    db.session.add(answer)
    # An order's history is read by sales, who are not told what subcontractors are paid.
    about = {"name": job.subcontractor, "ref": job.ref}
    said = (
        Message(
            "Approved {amount} of extras for {name} on {ref}.",
            amount=money_text(amount, job.currency),
            **about,
        )
        if amount
        else Message("Refused the extras of {name} on {ref}.", **about)
    )
    also_to = room("subcontractor", job.subcontractor_id)
    announce(audit.because(said, form.note), by, also_to=also_to)


def _ticket_extras(jobs: Select[int]) -> dict[int, list[TicketExtra]]:
    """By assignment id. Only the tickets that ever had any are read."""
    telling = jobs.join(JobEvent, JobEvent.assignment_id == Assignment.id).where(HAS_EXTRAS)
    written = select(JobEvent).where(
        JobEvent.assignment_id.in_(telling.correlate(None)),
        JobEvent.type.in_([EventType.TICKET, EventType.UNDO]),
    )
    events = defaultdict(list)
    for event in db.session.scalars(written):
        events[event.assignment_id].append(event)
    return {number: extras_in(words_in(own)) for number, own in events.items()}


def _overtime(row: Any, early: timedelta, currency: str) -> tuple[int, Decimal]:
    """By length, so a lorry that came an hour late and left an hour late has none."""
    if row.on_site_at is None or row.done_at is None:
        return 0, NOTHING
    booked = max(1, (row.end - row.start) // _MINUTE)
    minutes = (row.done_at - charged_from(row.on_site_at, row.start, early)) // _MINUTE - booked
    if minutes < _LEAST_OVERTIME_MINUTES:
        return 0, NOTHING
    return minutes, cents((row.price or NOTHING) * minutes / booked, decimals_of(currency))
