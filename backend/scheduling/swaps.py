"""Two jobs change lorries in one step, where neither could move while the other stayed."""

from dataclasses import dataclass
from itertools import islice

from backend.company import audit
from backend.database import transaction
from backend.errors import Conflict, Invalid
from backend.fleet.roster import Pair
from backend.forms import Id, Line
from backend.models.accounts import User
from backend.models.sales import STARTED, Order
from backend.scheduling.allocations import Allocation
from backend.scheduling.history import history_for
from backend.scheduling.moves import SeenForm, begin_change, live_order, refuse_faults, waiver_text
from backend.scheduling.problems import as_it_stands, parsed
from backend.scheduling.snapshot import Snapshot
from backend.scheduling.versions import reallocate
from scheduler_engine import Adviser, Fault, Message

_MOST_TRIED, _MOST_LISTED = 80, 20


class SwapForm(SeenForm):
    order_id: Id
    reason: Line | None = None
    waiver_reason: Line | None = None


@dataclass(frozen=True)
class Swap:
    other: Order
    faults: tuple[Fault, ...]
    """Each can be waived."""


def swaps_for(snapshot: Snapshot, order: Order) -> list[Swap]:
    """The jobs that it could change lorries with, the nearest in time first."""
    if (pair := _movable_on(snapshot, order)) is None:
        return []
    adviser = _adviser(snapshot.as_booked([order]), {})
    others = [
        (other, theirs)
        for other in snapshot.orders.values()
        if (theirs := _movable_on(snapshot, other)) and theirs is not pair
    ]
    others.sort(key=lambda entry: abs(entry[0].start - order.start))
    tried = (
        Swap(other, adviser.check_moves(_plates({order: theirs, other: pair})).faults)
        for other, theirs in others[:_MOST_TRIED]
    )
    lawful = (swap for swap in tried if all(fault.waivable for fault in swap.faults))
    return sorted(islice(lawful, _MOST_LISTED), key=lambda swap: bool(swap.faults))


@transaction()
def swap_jobs(order_id: int, form: SwapForm, by: User) -> None:
    order, snapshot = begin_change(order_id, form)
    other = live_order(form.order_id)
    if other.day != order.day:
        raise Invalid.of({"order_id": Message("The two jobs must be on the same day.")})
    moves = {order: _must_be_movable(snapshot, other), other: _must_be_movable(snapshot, order)}
    if moves[order] is moves[other]:
        raise Invalid.of({"order_id": Message("Choose a job on another lorry.")})
    # A job that is held up does not take its delay to the other lorry.
    adviser = _adviser(snapshot.as_booked(moves), moves)
    faults = adviser.check_moves(_plates(moves)).faults
    refuse_faults(faults, form.waiver_reason)
    why = Message("Swapped {ref} and {other}.", ref=order.ref, other=other.ref)
    why, allocations = audit.because(why, form.reason), {}
    for moved, pair in moves.items():
        audit.record(why, by, moved)
        waived = [fault for fault in faults if fault.order == moved.ref]
        for fault in waived:
            audit.record(waiver_text(fault, form.waiver_reason), by, moved)
        place = adviser.why(moved.ref, 0).place
        allocations[moved] = Allocation.on(
            pair,
            pinned=True,
            waived=sorted({fault.rule for fault in waived}),
            waiver_reason=form.waiver_reason if waived else None,
            satisfaction=place and place.satisfaction,
        )
    reallocate(snapshot, allocations, by, why)


def _adviser(snapshot: Snapshot, moves: dict[Order, Pair]) -> Adviser:
    problem = as_it_stands(snapshot) | ({"history": history_for(snapshot.day)} if moves else {})
    return Adviser(parsed(problem), snapshot.placement(snapshot.orders.values()) | _plates(moves))


def _plates(moves: dict[Order, Pair]) -> dict[str, str]:
    return {order.ref: pair.lorry.plate for order, pair in moves.items()}


def _movable_on(snapshot: Snapshot, order: Order) -> Pair | None:
    job = snapshot.held.get(order.id)
    return snapshot.pair_of(job) if job and job.step not in STARTED else None


def _must_be_movable(snapshot: Snapshot, order: Order) -> Pair:
    if order.status in STARTED:
        raise Conflict(
            Message("{ref} has started, so it cannot be swapped.", ref=order.ref), code="started"
        )
    if (pair := _movable_on(snapshot, order)) is None:
        raise Conflict(Message("{ref} is not on one of our lorries.", ref=order.ref))
    return pair
