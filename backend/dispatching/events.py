"""What a holder reports. Events may arrive late, twice, or in any order."""

from collections.abc import Collection
from datetime import timedelta
from uuid import UUID, uuid4

from pydantic import ConfigDict, Field
from sqlalchemy import bindparam, select

from backend import clock, direct_writes
from backend.company import audit, calendar
from backend.company.hints import hint_step
from backend.database import transaction
from backend.dispatching import incidents
from backend.dispatching.final import (
    MOST_EVENTS,
    is_final,
    keep_for_office,
    refuse_if_billed,
    too_many_reports,
)
from backend.dispatching.hold_notices import raise_work_on_hold
from backend.dispatching.holdings import holding, latest_spell
from backend.dispatching.notices import holder_text
from backend.dispatching.status import follow_holder
from backend.dispatching.taps import delay_minutes, furthest_step, in_force, step_times, undone
from backend.dispatching.ticket_words import Extras
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Form, Id, Line, Name, Notes
from backend.models.accounts import PLANNERS, User
from backend.models.base import db
from backend.models.dispatch import Assignment, EventType, JobEvent, LateReport
from backend.models.sales import Order, Status
from scheduler_engine import Message

EARLIEST_WORK = timedelta(hours=12)
_DETAILS = {"reason", "minutes", "revision", "signer", "note", "extras", "tapped_at"}
_OFFICE_DETAILS = {*_DETAILS, "as_booked"}
_EVENT_ID = select(JobEvent.id).where(JobEvent.id == bindparam("id"))


class EventForm(Form):
    # An entry written by another release of the app must still be taken.
    model_config = ConfigDict(extra="ignore")

    id: UUID
    type: EventType
    at: calendar.PhoneTime
    undoes: UUID | None = Field(None, description="For `undo`: an event's or a photo's id")
    reason: Line | None = Field(None, description="For `declined`, the problems and the office")
    minutes: int | None = Field(None, ge=1, le=24 * 60, description="For `delay`")
    revision: Id | None = Field(None, description="For `ticket`: the highest stands")
    signer: Name | None = None
    note: Notes | None = None
    extras: Extras | None = None
    as_booked: bool | None = Field(None, description="For the office: `at` is only the booked time")
    tapped_at: calendar.PhoneTime | None = Field(
        None, description="For a step tapped late: `at` is then the time that its holder gave"
    )


def job_of(user: User, order_id: int) -> Assignment:
    """The user's latest spell with this job, which may have ended."""
    if (job := latest_spell(user, order_id)) is None:
        raise NotFound(Message("You have no such job."))
    return job


def job_to_record(user: User, order_id: int) -> Assignment:
    """A holder's own spell. The office records for whoever has the job now."""
    if not is_office(user):
        return job_of(user, order_id)
    if (order := db.session.get(Order, order_id)) is None:
        raise NotFound(Message("There is no such order."))
    return present_job(order)


def present_job(order: Order) -> Assignment:
    refuse_if_cancelled(order)
    if (job := holding(order)) is None:
        raise Conflict(
            Message("Nobody has {ref}. Say who did it.", ref=order.ref), code="no-holder"
        )
    return job


def refuse_if_cancelled(order: Order) -> None:
    if order.status == Status.CANCELLED:
        raise Conflict(Message("{ref} is cancelled. Restore it first.", ref=order.ref))


def is_office(user: User | None) -> bool:
    return user is not None and user.role in PLANNERS


@transaction()
def record_event(job: Assignment, form: EventForm, by: User | None) -> JobEvent:
    """An event on a final job is only kept for the office, and what is returned is not saved."""
    if known := _known_event(str(form.id)):
        if known.assignment.order_id != job.order_id:
            raise Conflict(Message("This event id belongs to another job."))
        return known
    if form.type == EventType.UNDO and form.undoes is None:
        raise Invalid.of({"undoes": Message("This is needed.")})
    event = event_of(job, form, by.username if by else None, is_office(by))
    if not event.by_office and is_final(job.order):
        keep_for_office(job, LateReport(id=event.id, event=form.model_dump(mode="json")), by)
        return event
    if not event.by_office:
        _refuse_past_the_cap(job, event)
        if not (job.received_at or job.has_unseen_news):
            direct_writes.change(job, received_at=clock.now())
    audit.record(_account_of(job, event), by, job.order)
    apply_event(job, event)
    return event


def _known_event(event_id: str) -> JobEvent | None:
    """Nearly every id is new, which a bare query finds out more cheaply than the session."""
    is_known = db.session.connection().scalar(_EVENT_ID, {"id": event_id})
    return db.session.get(JobEvent, event_id) if is_known else None


def _refuse_past_the_cap(job: Assignment, event: JobEvent) -> None:
    """A full job still takes a step or a problem that it lacks, so that it can be finished."""
    if len(job.events) >= MOST_EVENTS:
        has = {EventType.UNDO, *(other.type for other in in_force(job.events))}
        if event.type in has or event.id in undone(job.events):
            raise too_many_reports()


def take_back_taps(job: Assignment, steps: Collection[str], by: User | None) -> None:
    """The office undoes them. Its caller writes the reason in the trail."""
    for tap in in_force(job.events):
        if tap.type in steps:
            undo = EventForm(id=uuid4(), type=EventType.UNDO, at=clock.now(), undoes=UUID(tap.id))
            apply_event(job, event_of(job, undo, by.username if by else None, by_office=True))


def event_of(job: Assignment, form: EventForm, by: str | None, by_office: bool = False) -> JobEvent:
    kept = _OFFICE_DETAILS if by_office else _DETAILS
    details = form.model_dump(mode="json", include=kept, exclude_none=True)
    return JobEvent(
        id=str(form.id),
        assignment_id=job.id,
        by=by,
        type=str(form.type),
        at=form.at,
        received_at=clock.now(),
        unlikely_time=_is_unlikely(job, form, by_office),
        undoes=str(form.undoes) if form.type == EventType.UNDO else None,
        details=details | {"by_office": True} if by_office else details,
    )


def apply_event(job: Assignment, event: JobEvent) -> None:
    was_done = job.step == Status.DONE
    direct_writes.append(job, "events", event)
    times = step_times(job)
    direct_writes.change(
        job,
        step=furthest_step(job.events),
        delay_minutes=delay_minutes(job.events),
        on_site_at=times.get(Status.ON_SITE),
        done_at=times.get(Status.DONE),
    )
    # A holder's event on a billed job never gets this far.
    if event.by_office and job.released_at is None and was_done and job.step != Status.DONE:
        refuse_if_billed(job.order)
    incidents.follow_incidents(job, event)
    incidents.raise_conflict(job)
    # The office may record late what was done before the hold.
    if not (event.by_office and job.hold_began_at and event.at < job.hold_began_at):
        raise_work_on_hold(job, event)
    # No review looks at a former holder, and a finished job has nothing left to stop.
    if job.released_at and job.on_hold and job.step == Status.DONE:
        job.hold_ended_at = clock.now()
    follow_holder(job)
    hint_step(job.order)
    if job.released_at is None:
        incidents.follow_early_done(job, event, was_done)
        incidents.raise_disagreement(job, event)


def _is_unlikely(job: Assignment, form: EventForm, by_office: bool) -> bool:
    now = clock.now()
    # The office may have entered the job only after it was done.
    earliest = min(job.created_at, job.start - EARLIEST_WORK) if by_office else job.created_at
    if form.type in (EventType.ON_SITE, EventType.DONE):
        earliest = max(earliest, min(job.start - EARLIEST_WORK, now))
    return not earliest - calendar.CLOCK_SLACK <= form.at <= now + calendar.CLOCK_SLACK


def _account_of(job: Assignment, event: JobEvent) -> Message:
    what = incidents.with_reason(incidents.event_text(event), event)
    if event.by_office:
        return Message(
            "Recorded for {holder}, at {time}: {what}.",
            holder=holder_text(job),
            time=calendar.time_text(event.at),
            what=what,
        )
    if event.type == EventType.UNDO:
        return Message("Undid a tap.")
    if event.type == EventType.TICKET:
        return Message("Wrote the job ticket.")
    if event.unlikely_time:
        return Message("Reported: {what}. The phone's clock looks wrong.", what=what)
    if event.received_at - event.at > calendar.CLOCK_SLACK:
        tapped = calendar.time_text(event.at)
        if "tapped_at" in event.details:
            return Message("Reported: {what}. Gave the time as {time}.", what=what, time=tapped)
        return Message("Reported: {what}. Tapped at {time}.", what=what, time=tapped)
    return Message("Reported: {what}.", what=what)
