"""A day's figures, for the plan as it stands or as a preview would leave it."""

from collections.abc import Mapping
from dataclasses import dataclass

from backend.models.sales import Order, Status
from backend.scheduling.allocations import Allocation
from backend.scheduling.snapshot import Snapshot
from scheduler_engine.history import SATISFIED
from scheduler_engine.problem import RATING_RADIUS_M

_DAY_MINUTES = 24 * 60


@dataclass(frozen=True)
class Figures:
    jobs: int
    kept: int
    out: int
    not_placed: int
    out_tonnage: float
    out_cost: float
    satisfied: int
    lorries: int
    lorries_working: int
    utilisation: float
    """Hours on jobs, over a full shift for every lorry on the roster."""
    subcontracted: int = 0
    """Accepted by a subcontractor. `out` also counts those that none has taken."""
    uncovered: int = 0


def tonnage_of(order: Order) -> float:
    return float(order.moment / RATING_RADIUS_M)


def present_allocations(snapshot: Snapshot) -> dict[Order, Allocation]:
    return {o: Allocation.of(o, snapshot.held.get(o.id)) for o in snapshot.orders.values()}


def day_figures(snapshot: Snapshot, allocations: Mapping[Order, Allocation]) -> Figures:
    kept = {order: allocation for order, allocation in allocations.items() if allocation.lorry_id}
    out = [order for order, allocation in allocations.items() if allocation.out_reason]
    hired = sum(_is_hired(snapshot, order) for order in out)
    working = {allocation.lorry_id for allocation in kept.values()}
    lorries = len(working | {pair.lorry.id for pair in snapshot.pairs.values()})
    booked = sum((order.end - order.start).total_seconds() / 60 for order in kept)
    capacity = lorries * (snapshot.settings.max_shift_minutes or _DAY_MINUTES)
    return Figures(
        jobs=len(allocations),
        kept=len(kept),
        out=len(out),
        not_placed=len(allocations) - len(kept) - len(out),
        out_tonnage=round(sum(map(tonnage_of, out)), 3),
        out_cost=round(sum(snapshot.costs.get(order.id, tonnage_of(order)) for order in out), 3),
        satisfied=sum(allocation.satisfaction in SATISFIED for allocation in kept.values()),
        lorries=lorries,
        lorries_working=len(working),
        utilisation=min(1, booked / capacity) if capacity else 0,
        subcontracted=hired,
        uncovered=len(allocations) - len(kept) - hired,
    )


def _is_hired(snapshot: Snapshot, order: Order) -> bool:
    job = snapshot.held.get(order.id)
    return bool(job and job.subcontractor_id and job.step != Status.DECLINED)
