"""Reading many orders' hires and sites at once."""

from collections.abc import Collection

from sqlalchemy import select

from backend.models.base import db
from backend.models.hires import Hire
from backend.models.sales import Order
from backend.models.sites import Site


def read_links(orders: Collection[Order]) -> list[object]:
    """For as long as the caller keeps the answer, no order asks the database for its own."""
    hires = {order.hire_id for order in orders}
    sites = {number for o in orders for number in (o.pickup_site_id, o.dropoff_site_id)}
    sites |= {stop["site_id"] for order in orders for stop in order.waypoints}
    return [
        row
        for model, ids in ((Hire, hires - {None}), (Site, sites - {None}))
        if ids
        for row in db.session.scalars(select(model).where(model.id.in_(ids)))
    ]
