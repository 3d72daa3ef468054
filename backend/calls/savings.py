"""What keeping some orders in place of others is worth, in tonnes and in hire."""

from collections.abc import Sequence
from decimal import Decimal

from backend.models.sales import Order
from backend.scheduling.figures import tonnage_of
from backend.subcontracting.lookup import live_offer
from backend.subcontracting.ranking import active_pool, candidates


def tonnage_kept(keeps: Sequence[Order], gives_up: Sequence[Order]) -> float:
    return round(sum(map(tonnage_of, keeps)) - sum(map(tonnage_of, gives_up)), 3)


def hire_saved(keeps: Sequence[Order], gives_up: Sequence[Order]) -> Decimal | None:
    """At the price on offer, or else the lowest listed. None if one of the orders has neither."""
    pool, saved = active_pool(), Decimal()
    for sign, orders in ((1, keeps), (-1, gives_up)):
        for order in orders:
            if (priced := live_offer(order) or next(iter(candidates(order, pool)), None)) is None:
                return None
            saved += sign * priced.price
    return saved
