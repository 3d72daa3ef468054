"""An order's limits with those of its saved sites. The strictest of each holds."""

from collections.abc import Collection, Sequence
from typing import Any

from backend.fleet.requirements import Needs, stated
from backend.models.sales import Order
from backend.models.sites import Site

SITE_LIMITS = ("max_gvw_t", "allowed_lorries", "barred_drivers")


def limits_at(needs: Order | Needs, sites: Sequence[Site]) -> dict[str, Any]:
    places: list[Order | Needs | Site] = [needs, *sites]
    lists = [place.allowed_lorries for place in places if place.allowed_lorries is not None]
    admitted = [plate for plate in lists[0] if all(plate in x for x in lists)] if lists else None
    barred = [name for site in sites for name in site.barred_drivers]
    return {
        "max_gvw_t": min((place.max_gvw_t for place in places if place.max_gvw_t), default=None),
        "allowed_lorries": admitted,
        "barred_drivers": [*needs.barred_drivers, *barred],
    }


def limits_of(order: Order) -> dict[str, Any]:
    return limits_at(order, order.sites)


def required(order: Order, names: Collection[str]) -> dict[str, Any]:
    """Like `stated`, with what its sites add."""
    found = stated(order, names)
    if order.pickup_site_id or order.dropoff_site_id or order.waypoints:
        found |= {
            n: limit for n, limit in limits_of(order).items() if n in names and limit is not None
        }
    return found
