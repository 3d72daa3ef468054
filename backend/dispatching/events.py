"""What a holder reports. Events may arrive late, twice, or in any order."""

from datetime import timedelta
from typing import Annotated, assert_never
from uuid import UUID

from pydantic import ConfigDict, Field

from backend import clock
from backend.company import audit, calendar
from backend.company.hints import hint_step
from backend.database import transaction
from backend.dispatching import incidents
from backend.dispatching.hold_notices import raise_work_on_hold
from backend.dispatching.holdings import latest_spell
from backend.dispatching.status import follow_holder
from backend.dispatching.taps import delay_minutes, furthest_step, step_times
from backend.dispatching.tickets import TicketExtra
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Form, Id, Line, Name, Notes
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment, EventType, JobEvent
from backend.models.sales import Status
from scheduler_engine import Message

_EARLIEST_WORK = timedelta(hours=12)
_DETAILS = {"reason", "minutes", "revision", "signer", "note", "extras"}


class EventForm(Form):
    # An entry written by another release of the app must still be taken.
    model_config = ConfigDict(extra="ignore")

    id: UUID
    type: EventType
    at: calendar.PhoneTime
    undoes: UUID | None = Field(None, description="For `undo`: an event's or a photo's id")
    reason: Line | None = Field(None, description="For `declined` and the three problems")
    minutes: int | None = Field(None, ge=1, le=24 * 60, description="For `delay`")
    revision: Id | None = Field(None, description="For `ticket`: the highest stands")
    signer: Name | None = None
    note: Notes | None = None
    extras: Annotated[list[TicketExtra], Field(max_length=20)] | None = None


def job_of(user: User, order_id: int) -> Assignment:
    """The user's latest spell with this job, which may have ended."""
    if (job := latest_spell(user, order_id)) is None:
        raise NotFound(Message("You have no such job."))
    return job


@transaction()
def record_event(job: Assignment, form: EventForm, by: User | None) -> JobEvent:
    if known := db.session.get(JobEvent, str(form.id)):
        if known.assignment.order_id != job.order_id:
            raise Conflict(Message("This event id belongs to another job."))
        return known
    if form.type == EventType.UNDO and form.undoes is None:
        raise Invalid.of({"undoes": Message("This is needed.")})
    event = JobEvent(
        id=str(form.id),
        by=by.username if by else None,
        type=str(form.type),
        at=form.at,
        received_at=clock.now(),
        unlikely_time=_is_unlikely(job, form),
        undoes=str(form.undoes) if form.type == EventType.UNDO else None,
        details=form.model_dump(mode="json", include=_DETAILS, exclude_none=True),
    )
    job.events.append(event)
    job.step = furthest_step(job.events)
    job.delay_minutes = delay_minutes(job.events)
    times = step_times(job)
    job.on_site_at, job.done_at = times.get(Status.ON_SITE), times.get(Status.DONE)
    job.received_at = job.received_at or (None if job.has_unseen_news else clock.now())
    audit.record(_account_of(event), by, job.order)
    incidents.follow_incidents(job, event)
    incidents.raise_conflict(job)
    raise_work_on_hold(job, event)
    # No review looks at a former holder, and a finished job has nothing left to stop.
    if job.released_at and job.on_hold and job.step == Status.DONE:
        job.hold_ended_at = clock.now()
    follow_holder(job)
    hint_step(job.order)
    return event


def _is_unlikely(job: Assignment, form: EventForm) -> bool:
    now = clock.now()
    earliest = job.created_at
    if form.type in (EventType.ON_SITE, EventType.DONE):
        earliest = max(earliest, min(job.start - _EARLIEST_WORK, now))
    return not earliest - calendar.CLOCK_SLACK <= form.at <= now + calendar.CLOCK_SLACK


def _account_of(event: JobEvent) -> Message:
    match kind := EventType(event.type):
        case EventType.UNDO:
            return Message("Undid a tap.")
        case EventType.TICKET:
            return Message("Wrote the job ticket.")
        case EventType.DELAY | EventType.BREAKDOWN | EventType.SITE_PROBLEM:
            what = incidents.incident_text(event)
        case (
            EventType.ACCEPTED
            | EventType.DECLINED
            | EventType.EN_ROUTE
            | EventType.ON_SITE
            | EventType.DONE
        ):
            what = incidents.step_text(kind)
        case _:
            assert_never(kind)
    what = incidents.with_reason(what, event)
    if event.unlikely_time:
        return Message("Reported: {what}. The phone's clock looks wrong.", what=what)
    if event.received_at - event.at > calendar.CLOCK_SLACK:
        tapped = calendar.time_text(event.at)
        return Message("Reported: {what}. Tapped at {time}.", what=what, time=tapped)
    return Message("Reported: {what}.", what=what)
