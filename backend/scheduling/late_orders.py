"""Orders that come too late for the evening run. Fitting them in moves nothing else."""

import logging
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date
from functools import partial

from backend import clock
from backend.company import audit, calendar
from backend.database import after_commit, remembered, transaction
from backend.dispatching.tandems import partners_of
from backend.models.sales import Order, Status
from backend.scheduling.allocations import Allocation
from backend.scheduling.crews import with_crews
from backend.scheduling.history import history_for
from backend.scheduling.late_notices import tell_of_late_orders
from backend.scheduling.planning import allocations_of
from backend.scheduling.problems import adding, parsed
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import is_published, reallocate
from backend.scheduling.windows import with_windows
from backend.subcontracting.settings import OfferSettings
from scheduler_engine import Adviser, Message, Place, solve

log = logging.getLogger(__name__)

# Each is a question to the engine, asked while other writers wait.
_MOST_TRIED = 20


@dataclass
class _Batch:
    """The orders that one transaction adds to one day."""

    day: date
    author: str | None
    orders: set[int] = field(default_factory=set)
    were_out: set[int] = field(default_factory=set)


def fit_later(day: date, order_ids: Collection[int], were_out: bool = False) -> None:
    """After the commit, and all at once, so that an import of thousands pays once for each day.

    Orders that `were_out` and still do not fit are offered again. Today's are left to the planner.
    """
    batches, late_days = remembered("late_orders"), remembered("late_days")
    if day not in late_days:
        late_days[day] = _is_late(day)
    if not (order_ids and late_days[day]):
        return
    if not batches:
        after_commit(partial(_follow_up, batches.values()))
    if day not in batches:
        batches[day] = _Batch(day, audit.last_author(min(order_ids)))
    batches[day].orders.update(order_ids)
    if were_out and day > calendar.today():
        batches[day].were_out.update(order_ids)


def leave_to_planner(order: Order) -> None:
    """Takes back this transaction's `fit_later`, so that the order waits under Needs you."""
    batches = remembered("late_orders")
    if batch := batches.get(order.day):
        batch.orders.discard(order.id)
        if not batch.orders:
            del batches[order.day]


def fit_now() -> None:
    """What `fit_later` has waiting, for a change that must know its whole outcome."""
    batches = remembered("late_orders")
    waiting = [batches.pop(day) for day in sorted(batches)]
    for batch in waiting:
        _fit(batch)
    if waiting:
        tell_of_late_orders({n for batch in waiting for n in batch.orders}, waiting[0].author)


def _is_late(day: date) -> bool:
    today = calendar.today()
    # Yesterday's night job may still be running.
    return is_published(day) if day > today else day >= today - calendar.ONE_DAY


def _follow_up(batches: Collection[_Batch]) -> None:
    if not batches:
        return
    # The orders are saved whatever fails here, and the board lists them as not placed.
    for batch in batches:
        try:
            _fit(batch)
        except Exception:
            log.exception("Late orders for %s could not be fitted", batch.day)
    try:
        author = next(iter(batches)).author
        tell_of_late_orders({number for batch in batches for number in batch.orders}, author)
    except Exception:
        log.exception("The planners could not be told of late orders")


@transaction()
def _fit(batch: _Batch) -> None:
    # Only the planner knows where a lorry really is today, and whether its driver will see a job.
    placing, offering = batch.day > calendar.today(), OfferSettings.load().offer_late_orders
    if not (placing or offering):
        return
    snapshot = Snapshot(batch.day)
    late = [
        order
        for order in snapshot.orders.values()
        if order.id in batch.orders and order.status == Status.RECEIVED
        if order.start > clock.now()
    ]
    if not late:
        return
    found = (
        _best_allocation(snapshot, late[0])
        if len(late) == 1 and not late[0].hire_id
        else _quick_allocations(snapshot, late)
    )

    def goes_out(order: Order) -> bool:
        may_go = not (order.kept_out or snapshot.is_stopped(order))
        # The rest of its tandem lift is on our lorries, and only a re-plan moves them.
        partners = (snapshot.held.get(other.id) for other in partners_of(order))
        if any(job and job.lorry_id for job in partners):
            return False
        return order.id in batch.were_out or (offering and may_go)

    allocations = {
        order: allocation
        for order, allocation in found.items()
        if (placing if allocation.lorry_id else goes_out(order))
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
    placement = snapshot.placement(snapshot.orders.values())
    why = Adviser(parsed(with_windows(problem, snapshot)), placement).why(order.ref, 1)
    for best in why.alternatives:
        return {order: _at(snapshot, best)}
    return {order: Allocation(out_reason=why.summary.to_json())}


def _quick_allocations(snapshot: Snapshot, orders: list[Order]) -> dict[Order, Allocation]:
    problem = with_windows(with_crews(adding(snapshot, orders), snapshot), snapshot)
    day = parsed(problem | {"history": history_for(snapshot.day)})
    plan = solve(day, "experience")
    allocations = allocations_of(snapshot, plan)
    # That search keeps to the asked times, so the windows of what it left out are tried in turn.
    placement = {entry["order"]: entry["lorry"] for entry in plan["assignments"]}
    starts = {entry["order"]: entry["start"] for entry in plan["assignments"]}
    left = [o for o in orders if o.time_open and o.ref not in placement and not o.tandem]
    for order in left[:_MOST_TRIED]:
        for best in Adviser(day, placement, starts).suggest(order.ref, 1):
            placement[order.ref], starts[order.ref] = best.lorry, str(best.start)
            allocations[order] = _at(snapshot, best)
    return {order: allocations[order] for order in orders}


def _at(snapshot: Snapshot, place: Place) -> Allocation:
    pair = snapshot.pairs[place.lorry]
    return Allocation.on(pair, satisfaction=place.satisfaction, start=place.start)
