"""Orders as plain values, which for a long sheet costs a fraction of loading each."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import InstrumentedAttribute

from backend.database import remembered
from backend.models.base import db
from backend.models.sales import Customer, Order
from backend.models.sites import Site
from backend.sales.order_form import OrderForm
from backend.spreadsheets.run import Fields

FIELDS = tuple(OrderForm.model_fields)
_BESIDES = ("id", "status", "confirmed_figures", "day", "asked_start", "hire_id", "hire_lorry")
_SITES = ("pickup_site", "dropoff_site")
_KEYS_A_QUERY = 500


def stored_orders(*conditions: Any) -> Iterator[Fields]:
    """As the order form has them: sites by name, and the time that was asked for."""
    names = (*_BESIDES, *FIELDS)
    elsewhere = {"customer": Customer.name} | {n: getattr(Order, f"{n}_id") for n in _SITES}
    columns = (elsewhere[name] if name in elsewhere else getattr(Order, name) for name in names)
    query = select(*columns).join(Order.customer).where(*conditions)
    for cells in db.session.execute(query.order_by(Order.day, Order.id)):
        order = dict(zip(names, cells, strict=True))
        if asked := order["asked_start"]:
            order |= {"start": asked, "end": asked + (order["end"] - order["start"])}
        if order["pickup_site"] or order["dropoff_site"]:
            order |= {name: _site_name(order[name]) for name in _SITES}
        if order["waypoints"]:
            order["waypoints"] = [
                {name: stop[name] for name in ("zone", "address", "note")}
                | {"site": _site_name(stop["site_id"])}
                for stop in order["waypoints"]
            ]
        yield order


def _site_name(number: int | None) -> str | None:
    names = remembered("site_names")
    if number and number not in names:
        names[number] = db.session.get_one(Site, number).name
    return names.get(number)


def among(column: InstrumentedAttribute[Any], keys: Sequence[object]) -> Iterator[Fields]:
    for first in range(0, len(keys), _KEYS_A_QUERY):
        yield from stored_orders(column.in_(keys[first : first + _KEYS_A_QUERY]))


def booked_as(refs: Collection[str], hires: bool) -> dict[str, list[Fields]]:
    """The order of each ref and, with `hires`, the orders A1-1, A1-2… of a hire booked as A1."""
    wanted = {ref: ref for ref in refs}
    for ref in db.session.scalars(select(Order.ref).where(Order.hire_id > 0)) if hires else ():
        if (booking := re.sub(r"-\d+$", "", ref)) in refs:
            wanted.setdefault(ref, booking)
    found = defaultdict(list)
    for order in among(Order.ref, list(wanted)):
        found[wanted[order["ref"]]].append(order)
    return found
