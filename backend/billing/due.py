"""Billing's background work: letters, reminders, and tickets that changed after their invoice."""

from datetime import timedelta

from sqlalchemy import exists, select

from backend import clock
from backend.billing import letters
from backend.billing.letter_text import write_letter
from backend.billing.reminders import send_due_reminders
from backend.billing.tickets import BEARS_ON_PRICE
from backend.billing.unbilled import STANDS
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import raise_alert
from backend.database import transaction
from backend.models.base import db
from backend.models.dispatch import Assignment, JobEvent
from backend.models.invoices import Correction, Invoice, InvoicedJob
from backend.models.sales import Order
from backend.notifications.drafts import AUTHORS, Author
from scheduler_engine import Message

TICKET_CHANGED = AlertKind.TICKET_CHANGED
_WATCHED_FOR = timedelta(days=14)

# Here, since every process that runs the courier loads this module.
AUTHORS[letters.LANE] = Author(write_letter, letters.record_try)


def run_due() -> None:
    if _overtaken():
        with transaction():
            for job in _overtaken():
                warn_if_bill_is_fixed(db.session.get_one(Order, job.order_id))
    send_due_reminders()


def warn_if_bill_is_fixed(order: Order) -> None:
    """For a ticket that has changed. Neither an invoice nor an adjustment follows it."""
    correction = db.session.get(Correction, order.id)
    if job := db.session.scalar(select(InvoicedJob).filter_by(order_id=order.id).where(STANDS)):
        job.checked_at = clock.now()
        text = Message(
            "The ticket for {ref} changed after invoice {number} was issued.",
            ref=order.ref,
            number=db.session.get_one(Invoice, job.invoice_id).number,
        )
    elif correction and (correction.start or correction.extras is not None):
        text = Message(
            "The ticket for {ref} changed, but its bill is adjusted by hand.", ref=order.ref
        )
    else:
        return
    raise_alert(TICKET_CHANGED, order.id, text, order=order)


def _overtaken() -> list[InvoicedJob]:
    news = exists().where(
        JobEvent.assignment_id == Assignment.id,
        JobEvent.type.in_(BEARS_ON_PRICE),
        JobEvent.received_at > InvoicedJob.checked_at,
    )
    jobs = select(InvoicedJob).join(Assignment, Assignment.order_id == InvoicedJob.order_id)
    now = clock.now()
    recent = Assignment.end.between(now - _WATCHED_FOR, now + _WATCHED_FOR)
    return list(db.session.scalars(jobs.where(STANDS, recent, news)).unique())
