"""Carrying a new name into the places that hold it as text.

Other spellings of the old name follow too, so renaming a thing to its own name mends those that
were written before it was added.
"""

from collections.abc import Callable, Iterator
from typing import Any

from sqlalchemy import ColumnElement, Text, cast, select, update
from sqlalchemy.orm import InstrumentedAttribute

from backend.models.base import Json, db
from backend.models.planning import PastJob
from backend.models.quotes import Quotation
from backend.models.sales import Customer, Order
from backend.models.sites import Site
from backend.spelling import match_key, zone_key

Column = InstrumentedAttribute[Any]
_LORRY_LISTS = (
    Order.allowed_lorries,
    Order.preferred_lorries,
    Customer.preferred_lorries,
    Site.allowed_lorries,
    Quotation.allowed_lorries,
    Quotation.preferred_lorries,
)
_DRIVER_LISTS = (
    Order.barred_drivers,
    Customer.barred_drivers,
    Site.barred_drivers,
    Quotation.barred_drivers,
)


def rename_lorry(old: str, new: str) -> None:
    _in_history(PastJob.lorry, old, new, match_key)
    for column in _LORRY_LISTS:
        _in_lists(column, old, new)


def rename_driver(old: str, new: str) -> None:
    _in_history(PastJob.driver, old, new, match_key)
    for column in _DRIVER_LISTS:
        _in_lists(column, old, new)


def rename_zone(old: str, new: str) -> None:
    """Orders' ends, sites and travel times follow by their foreign keys."""
    _in_history(PastJob.zone, old, new, zone_key)
    if old != new and (passing := orders_by_way_of(old)):
        changed = [
            {"id": number, "waypoints": [w | {"zone": new} if w["zone"] == old else w for w in way]}
            for number, way in passing.items()
        ]
        db.session.execute(update(Order), changed)


def orders_by_way_of(zone: str, *where: ColumnElement[bool]) -> dict[int, list[Json]]:
    """The waypoints, by order id, of each order that has one in the zone."""
    filled = select(Order.id, Order.waypoints).where(cast(Order.waypoints, Text) != "[]", *where)
    rows = db.session.execute(filled)
    return {number: way for number, way in rows if any(each["zone"] == zone for each in way)}


def in_history(column: Column, name: str) -> bool:
    return db.session.scalar(select(PastJob.id).where(column == name).limit(1)) is not None


def _in_history(column: Column, old: str, new: str, key: Callable[[str], str]) -> None:
    for spelt in db.session.scalars(select(column).distinct()).all():
        if spelt and spelt != new and key(spelt) == key(old):
            db.session.execute(update(PastJob).where(column == spelt).values({column: new}))


def _in_lists(column: Column, old: str, new: str) -> None:
    if changed := list(_renamed_lists(column, match_key(old), new)):
        db.session.execute(update(column.class_), changed)


def _renamed_lists(column: Column, old_key: str, new: str) -> Iterator[dict[str, Any]]:
    filled = select(column.class_.id, column).where(cast(column, Text) != "[]")
    for number, names in db.session.execute(filled).all():
        renamed = [new if match_key(name) == old_key else name for name in names]
        if renamed != names:
            yield {"id": number, column.key: list(dict.fromkeys(renamed))}
