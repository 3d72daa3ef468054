"""Taps made during a draft count as coming just after it, as if they had waited for the lock.

A phone may send any tap late, so a job's events add up in any order. Only what follows from
them has to be looked at again.
"""

from sqlalchemy import func, select

from backend import clock
from backend.dispatching import incidents
from backend.dispatching.hold_notices import raise_work_on_hold
from backend.dispatching.holdings import assignments
from backend.dispatching.holds import review_holds
from backend.dispatching.status import follow_holder
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.dispatch import Assignment, EventType


class TapsMeanwhile:
    """Made and used as the only writer, so that no tap is half way."""

    def __init__(self) -> None:
        self._began = clock.now()
        self._last_entry = db.session.scalar(select(func.max(AuditEntry.id))) or 0

    def orders(self) -> set[int]:
        """Before the draft adds its own entries to the trail."""
        since = select(AuditEntry.order_id).where(AuditEntry.id > self._last_entry)
        return {number for number in db.session.scalars(since) if number is not None}

    def follow(self, order_ids: set[int], changed_jobs: set[int]) -> None:
        if not order_ids:
            return
        for job in assignments(Assignment.order_id.in_(order_ids), with_tickets=True):
            if job.id in changed_jobs:
                self._follow(job)
        # An undo may have brought back a job that the draft took for finished.
        review_holds(order_ids)

    def _follow(self, job: Assignment) -> None:
        events = [event for event in job.events if event.received_at >= self._began]
        # The alert names the last, and the database gives them in no order.
        events.sort(
            key=lambda event: (event.received_at, list(EventType).index(EventType(event.type)))
        )
        if events or any(photo.received_at >= self._began for photo in job.photos):
            incidents.raise_conflict(job)
        for event in events:
            if job.hold_began_at and job.hold_began_at >= self._began:
                raise_work_on_hold(job, event)
            if job.released_at is None:
                incidents.follow_early_done(job, event, was_done=True)
        follow_holder(job)
