"""Zones and the travel times between them."""

from sqlalchemy import select

from backend.company.hong_kong import DISTRICTS, estimated_minutes
from backend.company.settings import PlanningSettings
from backend.database import remembered
from backend.models.base import db
from backend.models.company import TravelTime, Zone
from backend.spelling import zone_key
from scheduler_engine import Message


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


def travel_minutes() -> dict[str, dict[str, float]]:
    """Every pair. One with no time takes that of the way back, or else the company's default."""
    rows = db.session.execute(select(TravelTime.origin, TravelTime.destination, TravelTime.minutes))
    known = {(origin, to): minutes for origin, to, minutes in rows}
    default = PlanningSettings.load().unknown_travel_minutes
    names = [zone.name for zone in all_zones()]
    return {
        origin: {to: known.get((origin, to), known.get((to, origin), default)) for to in names}
        for origin in names
    }


def add_hong_kong_zones() -> None:
    db.session.add_all(Zone(name=place.name, name_zh=place.name_zh) for place in DISTRICTS)
    db.session.flush()
    db.session.add_all(
        TravelTime(origin=origin.name, destination=to.name, minutes=estimated_minutes(origin, to))
        for origin in DISTRICTS
        for to in DISTRICTS
    )
