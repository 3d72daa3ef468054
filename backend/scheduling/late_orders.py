"""Fitting orders into a day that is already published, with nothing else moved."""

import logging
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from backend.company import calendar
from backend.database import after_commit, remembered, transaction
from backend.models.sales import Order, Status
from backend.scheduling.allocations import Allocation
from backend.scheduling.history import history_for
from backend.scheduling.planning import allocations_of
from backend.scheduling.problems import adding, parsed
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import is_published, reallocate
from scheduler_engine import Adviser, Message, solve

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Batch:
    """The orders that one transaction adds to one day."""

    day: date
    orders: set[int] = field(default_factory=set)
    were_out: set[int] = field(default_factory=set)

    def __call__(self) -> None:
        try:
            _fit(self)
        except Exception:
            # The orders are saved, and the board lists them as not placed.
            log.exception("Late orders for %s could not be fitted", self.day)


def fit_later(day: date, order_ids: Collection[int], were_out: bool = False) -> None:
    """After the commit, and all at once, so that an import of thousands pays once for each day.

    Orders that `were_out` and still do not fit are offered again. Today's are left to the planner.
    """
    batches = remembered("late_orders")
    if day not in batches:
        batches[day] = _Batch(day)
        if day > calendar.today() and is_published(day):
            after_commit(batches[day])
    batches[day].orders.update(order_ids)
    if were_out:
        batches[day].were_out.update(order_ids)


@transaction()
def _fit(batch: _Batch) -> None:
    snapshot = Snapshot(batch.day)
    late = [
        order
        for order in snapshot.orders.values()
        if order.id in batch.orders and order.status == Status.RECEIVED
    ]
    if not late:
        return
    found = (
        _best_allocation(snapshot, late[0])
        if len(late) == 1
        else _quick_allocations(snapshot, late)
    )
    allocations = {
        o: allocation
        for o, allocation in found.items()
        if allocation.lorry_id or o.id in batch.were_out
    }
    if len(allocations) > 1:
        reallocate(
            snapshot,
            allocations,
            None,
            Message("Placed {count} late orders.", count=len(allocations)),
        )
    elif allocations:
        ref = next(iter(allocations)).ref
        reallocate(snapshot, allocations, None, Message("Placed the late order {ref}.", ref=ref))


def _best_allocation(snapshot: Snapshot, order: Order) -> dict[Order, Allocation]:
    problem = adding(snapshot, [order]) | {"history": history_for(snapshot.day, like=order)}
    why = Adviser(parsed(problem), snapshot.placement(snapshot.orders.values())).why(order.ref, 1)
    for best in why.alternatives:
        return {order: Allocation.on(snapshot.pairs[best.lorry], satisfaction=best.satisfaction)}
    return {order: Allocation(out_reason=why.summary.to_json())}


def _quick_allocations(snapshot: Snapshot, orders: list[Order]) -> dict[Order, Allocation]:
    problem = adding(snapshot, orders) | {"history": history_for(snapshot.day)}
    allocations = allocations_of(snapshot, solve(parsed(problem), "experience"))
    return {order: allocations[order] for order in orders}
