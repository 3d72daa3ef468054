"""When a job is past changing from a phone. What its holder sends then waits for the office."""

from sqlalchemy import ColumnElement, bindparam, exists, select, true

from backend import clock
from backend.company import audit
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import raise_alert
from backend.company.hints import hint_order
from backend.dispatching.holdings import CARRIED_FOR, HELD
from backend.dispatching.notices import holder_text, tell_news
from backend.errors import Conflict
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment, LateReport
from backend.models.invoices import HirePayment, Invoice, InvoicedJob
from backend.models.sales import Order, Status
from scheduler_engine import Message

MOST_EVENTS = 200
"""From a holder, on one job. Each tap reads them all, and a real job has about ten."""
STANDS = InvoicedJob.standing == true()
"""Spelt as its index is, or SQLite would not use that."""
INVOICED = exists().where(InvoicedJob.order_id == Order.id, STANDS)
# Built once, since a tap may ask, and building them takes longer than running them.
_ITS_JOB = HELD & (Assignment.order_id == bindparam("order"))
_PAID = exists().where(HirePayment.assignment_id == Assignment.id, _ITS_JOB)
_FINAL = select(
    exists().where(InvoicedJob.order_id == bindparam("order"), STANDS)
    | _PAID
    | exists().where(_ITS_JOB, Assignment.done_at < bindparam("long_ago"))
)


def is_final(order: Order) -> bool:
    """Invoiced, paid to its subcontractor, or done over a week ago."""
    values = {"order": order.id, "long_ago": clock.now() - CARRIED_FOR}
    return order.status == Status.DONE and bool(db.session.scalar(_FINAL, values))


def refuse_if_invoiced(order: Order) -> None:
    billed = select(Invoice).join(InvoicedJob).where(InvoicedJob.order_id == order.id, STANDS)
    if invoice := db.session.scalar(billed):
        text = Message(
            "{ref} is on invoice {number}. Take it off with a credit note first.",
            ref=order.ref,
            number=invoice.number,
        )
        raise Conflict(text, code="invoiced")


def refuse_if_billed(order: Order) -> None:
    """To its customer, or by its subcontractor."""
    refuse_if_invoiced(order)
    if db.session.scalar(select(_PAID), {"order": order.id}):
        text = Message(
            "Its subcontractor is marked paid for {ref}. Take that mark off first.", ref=order.ref
        )
        raise Conflict(text, code="paid")


def keep_for_office(job: Assignment, report: LateReport, by: User | None) -> None:
    if db.session.get(LateReport, report.id):
        return
    order, waiting = job.order, waiting_reports(Assignment.id == job.id)
    if len(waiting) >= MOST_EVENTS:
        raise too_many_reports()
    if not waiting:
        news = Message("Job {ref} is closed, so your change has gone to the office.", ref=order.ref)
        tell_news(job, news)
    report.assignment, report.by = job, by.username if by else None
    db.session.add(report)
    text = Message(
        "{holder} sent a late change to {ref}. Apply it or set it aside.",
        holder=holder_text(job),
        ref=order.ref,
    )
    audit.record(Message("Sent a late report, which waits for the office."), by, order)
    raise_alert(AlertKind.LATE_REPORT, order.id, text, order=order)
    hint_order(order)


def too_many_reports() -> Conflict:
    text = Message("This job has had too many reports. Ring the office, who can still record them.")
    return Conflict(text, code="too-many-events")


def waiting_reports(*whose: ColumnElement[bool]) -> list[LateReport]:
    waiting = select(LateReport).join(Assignment).where(LateReport.applied.is_(None), *whose)
    return list(db.session.scalars(waiting.order_by(LateReport.received_at, LateReport.id)))
