"""What the planner must hear from the road: delays, breakdowns, site problems and conflicts."""

from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.dispatching import notices
from backend.dispatching.taps import delay_minutes, of_type
from backend.dispatching.tickets import ticket_of
from backend.models.dispatch import Assignment, EventType, JobEvent
from backend.models.sales import Status
from scheduler_engine import Message

_ALERTS = {
    EventType.DELAY: AlertKind.DELAY,
    EventType.BREAKDOWN: AlertKind.BREAKDOWN,
    EventType.SITE_PROBLEM: AlertKind.SITE_PROBLEM,
}


def follow_incidents(job: Assignment, event: JobEvent) -> None:
    """Raises what this event reports, and clears what it ends."""
    for kind, alert in _ALERTS.items():
        reports = of_type(job, kind)
        if not reports or (kind == EventType.DELAY and _has_caught_up(job)):
            if any(earlier.type == kind for earlier in job.events):
                clear_alert(alert, job.id)
        elif event in reports or _undid(job, event, kind):
            message = _about(job, reports[-1])
            raise_alert(alert, job.id, message, order=job.order)
            if event in reports:
                notices.tell_planners(job, message, f"{alert}-{job.order_id}")


def raise_conflict(job: Assignment) -> None:
    """A former holder's work is kept on their spell, and no longer moves the order."""
    if job.released_at is None:
        return
    ticket = ticket_of(job)
    if job.step in (None, Status.DECLINED) and not (ticket.revision or ticket.photos):
        clear_alert(AlertKind.CONFLICT, job.id)
        return
    facts = {
        "holder": notices.holder_text(job),
        "step": step_text(job.step) if job.step else Message("Job ticket"),
        "ref": job.order.ref,
    }
    message = (
        Message("{holder} reported “{step}” on {ref}, which is cancelled.", **facts)
        if job.order.status == Status.CANCELLED
        else Message("{holder} reported “{step}” on {ref}, which is no longer theirs.", **facts)
    )
    raise_alert(AlertKind.CONFLICT, job.id, message, order=job.order)


def step_text(step: str) -> Message:
    texts: dict[str, Message] = {
        EventType.ACCEPTED: Message("Accepted"),
        EventType.DECLINED: Message("Declined"),
        EventType.EN_ROUTE: Message("On the way"),
        EventType.ON_SITE: Message("On site"),
        EventType.DONE: Message("Done"),
    }
    return texts[step]


def incident_text(event: JobEvent) -> Message:
    if event.type == EventType.BREAKDOWN:
        return Message("Breakdown")
    if event.type == EventType.SITE_PROBLEM:
        return Message("Site problem")
    minutes = event.details.get("minutes")
    return Message("{minutes} min late", minutes=minutes) if minutes else Message("Delay")


def with_reason(text: Message, event: JobEvent) -> Message:
    reason = event.details.get("reason")
    return Message("{what} ({reason})", what=text, reason=reason) if reason else text


def _about(job: Assignment, report: JobEvent) -> Message:
    return Message(
        "{holder} reports on {ref}: {problem}",
        holder=notices.holder_text(job),
        ref=job.order.ref,
        problem=with_reason(incident_text(report), report),
    )


def _has_caught_up(job: Assignment) -> bool:
    return job.step in (Status.ON_SITE, Status.DONE) and delay_minutes(job.events) is None


def _undid(job: Assignment, event: JobEvent, kind: EventType) -> bool:
    return any(other.id == event.undoes and other.type == kind for other in job.events)
