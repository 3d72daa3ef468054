"""A driver who stands at a saved site makes their position its map pin."""

import math
from typing import Annotated

from pydantic import Field

from backend import clock
from backend.company import audit
from backend.company.edits import record_edit
from backend.company.hints import Topic, hint, room
from backend.database import transaction
from backend.dispatching.assignments import amend
from backend.dispatching.holdings import CARRIED_FOR, HELD, assignments
from backend.dispatching.job_facts import map_pin_of, places_of
from backend.dispatching.last_seen import before_edit
from backend.dispatching.notices import hint_holder
from backend.errors import Conflict, Invalid
from backend.forms import Form, Id
from backend.models.accounts import User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import CLOSED, Order, Status
from backend.models.sites import Site
from scheduler_engine import Message

WORST_ACCURACY_M = 50
"""Beyond this, a pin can be in the next street. The app has the same figure."""
# Further than this, the driver is more likely to be at the job's other site.
_FURTHEST_MOVE_M = 1000
_METRES_IN_A_DEGREE = 111_200
# A tenth of a metre.
_DECIMALS = 6


class PositionForm(Form):
    site_id: Id
    latitude: Annotated[float, Field(ge=-90, le=90)]
    longitude: Annotated[float, Field(ge=-180, le=180)]
    accuracy_m: Annotated[float, Field(ge=0, le=WORST_ACCURACY_M)]
    replaces: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None
    """The map pin that the driver saw, and agreed to replace."""


@transaction()
def save_position(job: Assignment, form: PositionForm, by: User | None) -> None:
    """It may have waited on the phone, so the job may be done by now, and the pin another."""
    site = _site_at(job, form.site_id)
    old, new = map_pin_of(site), [round(form.latitude, _DECIMALS), round(form.longitude, _DECIMALS)]
    if old == new:
        return
    if old and old != form.replaces:
        text = Message("{site} has been given another map pin, which stays.", site=site.name)
        raise Conflict(text, code="has-map-pin")
    if old and _metres_between(old, new) > _FURTHEST_MOVE_M:
        text = Message(
            "You are over 1 km from the map pin of {site}. Ask the office to move it.",
            site=site.name,
        )
        raise Conflict(text, code="has-map-pin")
    to_come = _jobs_to_come(site)
    # It is no news to the driver who saved it.
    others = [each.order for each in to_come if each.driver_id != job.driver_id]
    for order in others:
        before_edit(order)
    site.latitude, site.longitude = new
    said = Message(
        "Saved their position as the map pin of {site}: {new}, to within {metres} m. It was {old}.",
        site=site.name,
        new=_text(new),
        metres=round(form.accuracy_m),
        old=_text(old) if old else Message("none"),
    )
    audit.record(said, by, job.order)
    record_edit(said, by, Topic.CUSTOMERS)
    hint(room("customer", site.customer_id), Topic.CUSTOMERS)
    for order in others:
        amend(order)
    for each in (job, *to_come):
        hint_holder(each)


def _site_at(job: Assignment, site_id: int) -> Site:
    has_arrived = job.step in (Status.ON_SITE, Status.DONE)
    if job.released_at or not has_arrived or job.end < clock.now() - CARRIED_FOR:
        raise Conflict(Message("A map pin is saved on site, by the driver who has the job."))
    places = places_of(job.order)
    sites = [places["pickup_site"], places["dropoff_site"]]
    sites += [waypoint["site"] for waypoint in places["waypoints"]]
    if not any(site and site["id"] == site_id and site["same_address"] for site in sites):
        raise Invalid.of({"site_id": Message("This job is not at that site's address.")})
    return db.session.get_one(Site, site_id)


def _jobs_to_come(site: Site) -> list[Assignment]:
    still_open = Order.customer_id == site.customer_id, Order.status.not_in(CLOSED)
    recent = Assignment.end > clock.now() - CARRIED_FOR
    return [job for job in assignments(HELD, recent, *still_open) if site in job.order.sites]


def _metres_between(one: list[float], other: list[float]) -> float:
    east = (one[1] - other[1]) * math.cos(math.radians(one[0]))
    return math.hypot(one[0] - other[0], east) * _METRES_IN_A_DEGREE


def _text(pin: list[float]) -> str:
    return f"{pin[0]}, {pin[1]}"
