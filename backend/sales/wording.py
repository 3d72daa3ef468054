"""A change to an order or a customer, in words."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from backend.company import calendar
from backend.company.edits import listing
from backend.company.money import money_text
from backend.company.settings import CompanySettings
from backend.company.zones import zone_text
from backend.fleet.requirement_text import value_text
from backend.fleet.requirements import ORDER_REQUIREMENTS
from backend.language import as_lines
from backend.models.base import Json
from backend.models.sales import Customer, Order
from backend.models.sites import Site
from scheduler_engine import Message

_LABELS = {
    "customer": Message("Customer"),
    "nature": Message("Load"),
    "start": Message("Start"),
    "end": Message("End"),
    "earliest_start": Message("Earliest start"),
    "latest_start": Message("Latest start"),
    "pickup_site": Message("Pick-up site"),
    "dropoff_site": Message("Drop-off site"),
    "pickup": Message("Pick-up zone"),
    "dropoff": Message("Drop-off zone"),
    "pickup_address": Message("Pick-up address"),
    "dropoff_address": Message("Drop-off address"),
    "waypoints": Message("Further stops"),
    "customer_ref": Message("Customer's order number"),
    "agreed_price": Message("Agreed price"),
    "site_contact": Message("Site contact"),
    "site_phone": Message("Site phone"),
    "notes": Message("Notes"),
    **{name: requirement.label for name, requirement in ORDER_REQUIREMENTS.items()},
    "preferred_lorries": Message("Preferred lorries"),
    "priority": Message("Priority"),
    "subcontract_cost": Message("Cost if subcontracted"),
    "name": Message("Name"),
    "phone": Message("Phone"),
    "email": Message("E-mail"),
    "address": Message("Address"),
}
_IN_HONG_KONG = {"pickup": Message("Pick-up district"), "dropoff": Message("Drop-off district")}


def describe_changes(
    record: Order | Customer, changes: Mapping[str, object], with_days: bool = True
) -> Message:
    """A line for each field. Call it before the changes are made."""
    labels = _LABELS | _IN_HONG_KONG if CompanySettings.load().in_hong_kong else _LABELS
    lines = [
        Message(
            "{field}: {old} → {new}",
            field=label,
            old=_value(name, getattr(record, name), with_days),
            new=_value(name, changes[name], with_days),
        )
        for name, label in labels.items()
        if name in changes
    ]
    return as_lines(lines or [Message("The start that was asked for.")])


def _value(name: str, value: object, with_days: bool) -> object:
    match value:
        case datetime():
            return calendar.time_text(value) if with_days else calendar.clock_text(value)
        case Customer() | Site():
            return value.name
        case Decimal():
            return money_text(value)
        case list() if value and name == "waypoints":
            return listing([_waypoint(stop) for stop in value])
        case str() if name in ("pickup", "dropoff"):
            return zone_text(value)
    return value_text(name, value)


def _waypoint(stop: Json) -> Message:
    zone, more = zone_text(stop["zone"]), ", ".join(filter(None, (stop["address"], stop["note"])))
    return Message("{zone} ({address})", zone=zone, address=more) if more else zone
