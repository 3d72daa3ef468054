"""Putting a job's times and extras right, or waiving its charge, before it is invoiced."""

from typing import Annotated

from pydantic import Field

from backend.billing.booked_terms import fix_open_terms
from backend.billing.changes import announce
from backend.billing.forms import Sum
from backend.billing.prices import PriceList
from backend.billing.unbilled import BillableJob, unbilled_job
from backend.company import audit, calendar
from backend.company.money import amount_text
from backend.database import transaction
from backend.dispatching.tickets import ExtraKind
from backend.errors import Conflict, Invalid, NotFound
from backend.fleet.roster import LONGEST_JOB
from backend.forms import Form, Instant, Line
from backend.models.accounts import User
from backend.models.base import db
from backend.models.invoices import Basis, Correction
from backend.models.sales import Order
from scheduler_engine import Message


class BilledExtra(Form):
    kind: ExtraKind = "other"
    note: Line | None = None
    amount: Sum = Field(description="A discount is negative")


class CorrectionForm(Form):
    """What is left out follows the ticket, so an empty form takes a correction back."""

    start: Instant | None = None
    end: Instant | None = None
    extras: Annotated[list[BilledExtra], Field(max_length=30)] | None = None
    waived: bool = False
    waiting_minutes: Annotated[int, Field(ge=0, le=7 * 24 * 60)] | None = Field(
        None, description="The part of its hours that is charged as waiting"
    )
    reason: Line | None = Field(None, description="For the order's history")


@transaction()
def correct_job(order_id: int, form: CorrectionForm, by: User | None) -> BillableJob:
    if (order := db.session.get(Order, order_id)) is None:
        raise NotFound(Message("There is no such order."))
    _check_times(form)
    fix_open_terms(Order.id == order_id)
    known = _known_overlaps(order_id)
    if earlier := db.session.get(Correction, order_id):
        db.session.delete(earlier)
        db.session.flush()
    if form.start or form.extras is not None or form.waived or form.waiting_minutes:
        given = form.model_dump(include={"start", "end", "waived", "waiting_minutes"})
        extras = form.model_dump(mode="json")["extras"]
        db.session.add(Correction(order_id=order_id, extras=extras, overlaps=known, **given))
    if (job := unbilled_job(order_id)) is None:
        raise Conflict(Message("Order {ref} is not waiting to be billed.", ref=order.ref))
    _check_waiting(form, job, order)
    if job.net < 0:
        raise Invalid(Message("A discount cannot be more than the job's price."))
    announce(audit.because(_account_of(job), form.reason), by, order)
    return job


def waive(order_id: int) -> None:
    correction = db.session.get(Correction, order_id) or Correction(order_id=order_id)
    correction.waived = True
    db.session.add(correction)


def drop_correction(order: Order, by: User | None) -> None:
    """For a job that is open again. A waived fee must not become a waived job."""
    if correction := db.session.get(Correction, order.id):
        db.session.delete(correction)
        announce(Message("The adjustment to its bill was removed."), by, order)


def _known_overlaps(order_id: int) -> list[int]:
    """Setting the times answers the overlaps that were shown, but not one that it makes."""
    job, earlier = unbilled_job(order_id), db.session.get(Correction, order_id)
    shown = [doubt.order_id for doubt in job.doubts if doubt.order_id] if job else []
    answered = earlier.overlaps if earlier and earlier.start else None
    return sorted({*shown, *(answered or ())})


def _check_times(form: CorrectionForm) -> None:
    if form.start is None or form.end is None:
        if form.start or form.end:
            raise Invalid.of({"end" if form.start else "start": Message("This is needed.")})
    elif form.end <= form.start:
        raise Invalid.of({"end": Message("Must be after the start.")})
    elif form.end - form.start > LONGEST_JOB:
        too_long = Message("A job can last {days} days at most.", days=LONGEST_JOB.days)
        raise Invalid.of({"end": too_long})


def _check_waiting(form: CorrectionForm, job: BillableJob, order: Order) -> None:
    if not form.waiting_minutes:
        return
    if job.basis == Basis.CANCELLED or job.waiting_minutes < form.waiting_minutes:
        raise Invalid.of({"waiting_minutes": Message("Must be within the hours that are charged.")})
    if PriceList().tariff_of(order) is None:
        no_rate = Message("No rate card gives it a rate. Add the waiting as an extra.")
        raise Invalid.of({"waiting_minutes": no_rate})


def _account_of(job: BillableJob) -> Message:
    if job.waived:
        return Message("Charge waived.")
    return Message(
        "Bill corrected: {start} to {end}, {amount} before tax.",
        start=calendar.time_text(job.start),
        end=calendar.time_text(job.end),
        amount=amount_text(job.net, job.currency),
    )
