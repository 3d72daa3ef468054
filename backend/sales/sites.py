"""Keeping each customer's book of sites."""

from typing import Any

from sqlalchemy import func, select

from backend.company import audit
from backend.company.edits import differences
from backend.company.hints import STAFF_ROOM, Topic, hint, room
from backend.company.names import find
from backend.database import transaction
from backend.errors import Conflict, Invalid, NotFound
from backend.fleet.requirements import ORDER_REQUIREMENTS
from backend.fleet.site_limits import SITE_LIMITS
from backend.models.accounts import User, is_customer
from backend.models.base import db
from backend.models.sales import Customer
from backend.models.sites import Site
from backend.sales.site_form import SiteChange, SiteForm, site_columns
from backend.sales.site_orders import adopt_orders, orders_following
from backend.spelling import match_key
from scheduler_engine import Message

MOST_SITES = 500
_LABELS = {
    "name": Message("Name"),
    "zone": Message("Zone"),
    "address": Message("Address"),
    "map_pin": Message("Map pin"),
    "contact": Message("Site contact"),
    "phone": Message("Site phone"),
    "entry_notes": Message("Entry notes"),
    **{name: ORDER_REQUIREMENTS[name].label for name in SITE_LIMITS},
}
_NO_CUSTOMER = Message("There is no such customer.")


def book_owner(name: str | None, by: User | None) -> Customer | None:
    """The customer whose book is meant. None for a name that is not yet on the firm's list."""
    if by and is_customer(by):
        own = db.session.get_one(Customer, by.customer_id)
        if name and find(Customer, name) is not own:
            raise NotFound(_NO_CUSTOMER)
        return own
    if name is None:
        raise Invalid.of({"customer": Message("This is needed.")})
    return find(Customer, name)


def sites_of(customer: Customer) -> list[Site]:
    """By name, with those that have left the book."""
    book = select(Site).filter_by(customer_id=customer.id).order_by(Site.key)
    return list(db.session.scalars(book))


def site_for(user: User, site_id: int) -> Site:
    """Another customer's site looks the same as one that does not exist."""
    site = db.session.get(Site, site_id)
    if site is None or (is_customer(user) and site.customer_id != user.customer_id):
        raise NotFound(Message("There is no such site."))
    return site


@transaction()
def add_site(form: SiteForm, by: User | None) -> Site:
    """The name of one that was removed brings it back, with whatever the form leaves out."""
    if (customer := book_owner(form.customer, by)) is None:
        raise Invalid.of({"customer": _NO_CUSTOMER})
    site = _namesake(customer.id, form.name)
    if site and site.active:
        raise _taken(form.name)
    columns = site_columns(form, site, by)
    in_book = select(func.count()).where(Site.customer_id == customer.id, Site.active)
    if (db.session.scalar(in_book) or 0) >= MOST_SITES:
        raise Conflict(Message("A customer can have {limit} sites.", limit=MOST_SITES))
    added = Message("Added {customer}'s site {site}.", customer=customer.name, site=form.name)
    if site is None:
        site = Site(customer_id=customer.id, key=match_key(form.name), **columns)
        db.session.add(site)
        db.session.flush()
        _record(site, added, by)
    else:
        site.active = True
        _record(site, added, by)
        if any(
            columns.get(n, old) != old for n in ("zone", "address") if (old := getattr(site, n))
        ):
            # Whoever adds the name for another place cannot see the old pin.
            columns = {"latitude": None, "longitude": None} | columns
        _change(site, columns, by)
    adopt_orders(site, by)
    return site


@transaction()
def change_site(site: Site, form: SiteChange, by: User | None) -> Site:
    """A removed site can be changed too, since its orders still go by it."""
    if form.name and _namesake(site.customer_id, form.name) not in (None, site):
        raise _taken(form.name)
    _change(site, site_columns(form, site, by), by)
    return site


@transaction()
def remove_site(site: Site, by: User | None) -> None:
    """No new order can name it. Those that do keep it, and its limits."""
    if site.active:
        site.active = False
        _record(site, Message("Removed {customer}'s site {site}.", **_names(site)), by)


def _change(site: Site, columns: dict[str, Any], by: User | None) -> None:
    before = {name: getattr(site, name) for name in (*columns, "latitude", "longitude")}
    changes = differences(_worded(before), _worded(before | columns), _LABELS)
    if changes is None:
        return
    text = Message("Changed {customer}'s site {site}: {changes}.", changes=changes, **_names(site))
    with orders_following(site, text, by):
        for name, value in columns.items():
            setattr(site, name, value)
        site.key = match_key(site.name)
    _record(site, text, by)


def _worded(columns: dict[str, Any]) -> dict[str, Any]:
    pinned = columns["latitude"] is not None
    return columns | {"map_pin": "{latitude}, {longitude}".format(**columns) if pinned else None}


def _namesake(customer_id: int, name: str) -> Site | None:
    return db.session.scalar(select(Site).filter_by(customer_id=customer_id, key=match_key(name)))


def _taken(name: str) -> Invalid:
    return Invalid.of({"name": Message("“{name}” is taken.", name=name)})


def _names(site: Site) -> dict[str, str]:
    return {"customer": db.session.get_one(Customer, site.customer_id).name, "site": site.name}


def _record(site: Site, text: Message, by: User | None) -> None:
    audit.record(text, by)
    for to_room in (STAFF_ROOM, room("customer", site.customer_id)):
        hint(to_room, Topic.CUSTOMERS)
