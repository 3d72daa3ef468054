"""Adding, changing and removing zones, and setting the travel times between them."""

from collections.abc import Sequence
from itertools import product
from typing import Annotated

from pydantic import Field
from sqlalchemy import delete, or_, select

from backend import clock
from backend.company import renaming
from backend.company.edits import apply, is_referred_to, record_edit
from backend.company.hints import Topic
from backend.company.hong_kong import DISTRICTS, estimated_minutes
from backend.company.places import other_names, supplied_names
from backend.company.settings import Minutes, PlanningSettings
from backend.company.zones import all_zones, find_zone, forget_zones, set_times, zones_in_use
from backend.database import transaction
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Form, Name
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import TravelTime, Zone
from backend.models.planning import PastJob
from backend.models.sales import CLOSED, Order
from backend.spelling import match_key
from scheduler_engine import Message

# Every plan holds a time for every pair.
MOST_ZONES = 500
MOST_OTHER_NAMES = 200
_FIRST_ZONE = "Local area"
_LABELS = {"name": Message("Name"), "name_zh": Message("Chinese name"), "active": Message("In use")}


class ZoneForm(Form):
    name: Name
    name_zh: Name | None = None
    active: bool = True
    other_names: Annotated[list[Name], Field(max_length=MOST_OTHER_NAMES)] | None = None
    """Its towns and areas. Null gives the supplied ones. A change that leaves it out keeps them."""


class TravelForm(Form):
    origin: Name
    destination: Name
    minutes: Minutes | None
    """None forgets the time, so that the way back or the company's default applies."""


def zone_called(spelt: str) -> Zone:
    if (name := find_zone(spelt)) is None:
        raise NotFound(Message("There is no zone called “{name}”.", name=spelt))
    return db.session.get_one(Zone, name)


@transaction()
def add_zone(form: ZoneForm, by: User | None) -> Zone:
    _refuse_taken(form, None)
    if len(all_zones()) >= MOST_ZONES:
        raise Conflict(Message("A company can have {limit} zones.", limit=MOST_ZONES))
    zone = Zone(**form.model_dump(exclude={"other_names"}))
    _set_other_names(zone, form.other_names)
    db.session.add(zone)
    renaming.rename_zone(zone.name, zone.name)
    _record(Message("Added the zone {name}.", name=zone.name), by)
    return zone


@transaction()
def change_zone(zone: Zone, form: ZoneForm, by: User | None) -> Zone:
    old = zone.name
    _refuse_taken(form, old)
    if zone.active and not form.active:
        _refuse_if_booked(zone)
    had = other_names(zone)
    if changes := apply(zone, form.model_dump(exclude={"other_names"}), _LABELS):
        db.session.flush()
        renaming.rename_zone(old, zone.name)
        _move_base(old, zone.name)
        _record(Message("Changed the zone {name}: {changes}.", name=old, changes=changes), by)
    if "other_names" in form.model_fields_set:
        _set_other_names(zone, form.other_names)
        _record_other_names(zone, had, by)
    elif had:
        # The supplied ones go by the zone's name, which it may just have lost.
        _set_other_names(zone, had)
    return zone


@transaction()
def remove_zone(zone: Zone, by: User | None) -> bool:
    """One with history is retired instead, and the answer is False."""
    name = zone.name
    _refuse_if_booked(zone)
    if _has_jobs(zone):
        zone.active = False
        _record(Message("Retired the zone {name}.", name=name), by)
        return False
    _delete(zone)
    _record(Message("Deleted the zone {name}.", name=name), by)
    return True


def hong_kong_zones() -> list[Zone]:
    districts = {(place.name, place.name_zh) for place in DISTRICTS}
    return [zone for zone in zones_in_use() if (zone.name, zone.name_zh) in districts]


@transaction()
def remove_hong_kong_zones(by: User | None) -> None:
    """For a firm elsewhere that still has some."""
    for zone in hong_kong_zones():
        remove_zone(zone, by)


@transaction()
def drop_unused_districts() -> None:
    """One with a job, or with a travel time of the firm's own, stays: the move may be a slip."""
    estimates = {
        (origin.name, to.name): estimated_minutes(origin, to)
        for origin, to in product(DISTRICTS, repeat=2)
    }
    timed = {
        name for way, time in set_times().items() if time != estimates.get(way) for name in way
    }
    for zone in hong_kong_zones():
        if zone.name not in timed and not _has_jobs(zone):
            _delete(zone)
    if not zones_in_use():
        # No order can be taken without a zone.
        db.session.merge(Zone(name=_FIRST_ZONE, active=True))
    forget_zones()


@transaction()
def set_travel_times(times: Sequence[TravelForm], by: User | None) -> None:
    for form in times:
        origin, destination = zone_called(form.origin).name, zone_called(form.destination).name
        row = db.session.get(TravelTime, (origin, destination))
        if (row and row.minutes) == form.minutes:
            continue
        way = {"origin": origin, "destination": destination}
        if form.minutes is None:
            db.session.delete(row)
            change = Message("Cleared the travel time from {origin} to {destination}.", **way)
        else:
            db.session.merge(TravelTime(minutes=form.minutes, **way))
            change = Message(
                "Set the travel time from {origin} to {destination} to {minutes} min.",
                minutes=form.minutes,
                **way,
            )
        db.session.flush()
        record_edit(change, by, Topic.SETTINGS)


def _set_other_names(zone: Zone, names: list[str] | None) -> None:
    """A list that is just the supplied one is not stored, so that it gets later corrections."""
    once = names and list({match_key(name): name for name in names}.values())
    zone.other_names = None if once == supplied_names(zone) else once


def _record_other_names(zone: Zone, had: list[str], by: User | None) -> None:
    has = other_names(zone)
    if set(has) != set(had):
        text = Message(
            "Changed the other names of {zone}. Added: {added}. Removed: {removed}.",
            zone=zone.name,
            added=", ".join(name for name in has if name not in had) or Message("none"),
            removed=", ".join(name for name in had if name not in has) or Message("none"),
        )
        _record(text, by)


def _has_jobs(zone: Zone) -> bool:
    """Or a saved site."""
    return (
        is_referred_to(Zone, zone.name, {TravelTime.__tablename__})
        or renaming.in_history(PastJob.zone, zone.name)
        or bool(renaming.orders_by_way_of(zone.name))
    )


def _delete(zone: Zone) -> None:
    touching = or_(TravelTime.origin == zone.name, TravelTime.destination == zone.name)
    db.session.execute(delete(TravelTime).where(touching))
    _move_base(zone.name, None)
    db.session.delete(zone)


def _move_base(old: str, new: str | None) -> None:
    if PlanningSettings.load().base_zone == old:
        PlanningSettings.change(base_zone=new)


def _refuse_taken(form: ZoneForm, own_name: str | None) -> None:
    faults = {
        field: Message("“{name}” is taken.", name=name)
        for field, name in (("name", form.name), ("name_zh", form.name_zh))
        if name and find_zone(name) not in (None, own_name)
    }
    if faults:
        raise Invalid.of(faults)


def _refuse_if_booked(zone: Zone) -> None:
    to_do = (Order.end > clock.now(), Order.status.not_in(CLOSED))
    passing = Order.id.in_(renaming.orders_by_way_of(zone.name, *to_do))
    coming = select(Order.ref).where(
        or_(Order.pickup == zone.name, Order.dropoff == zone.name, passing), *to_do
    )
    if ref := db.session.scalar(coming.limit(1)):
        raise Conflict(
            Message(
                "Order {ref} is still to be done in {zone}. Change or cancel it first.",
                ref=ref,
                zone=zone.name,
            )
        )


def _record(message: Message, by: User | None) -> None:
    forget_zones()
    record_edit(message, by, Topic.SETTINGS)
