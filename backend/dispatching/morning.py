"""Sending drivers their day."""

from collections import defaultdict
from datetime import date, datetime, timedelta

from sqlalchemy import select

from backend import clock
from backend.company import audit, calendar
from backend.company.settings import PlanningSettings
from backend.database import transaction
from backend.dispatching import notices
from backend.dispatching.holdings import HELD, assignments
from backend.dispatching.holds import NOT_ON_HOLD, ON_HOLD, fit_to_send, review_holds
from backend.dispatching.status import follow_holder
from backend.errors import Conflict
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.planning import PublishedDay
from backend.models.sales import Order
from scheduler_engine import Message

_OURS = Assignment.driver_id.is_not(None)
_UNSENT = Assignment.dispatched_at.is_(None)
_TO_SEND = (HELD, _OURS, _UNSENT, NOT_ON_HOLD)


def dispatch_time(day: date, first_start: datetime) -> datetime:
    settings = PlanningSettings.load()
    lead = timedelta(minutes=settings.dispatch_lead_minutes)
    return min(calendar.at(day, settings.dispatch_at), first_start - lead)


def is_due(day: date, first_start: datetime) -> bool:
    published = db.session.get(PublishedDay, day)
    sent_by_hand = published is not None and published.dispatched_at is not None
    return sent_by_hand or dispatch_time(day, first_start) <= clock.now()


@transaction()
def dispatch_day(day: date, by: User | None = None) -> list[Assignment]:
    """Sends the jobs not sent yet, now, and returns them. Those on hold are held back."""
    published = db.session.get(PublishedDay, day)
    if published is None:
        when = calendar.day_text(day)
        raise Conflict(Message("{day} has no plan yet. Plan it first.", day=when))
    published.dispatched_at = published.dispatched_at or clock.now()
    review_holds(db.session.scalars(select(Order.id).where(ON_HOLD, Order.day == day)).all())
    unsent = fit_to_send(assignments(*_TO_SEND, Order.day == day))
    _send(unsent, by)
    return unsent


def held_back(day: date) -> list[Assignment]:
    """The day's jobs that are not sent because they are on hold. Each goes when its hold lifts."""
    return assignments(HELD, _OURS, _UNSENT, ON_HOLD, Order.day == day)


def dispatch_due() -> None:
    if _due():
        with transaction():
            # The minute's own review may not have run yet, as after a restart.
            _send(fit_to_send(_due()), None)


def send_due() -> None:
    """For a transaction that has reviewed the holds."""
    _send(_due(), None)


def _due() -> list[Assignment]:
    unsent = assignments(*_TO_SEND, Assignment.end > clock.now())
    return [
        job
        for day, of_drivers in _by_day_and_driver(unsent).items()
        for jobs in of_drivers.values()
        if is_due(day, jobs[0].start)
        for job in jobs
    ]


def _send(unsent: list[Assignment], by: User | None) -> None:
    for day, of_drivers in _by_day_and_driver(unsent).items():
        notices.tell_day(day, of_drivers.values())
    audit.record_each(Message("Sent to the driver."), by, (job.order_id for job in unsent))
    now = clock.now()
    for job in unsent:
        job.dispatched_at = now
        follow_holder(job)


def _by_day_and_driver(jobs: list[Assignment]) -> dict[date, dict[int | None, list[Assignment]]]:
    grouped: dict[date, dict[int | None, list[Assignment]]] = defaultdict(lambda: defaultdict(list))
    for job in jobs:
        grouped[job.order.day][job.driver_id].append(job)
    return grouped
