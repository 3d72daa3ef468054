"""Carrying a change in the book of sites to the orders that are still to be done."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import select

from backend import clock
from backend.company import audit
from backend.company.hints import hint_order
from backend.dispatching.last_seen import before_edit
from backend.errors import Conflict
from backend.fleet.site_limits import limits_of
from backend.models.accounts import User, is_customer
from backend.models.base import db
from backend.models.sales import CLOSED, UNDER_WAY, Order
from backend.models.sites import Site
from backend.sales.order_places import ENDS, Place, places_of
from backend.sales.orders import before_cutoff
from backend.scheduling import changes
from backend.spelling import word_key
from scheduler_engine import Message

_CONTACT = {"site_contact": "contact", "site_phone": "phone"}


@contextmanager
def orders_following(site: Site, what: Message, by: User | None) -> Iterator[None]:
    """Change the site inside this. An order's own address or contact stays."""
    orders = [o for o in _to_do(site) if any(p.site_id == site.id for p in places_of(o))]
    old = Site(zone=site.zone, address=site.address, contact=site.contact, phone=site.phone)
    with _editing(orders, what, by):
        yield
        moved = site.zone != old.zone or (old.address and site.address != old.address)
        if moved and is_customer(by):
            _refuse_after_cutoff(orders)
        for order in orders:
            _move(order, site, old)
            _pass_on_contact(order, site, old)


def adopt_orders(site: Site, by: User | None) -> None:
    """Orders at a new site's address get the site, or they would go without its limits."""
    orders = [o for o in _to_do(site) if any(_is_at(place, site) for place in places_of(o))]
    with _editing(orders, Message("Its address is now the saved site {site}.", site=site.name), by):
        for order in orders:
            pickup, *between, dropoff = (_is_at(place, site) for place in places_of(order))
            # In the site's own spelling, so that a later change of address reaches them.
            if pickup:
                order.pickup_site, order.pickup_address = site, site.address
            if dropoff:
                order.dropoff_site, order.dropoff_address = site, site.address
            order.waypoints = [
                waypoint | {"site_id": site.id, "address": site.address} if here else waypoint
                for waypoint, here in zip(order.waypoints, between, strict=True)
            ]


def _to_do(site: Site) -> list[Order]:
    """One that is past its time and was never started lacks only a record of what became of it."""
    coming = (Order.end > clock.now()) | Order.status.in_(UNDER_WAY)
    own = select(Order).filter_by(customer_id=site.customer_id).order_by(Order.start, Order.id)
    return list(db.session.scalars(own.where(Order.status.not_in(CLOSED), coming)))


@contextmanager
def _editing(orders: list[Order], what: Message, by: User | None) -> Iterator[None]:
    """All are changed before any is looked at, since two may be on one lorry."""
    for order in orders:
        before_edit(order)
    before = [_planned_on(order) for order in orders]
    yield
    db.session.flush()
    for order, was in zip(orders, before, strict=True):
        audit.record(what, by, order)
        fields = {name for name, value in _planned_on(order).items() if value != was[name]}
        changes.order_edited(order, fields, by)
        hint_order(order)


def _planned_on(order: Order) -> dict[str, Any]:
    """A new phone number or gate code must not withdraw an offer."""
    way = [waypoint["zone"] for waypoint in order.waypoints]
    return {"pickup": order.pickup, "dropoff": order.dropoff, "waypoints": way} | limits_of(order)


def _is_at(place: Place, site: Site) -> bool:
    key = word_key(place.address or "")
    same = key and key == word_key(site.address or "")
    return bool(same) and place.zone == site.zone and place.site_id is None


def _move(order: Order, site: Site, old: Site) -> None:
    def address(had: str | None) -> str | None:
        return site.address if had == old.address else had

    for end in ENDS:
        if getattr(order, f"{end}_site_id") == site.id:
            setattr(order, end, site.zone)
            setattr(order, f"{end}_address", address(getattr(order, f"{end}_address")))
    order.waypoints = [
        each | {"zone": site.zone, "address": address(each["address"])}
        if each["site_id"] == site.id
        else each
        for each in order.waypoints
    ]


def _pass_on_contact(order: Order, site: Site, old: Site) -> None:
    if site.id not in (order.pickup_site_id, order.dropoff_site_id):
        return
    same = [n for n, own in _CONTACT.items() if getattr(order, n) == getattr(old, own)]
    for name in same:
        # A blank beside the order's own contact is not the site's to fill.
        if getattr(order, name) or len(same) == len(_CONTACT):
            setattr(order, name, getattr(site, _CONTACT[name]))


def _refuse_after_cutoff(orders: list[Order]) -> None:
    """Moving the site moves its jobs. A limit or a note is never too late."""
    if late := next((order for order in orders if not before_cutoff(order)), None):
        text = Message(
            "It is too late to move order {ref}, which is at this site. Ask the office.",
            ref=late.ref,
        )
        raise Conflict(text, code="after-cutoff")
    if priced := next((order for order in orders if order.agreed_price is not None), None):
        text = Message(
            "Order {ref} has a price agreed for this site. Ask the office.", ref=priced.ref
        )
        raise Conflict(text, code="after-cutoff")
