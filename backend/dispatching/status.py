"""The one place where an order's status changes."""

from backend import direct_writes
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.company.hints import hint_order
from backend.dispatching.customer_news import tell_customer, tell_planned_time
from backend.dispatching.notices import hint_holder
from backend.dispatching.tandem_news import review_lift
from backend.models.dispatch import Assignment
from backend.models.sales import Order, Status

NOT_ACCEPTED = AlertKind.NOT_ACCEPTED
_UNPLANNED = (Status.RECEIVED, Status.UNFILLED, Status.CANCELLED)


def set_status(order: Order, status: Status, job: Assignment | None = None) -> None:
    direct_writes.change(order, status=status)
    hint_order(order)
    if order.time_open and status not in _UNPLANNED:
        order.time_told = True
        tell_planned_time(order)
    tell_customer(order, job)
    review_lift(order)


def follow_holder(job: Assignment) -> None:
    """Shows everyone the job as it now stands. A former holder no longer moves the order."""
    hint_holder(job)
    if job.escalated_at and (job.step or job.released_at):
        clear_alert(NOT_ACCEPTED, job.id)
        # If the answer is undone, the job is raised again.
        job.escalated_at = None
    if job.released_at is None:
        set_status(job.order, job.status, job)
