"""Sending drivers their day."""

from collections import defaultdict
from datetime import date, datetime, timedelta

from backend import clock
from backend.company import audit, calendar
from backend.company.settings import PlanningSettings
from backend.database import transaction
from backend.dispatching import notices
from backend.dispatching.holdings import HELD, assignments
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


def dispatch_time(day: date, first_start: datetime) -> datetime:
    settings = PlanningSettings.load()
    lead = timedelta(minutes=settings.dispatch_lead_minutes)
    return min(calendar.at(day, settings.dispatch_at), first_start - lead)


@transaction()
def dispatch_day(day: date, by: User | None = None) -> list[Assignment]:
    """Sends the jobs not sent yet, now, and returns them."""
    published = db.session.get(PublishedDay, day)
    if published is None:
        raise Conflict(Message("{day} has no plan yet. Plan it first.", day=day.isoformat()))
    published.dispatched_at = published.dispatched_at or clock.now()
    unsent = assignments(HELD, _OURS, _UNSENT, Order.day == day)
    _send(unsent, by)
    return unsent


def dispatch_due() -> None:
    if _due():
        with transaction():
            _send(_due(), None)


def _due() -> list[Assignment]:
    now = clock.now()
    unsent = assignments(HELD, _OURS, _UNSENT, Assignment.end > now)
    return [
        job
        for day, of_drivers in _by_day_and_driver(unsent).items()
        for jobs in of_drivers.values()
        if dispatch_time(day, jobs[0].start) <= now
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
