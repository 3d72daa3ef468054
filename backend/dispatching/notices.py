"""What holders are told of their jobs."""

from datetime import date

from backend import clock
from backend.company import calendar
from backend.company.hints import hint, room
from backend.company.zones import zone_text
from backend.models.accounts import User
from backend.models.dispatch import Assignment
from backend.notifications.outbox import Notice, push_to_users
from scheduler_engine import Message


def summary(job: Assignment) -> Message:
    return Message(
        "{time}, {pickup} → {dropoff}",
        time=calendar.time_text(job.start),
        pickup=zone_text(job.order.pickup),
        dropoff=zone_text(job.order.dropoff),
    )


def hint_holder(job: Assignment) -> None:
    if job.driver_id:
        hint(room("driver", job.driver_id), "jobs", job.order.day)
    else:
        hint(room("subcontractor", job.subcontractor_id), "jobs", job.order.day)


def tell_day(day: date, jobs: list[Assignment]) -> None:
    """One driver's jobs for the day."""
    first, *others = jobs
    body = summary(first)
    for job in others[:5]:
        body = Message("{first}\n{second}", first=body, second=summary(job))
    title = Message("Your jobs for {day}", day=calendar.day_text(day))
    _push(first, Notice(title, body, f"/jobs/{first.order_id}", f"day-{day}"))


def tell_news(job: Assignment, title: Message) -> None:
    job.changed_at = clock.now()
    _push(job, Notice(title, summary(job), f"/jobs/{job.order_id}", f"job-{job.order_id}"))


def _push(job: Assignment, notice: Notice) -> None:
    if job.driver_id:
        push_to_users(User.driver_id == job.driver_id, notice)
    else:
        push_to_users(User.subcontractor_id == job.subcontractor_id, notice)
