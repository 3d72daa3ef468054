"""A hold, as each of those who may see the order is shown it."""

from backend.api.http.views import LocalTime, Said, View
from backend.models.dispatch import Assignment
from backend.models.sales import HoldKind, Order
from scheduler_engine import Message


class HoldView(View):
    reason: Said
    stop_work: bool
    """All work has stopped, as in a typhoon."""
    since: LocalTime | None = None
    acknowledged: bool | None = None
    """By its holder. Null where nobody has the job, and for a customer."""


def hold_view(order: Order, job: Assignment | None) -> HoldView | None:
    told = job if job and job.on_hold else None
    reason = (told and told.hold_reason) if job and job.released_at else order.hold_reason
    if reason is None:
        return None
    return HoldView(
        reason=reason,
        stop_work=order.hold_kind == HoldKind.STOP_WORK,
        since=told and told.hold_began_at,
        acknowledged=told and told.hold_acknowledged,
    )


def customers_hold_view(order: Order) -> HoldView | None:
    """A driver's leave or licence is not the customer's to read."""
    if order.hold_kind == HoldKind.RULE:
        reason = Message("The lorry that we booked cannot do this job as things stand.")
        return HoldView(reason=reason, stop_work=False)
    return hold_view(order, None)
