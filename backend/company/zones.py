"""Zones and the travel times between them."""

from itertools import product

from sqlalchemy import select

from backend.company.hong_kong import DISTRICTS, estimated_minutes
from backend.company.settings import PlanningSettings
from backend.database import remembered
from backend.models.base import db
from backend.models.company import TravelTime, Zone
from backend.spelling import zone_key
from scheduler_engine import Message

_WITHIN_ZONE_MINUTES = 20


def all_zones() -> list[Zone]:
    return list(db.session.scalars(select(Zone).order_by(Zone.name)))


def zones_in_use() -> list[Zone]:
    return [zone for zone in all_zones() if zone.active]


def find_zone(spelt: str) -> str | None:
    """The zone's own name, from any everyday spelling of it in either language."""
    if not (names := remembered("zones")):
        for zone in all_zones():
            names.update({zone_key(name): zone.name for name in (zone.name_zh, zone.name) if name})
    return names.get(zone_key(spelt))


def zone_text(name: str) -> Message:
    """The zone's name for a message, which follows the reader's language."""
    if not (chinese := remembered("chinese_zones")):
        chinese.update({zone.name: zone.name_zh for zone in all_zones()})
    return Message("{english}", english=name, chinese=chinese.get(name) or name)


def within_zone_minutes() -> int:
    """Where none is set. It is never longer than the way to another zone."""
    return min(_WITHIN_ZONE_MINUTES, PlanningSettings.load().unknown_travel_minutes)


def set_times() -> dict[tuple[str, str], float]:
    rows = db.session.execute(select(TravelTime.origin, TravelTime.destination, TravelTime.minutes))
    return {(origin, to): minutes for origin, to, minutes in rows}


def travel_minutes() -> dict[str, dict[str, float]]:
    """Every pair. One with no time takes that of the way back, or else the company's default."""
    names = [zone.name for zone in all_zones()]
    known = dict.fromkeys(zip(names, names, strict=True), within_zone_minutes()) | set_times()
    default = PlanningSettings.load().unknown_travel_minutes
    return {
        origin: {to: known.get((origin, to), known.get((to, origin), default)) for to in names}
        for origin in names
    }


def add_hong_kong_zones() -> None:
    """Those that the company lacks. No time that is set changes."""
    new = [place for place in DISTRICTS if not (find_zone(place.name) or find_zone(place.name_zh))]
    db.session.add_all(Zone(name=place.name, name_zh=place.name_zh) for place in new)
    db.session.flush()
    forget_zones()
    names = {zone.name for zone in all_zones()}
    db.session.add_all(
        TravelTime(origin=origin.name, destination=to.name, minutes=estimated_minutes(origin, to))
        for origin, to in product(DISTRICTS, repeat=2)
        if (origin in new or to in new) and {origin.name, to.name} <= names
    )


def forget_zones() -> None:
    """After a change, since their names are remembered."""
    remembered("zones").clear()
    remembered("chinese_zones").clear()
    remembered("places").clear()
