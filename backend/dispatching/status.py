"""The one place where an order's status changes."""

from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.company.hints import hint_order
from backend.dispatching.customer_news import tell_customer
from backend.dispatching.notices import hint_holder
from backend.models.dispatch import Assignment
from backend.models.sales import Order, Status

NOT_ACCEPTED = AlertKind.NOT_ACCEPTED


def set_status(order: Order, status: Status, job: Assignment | None = None) -> None:
    order.status = status
    hint_order(order)
    tell_customer(order, job)


def follow_holder(job: Assignment) -> None:
    """Shows everyone the job as it now stands. A former holder no longer moves the order."""
    hint_holder(job)
    if job.escalated_at and (job.step or job.released_at):
        clear_alert(NOT_ACCEPTED, job.id)
        # If the answer is undone, the job is raised again.
        job.escalated_at = None
    if job.released_at is None:
        set_status(job.order, job.status, job)
