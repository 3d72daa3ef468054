"""Addresses that a customer keeps ordering to, and that are not in its book."""

from dataclasses import dataclass, field

from sqlalchemy import select

from backend.company.zones import zones_in_use
from backend.models.base import db
from backend.models.sales import Customer, Order, Status
from backend.sales.order_places import places_of
from backend.sales.sites import sites_of
from backend.spelling import tidy, word_key

_RECENT_ORDERS = 500
_MOST = 6
_LONGEST_NAME = 120


@dataclass
class Suggestion:
    name: str
    zone: str
    address: str
    contact: str | None = None
    phone: str | None = None
    bookings: set[tuple[int | None, int | None]] = field(default_factory=set)

    @property
    def times(self) -> int:
        return len(self.bookings)


def suggest_sites(customer: Customer) -> list[Suggestion]:
    """The most used first, as they were last spelt. A hire counts once."""
    own = select(Order).filter_by(customer_id=customer.id).where(Order.status != Status.CANCELLED)
    found: dict[tuple[str, str], Suggestion] = {}
    for order in db.session.scalars(own.order_by(Order.id.desc()).limit(_RECENT_ORDERS)):
        places = places_of(order)
        for place in places:
            zone, address, site_id = place
            if site_id or not (zone and address and (key := word_key(address))):
                continue
            new = Suggestion(tidy(address)[:_LONGEST_NAME], zone, address)
            one = found.setdefault((zone, key), new)
            one.bookings.add((order.hire_id, None if order.hire_id else order.id))
            # An order's contact is the one at its delivery.
            if place is places[-1] and not (one.contact or one.phone):
                one.contact, one.phone = order.site_contact, order.site_phone
    # A site that was removed is not wanted back.
    book, zones = sites_of(customer), {zone.name for zone in zones_in_use()}
    saved = {(site.zone, word_key(site.address or "")) for site in book}
    names = {word_key(site.name) for site in book}
    wanted = [
        one
        for key, one in found.items()
        if one.times > 1 and one.zone in zones
        if key not in saved and word_key(one.name) not in names
    ]
    return sorted(wanted, key=lambda one: -one.times)[:_MOST]
