"""An order's ends and further stops, read from zones, towns, addresses and saved sites."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from sqlalchemy import select

from backend.company.places import zone_of, zones_named
from backend.company.zones import find_zone, zone_text
from backend.database import remembered
from backend.errors import Invalid
from backend.forms import FieldError, Form, Line, Name
from backend.models.base import Json, db
from backend.models.sales import Customer, Order
from backend.models.sites import Site
from backend.spelling import match_key, word_key
from scheduler_engine import Message

MOST_WAYPOINTS = 8
ENDS = ("pickup", "dropoff")


class WaypointForm(Form):
    """A further stop. Give a zone, an address that names one, or a saved site."""

    zone: Name | None = None
    address: Line | None = None
    site: Name | None = None
    note: Line | None = None


class Place(NamedTuple):
    zone: str | None
    address: str | None
    site_id: int | None


def places_of(order: Order) -> list[Place]:
    """In the order that the lorry calls at them."""
    return [
        Place(order.pickup, order.pickup_address, order.pickup_site_id),
        *(Place(each["zone"], each["address"], each["site_id"]) for each in order.waypoints),
        Place(order.dropoff, order.dropoff_address, order.dropoff_site_id),
    ]


def site_called(name: str, customer: Customer | None, order: Order | None = None) -> Site:
    """A site that has left the book still counts for an `order` that names it."""
    named = select(Site).filter_by(customer_id=customer and customer.id, key=match_key(name))
    site = db.session.scalar(named) if customer else None
    if site is None or not (site.active or (order and site in order.sites)):
        raise FieldError(Message("This customer has no site called “{name}”.", name=name))
    return site


def site_at(address: str, customer: Customer) -> Site | None:
    """None where two have that address. A sheet asks for each row, so the book is read once."""
    books = remembered("site_addresses")
    if customer not in books:
        books[customer] = defaultdict(list)
        for site in db.session.scalars(
            select(Site).filter_by(customer_id=customer.id, active=True)
        ):
            books[customer][word_key(site.address or "")].append(site)
    if not books[customer]:
        return None
    found: list[Site] = books[customer].get(word_key(address) or None, [])
    return found[0] if len(found) == 1 else None


def place_columns(
    fields: Mapping[str, Any], customer: Customer | None, order: Order | None = None
) -> dict[str, Any]:
    """What an order form's places come to. A site fills in whatever the form leaves blank."""
    columns: dict[str, Any] = {"waypoints": []}
    faults: dict[str, Message] = {}
    for end in ENDS:
        zone, address, name = (fields[end + part] for part in ("", "_address", "_site"))
        blamed = f"{end}_site"
        try:
            site = site_called(name, customer, order) if name else None
            blamed = end
            columns[end], columns[f"{end}_address"] = _place(zone, address, site, order)
            columns[f"{end}_site"] = site
        except FieldError as error:
            faults[blamed] = error.message
    for number, stop in enumerate(fields["waypoints"]):
        try:
            columns["waypoints"].append(_waypoint(stop, customer, order))
        except FieldError as error:
            faults[f"waypoints.{number}"] = error.message
    if faults:
        raise Invalid.of(faults)
    site = columns["dropoff_site"] or columns["pickup_site"]
    if site and order is None and not (fields["site_contact"] or fields["site_phone"]):
        columns |= {"site_contact": site.contact, "site_phone": site.phone}
    return columns


def waypoint_fields(order: Order) -> list[Json]:
    """As the form has them, with each site by its name."""
    return [
        {name: stop[name] for name in ("zone", "address", "note")}
        | {"site": stop["site_id"] and db.session.get_one(Site, stop["site_id"]).name}
        for stop in order.waypoints
    ]


def _place(
    typed: str | None, address: str | None, site: Site | None, order: Order | None
) -> tuple[str | None, str | None]:
    if site is None:
        # A town or a street says more than its zone, and the driver needs it.
        town = typed if typed and not find_zone(typed) else None
        return typed and zone_of(typed), address or town
    if order and Place(typed, address, site.id) in places_of(order):
        # A finished job stays where it was, though its site has since moved.
        return typed, address
    if typed and site.zone not in zones_named(typed):
        raise FieldError(Message("{site} is in {zone}.", site=site.name, zone=zone_text(site.zone)))
    return site.zone, address or site.address


def _waypoint(stop: Json, customer: Customer | None, order: Order | None) -> Json:
    site = site_called(stop["site"], customer, order) if stop["site"] else None
    typed = stop["zone"] or (None if site else stop["address"])
    zone, address = _place(typed, stop["address"], site, order)
    if zone is None:
        raise FieldError(Message("Give a zone, an address or a site."))
    return {"zone": zone, "address": address, "note": stop["note"], "site_id": site and site.id}
