"""What a new, edited or cancelled order does to the plan. Sales calls these in its transaction."""

from collections.abc import Collection

from backend.dispatching.assignments import amend, cancel, reassign
from backend.models.accounts import User
from backend.models.sales import STARTED, Order
from backend.scheduling.snapshot import REQUIREMENTS
from backend.subcontracting.excess import take_back

PLANNED_ON = frozenset({"start", "end", "pickup", "dropoff", "barred_drivers", *REQUIREMENTS})


def order_edited(order: Order, fields: Collection[str], by: User | None) -> None:
    if PLANNED_ON.isdisjoint(fields) or order.status in STARTED:
        amend(order)
    else:
        take_back(order, by)
        reassign([(order, None)], by)


def order_cancelled(order: Order, by: User | None) -> None:
    take_back(order, by)
    cancel(order, by)
