"""The steps that a holder reports. They may arrive late, twice, or in any order."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Literal
from uuid import UUID

from pydantic import AwareDatetime

from backend import clock
from backend.database import transaction
from backend.dispatching.holdings import assignments, belongs_to
from backend.dispatching.status import follow_holder
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Form, Line
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment, JobEvent
from backend.models.sales import Status
from scheduler_engine import Message

_CLOCK_SLACK = timedelta(minutes=5)


class EventForm(Form):
    id: UUID
    type: Literal["accepted", "declined", "en_route", "on_site", "done", "undo"]
    at: AwareDatetime
    undoes: UUID | None = None
    reason: Line | None = None


def job_of(user: User, order_id: int) -> Assignment:
    """The user's latest spell with this job, which may have ended."""
    spells = assignments(belongs_to(user), Assignment.order_id == order_id)
    if not spells:
        raise NotFound(Message("You have no such job."))
    return max(spells, key=lambda job: job.id)


@transaction()
def record_event(job: Assignment, form: EventForm, by: User | None) -> JobEvent:
    if known := db.session.get(JobEvent, str(form.id)):
        if known.assignment.order_id != job.order_id:
            raise Conflict(Message("This event id belongs to another job."))
        return known
    if form.type == "undo" and form.undoes is None:
        raise Invalid.of({"undoes": Message("This is needed.")})
    now = clock.now()
    event = JobEvent(
        id=str(form.id),
        by=by.username if by else None,
        type=form.type,
        at=form.at,
        unlikely_time=not job.created_at - _CLOCK_SLACK <= form.at <= now + _CLOCK_SLACK,
        undoes=str(form.undoes) if form.undoes else None,
        details=form.model_dump(mode="json", include={"reason"}, exclude_none=True),
    )
    job.events.append(event)
    job.step = furthest_step(job.events)
    follow_holder(job)
    return event


def standing(events: Iterable[JobEvent]) -> list[JobEvent]:
    """The events that are not undone, by tap time."""
    events = list(events)
    undone = {event.undoes for event in events if event.type == "undo"}
    kept = (event for event in events if event.id not in undone and event.type != "undo")
    return sorted(kept, key=lambda event: (event.at, event.type, event.id))


def furthest_step(events: Iterable[JobEvent]) -> Status | None:
    taps = [event.type for event in standing(events)]
    for step in (Status.DONE, Status.ON_SITE, Status.EN_ROUTE):
        if step in taps:
            return step
    # Accepting and declining answer the same question, so the later answer stands.
    answers = [tap for tap in taps if tap in (Status.ACCEPTED, Status.DECLINED)]
    return Status(answers[-1]) if answers else None
