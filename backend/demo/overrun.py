"""A lorry that is still on site half an hour after its end, with another job to go to."""

from datetime import datetime, timedelta

from backend.company import calendar
from backend.database import transaction
from backend.demo.trade import Trade
from backend.models.sales import Order
from backend.scheduling.allocations import Allocation, allocate
from backend.scheduling.moves import adviser_for
from backend.scheduling.snapshot import Snapshot


@transaction()
def book_an_overrun(trade: Trade, now: datetime) -> Order | None:
    """Before the day is planned. Returns the job to leave unfinished, if the hour allows one."""
    lately = now.replace(minute=now.minute // 5 * 5, second=0, microsecond=0)
    end, next_start = lately - timedelta(minutes=30), lately + timedelta(minutes=15)
    start = max(end - timedelta(hours=3), calendar.at(calendar.day_of(now)))
    if start >= end or calendar.day_of(next_start) != calendar.day_of(now):
        return None
    first, second = orders = trade.order_at(start), trade.order_at(next_start)
    first.end, second.end = end, next_start + timedelta(hours=2)
    second.pickup = first.dropoff
    for order in orders:
        # Light, so that another lorry can take the second over.
        order.lift_t, order.radius_m, order.payload_t = 2, 5, 2
    snapshot = Snapshot(first.day)
    for_first, for_second = (
        [place.lorry for place in adviser_for(snapshot, o).suggest(o.ref, len(snapshot.pairs))]
        for o in orders
    )
    pair = next((snapshot.pairs[plate] for plate in for_first if plate in for_second), None)
    if pair is None:
        return None
    allocate({order: Allocation.on(pair, pinned=True) for order in orders}, None, announce=False)
    return first
