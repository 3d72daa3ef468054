"""Where the plan hands orders to subcontracting, and takes them back."""

from collections.abc import Sequence

from backend.company import audit
from backend.database import transaction
from backend.dispatching.status import set_status
from backend.models.accounts import User
from backend.models.sales import Order, Status
from scheduler_engine import Message

OUT = frozenset({Status.OFFERED, Status.UNFILLED})


@transaction()
def send_out(order: Order, reason: Message, by: User | None) -> None:
    """For an order that nobody holds. One that is out already only gets the newer reason."""
    order.out_reason = reason.to_json()
    if order.status not in OUT:
        audit.record(Message("Not for our fleet: {reason}", reason=reason), by, order)
        set_status(order, Status.UNFILLED)


@transaction()
def take_back(order: Order, by: User | None) -> None:
    """Ends the search for a subcontractor, before the order is placed, edited or cancelled."""
    if order.status in OUT:
        order.out_reason = None
        audit.record(Message("No longer looking for a subcontractor."), by, order)
        set_status(order, Status.RECEIVED)


def costs_of(orders: Sequence[Order]) -> dict[int, float]:
    """What giving each order away costs, by order id. One left out costs its tonnage."""
    return {o.id: o.subcontract_cost for o in orders if o.subcontract_cost is not None}
