"""The drivers whom an order, its sites or its customer will not have."""

from collections.abc import Iterable

from backend.company.names import find
from backend.fleet.site_limits import required
from backend.models.fleet import Driver
from backend.models.sales import Order
from backend.spelling import match_key


def barred_names(order: Order) -> list[str]:
    return [*required(order, ["barred_drivers"])["barred_drivers"], *order.customer.barred_drivers]


def barred_as(name: str, barred: Iterable[str]) -> str | None:
    """One of our own drivers is barred by code, and may drive for others under their name."""
    for entry in barred:
        ours = find(Driver, entry)
        if match_key(name) in map(match_key, (entry, ours.label if ours else entry)):
            return entry
    return None
