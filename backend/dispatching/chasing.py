"""A driver who has not accepted is reminded, and then raised with the planner."""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Select, select
from sqlalchemy.orm import InstrumentedAttribute

from backend import clock
from backend.accounts.pairing import drivers_with_phones
from backend.company import audit, calendar
from backend.company.alerts import clear_alert_keyed, raise_alert
from backend.database import transaction
from backend.dispatching import notices
from backend.dispatching.delivery import DeliverySettings
from backend.dispatching.holdings import HELD, assignments
from backend.dispatching.holds import NOT_ON_HOLD
from backend.dispatching.status import NOT_ACCEPTED
from backend.models.base import db
from backend.models.company import Alert
from backend.models.dispatch import Assignment
from backend.models.sales import Order
from scheduler_engine import Message

_UNANSWERED: tuple[ColumnElement[bool], ...] = (
    HELD,
    Assignment.driver_id.is_not(None),
    Assignment.step.is_(None),
    NOT_ON_HOLD,
)


def chase_due() -> None:
    if _to_remind() or _to_escalate():
        with transaction():
            _remind(_to_remind())
            with_phones = drivers_with_phones()
            for job in _to_escalate():
                _escalate(job, with_phones)
    for key in db.session.scalars(_past_answering()).all():
        clear_alert_keyed(key)


def _past_answering() -> Select[str]:
    """Once its time is over, the job is a loose end."""
    unanswered = select(Alert.key).filter_by(kind=NOT_ACCEPTED, cleared_at=None)
    return unanswered.join(Order).where(Order.end <= clock.now())


def _to_remind() -> list[Assignment]:
    return _waiting(Assignment.reminded_at, DeliverySettings.load().remind_after_minutes)


def _to_escalate() -> list[Assignment]:
    return _waiting(Assignment.escalated_at, DeliverySettings.load().escalate_after_minutes)


def _waiting(done_at: InstrumentedAttribute[datetime | None], minutes: int) -> list[Assignment]:
    now = clock.now()
    overdue = Assignment.dispatched_at <= now - timedelta(minutes=minutes)
    return assignments(*_UNANSWERED, Assignment.end > now, overdue, done_at.is_(None))


def _remind(jobs: list[Assignment]) -> None:
    for driver_id in {job.driver_id for job in jobs}:
        notices.remind([job for job in jobs if job.driver_id == driver_id])
    for job in jobs:
        job.reminded_at = clock.now()
        audit.record(Message("Reminded the driver."), None, job.order)


def _escalate(job: Assignment, with_phones: set[int | None]) -> None:
    job.escalated_at = clock.now()
    message = Message(
        "{holder} has not accepted {ref}, which starts at {time}.",
        holder=notices.holder_text(job),
        ref=job.order.ref,
        time=calendar.time_text(job.start),
    )
    if job.driver_id not in with_phones:
        no_phone = Message("They have no phone set up, so ring them.")
        message = Message("{first} {second}", first=message, second=no_phone)
    raise_alert(NOT_ACCEPTED, job.id, message, order=job.order)
    notices.tell_planners(job, message, f"{NOT_ACCEPTED}-{job.driver_id}")
