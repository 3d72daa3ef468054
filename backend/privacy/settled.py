"""Which jobs the firm is finished with. Any other may still need its proof and its contact."""

from datetime import date

from sqlalchemy import ColumnElement, and_, exists, false, or_, select

from backend.billing.unbilled import unbilled_jobs
from backend.company import calendar
from backend.dispatching.final import INVOICED, STANDS
from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment, LateReport
from backend.models.hire_extras import HireExtra
from backend.models.invoices import Correction, HirePayment, Invoice, InvoicedJob
from backend.models.rates import RateCard
from backend.models.sales import CLOSED, Order, Status

_ITS_OWN = Assignment.order_id == Order.id
UNPAID = exists(
    select(InvoicedJob.id)
    .join(Invoice)
    .where(InvoicedJob.order_id == Order.id, STANDS)
    .where(Invoice.total > Invoice.credited + Invoice.paid)
    .correlate(Order)
)


def ended_before(day: date) -> ColumnElement[bool]:
    moment = calendar.at(day)
    done_since = exists().where(_ITS_OWN, Assignment.done_at >= moment).correlate(Order)
    return and_(Order.day < day, Order.end < moment, ~done_since)


def settled(among: ColumnElement[bool]) -> ColumnElement[bool]:
    """Those of these orders that are closed, billed and paid, with no report left to answer."""
    waiting = select(LateReport.id).join(Assignment).where(_ITS_OWN, LateReport.applied.is_(None))
    still_open = (unbilled(among), UNPAID, _hire_unpaid(), exists(waiting.correlate(Order)))
    return and_(among, Order.status.in_(CLOSED), ~or_(*still_open))


def unbilled(among: ColumnElement[bool]) -> ColumnElement[bool]:
    if not _bills_here():
        return false()
    waived = exists().where(Correction.order_id == Order.id, Correction.waived).correlate(Order)
    # Only its tariff says whether a cancelled order carries a fee.
    with_fee = [job.order_id for job in unbilled_jobs(among, Order.status == Status.CANCELLED)]
    return and_(Order.status == Status.DONE, ~INVOICED, ~waived) | Order.id.in_(with_fee)


def _hire_unpaid() -> ColumnElement[bool]:
    if not _bills_here():
        return false()
    paid = exists().where(HirePayment.assignment_id == Assignment.id)
    extras_owed = exists().where(
        HireExtra.assignment_id == Assignment.id, HireExtra.paid < HireExtra.amount
    )
    hired = Assignment.subcontractor_id.is_not(None) & (Assignment.step == Status.DONE)
    return exists().where(_ITS_OWN, HELD, hired, ~paid | extras_owed).correlate(Order)


def _bills_here() -> bool:
    """For a firm that keeps its books elsewhere, every job would look unbilled for ever."""
    books = (RateCard.id, Invoice.id, HirePayment.assignment_id)
    return any(db.session.scalar(select(key).limit(1)) for key in books)
