"""What holders are told of their jobs."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta

from backend import clock
from backend.company import calendar
from backend.company.alert_kinds import AlertKind
from backend.company.hints import Topic, hint, room
from backend.company.zones import zone_text
from backend.dispatching.hired import tell_hired
from backend.dispatching.job_changes import unseen_changes
from backend.language import as_lines
from backend.models.dispatch import Assignment
from backend.models.sales import Order
from backend.notifications import planners
from backend.notifications.outbox import Notice, push_to_drivers
from scheduler_engine import Message

# These come all day long, and would bury in a mailbox what does need a decision.
_ROUTINE = (f"{AlertKind.DELAY}-", f"{AlertKind.KNOCK_ON}-")


def summary(job: Assignment) -> Message:
    trip = trip_text(job.order, job.start)
    return Message("{trip}, tandem lift", trip=trip) if job.order.tandem else trip


def trip_text(order: Order, start: datetime) -> Message:
    time, site = calendar.time_text(start), zone_text(order.dropoff)
    if order.lift_only:
        return Message("{time}, lift only in {site}", time=time, site=site)
    return Message(
        "{time}, {pickup} → {dropoff}", time=time, pickup=zone_text(order.pickup), dropoff=site
    )


def hint_holder(job: Assignment) -> None:
    if job.driver_id:
        hint(room("driver", job.driver_id), Topic.JOBS, job.order.day)
    else:
        hint(room("subcontractor", job.subcontractor_id), Topic.JOBS, job.order.day)


def tell_day(day: date, jobs_of_each: Iterable[list[Assignment]]) -> None:
    """Each driver's jobs for the day."""
    title = Message("Your jobs for {day}", day=calendar.day_text(day))
    push_to_drivers({jobs[0].driver_id: _listing(jobs, title) for jobs in jobs_of_each})


def remind(jobs: list[Assignment]) -> None:
    """One driver's jobs that still have no answer."""
    push(jobs[0], _listing(jobs, Message("The office is waiting for you to accept")))


def tell_news(job: Assignment, title: Message, notice: Notice | None = None) -> None:
    """The app shows `title` until it is seen. It is pushed too, unless `notice` goes instead."""
    # Each change needs a time of its own, since that is how the phone says which it has seen.
    after_last = job.changed_at + timedelta(microseconds=1) if job.changed_at else clock.now()
    job.changed_at = max(clock.now(), after_last)
    job.news, job.received_at = title.to_json(), None
    path, topic = f"/jobs/{job.order_id}", f"job-{job.order_id}"
    push(job, notice or Notice(title, changes_and_summary(job), path, topic))


def changes_and_summary(job: Assignment) -> Message:
    """Every unseen change, since this push takes the place of the last."""
    changes = [change.text for change in unseen_changes(job, in_public=True)]
    return as_lines([*changes, summary(job)])


def holder_text(job: Assignment) -> str:
    if job.driver:
        return f"{job.driver.label} ({job.plate})"
    return job.subcontractor.name if job.subcontractor else ""


def tell_planners(job: Assignment, title: Message, topic: str) -> None:
    """`topic` starts with the kind of alert."""
    notice = Notice(title, summary(job), f"/board?date={job.order.day}", topic)
    planners.tell_planners(notice, routine=topic.startswith(_ROUTINE))


def _listing(jobs: list[Assignment], title: Message) -> Notice:
    first, *others = jobs
    body = summary(first)
    for job in others[:5]:
        body = Message("{first}\n{second}", first=body, second=summary(job))
    return Notice(title, body, f"/jobs/{first.order_id}", f"day-{first.order.day}")


def push(job: Assignment, notice: Notice) -> None:
    if job.driver_id:
        push_to_drivers({job.driver_id: notice})
    else:
        tell_hired(job, notice)
