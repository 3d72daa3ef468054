"""How far a new company has come towards its first plan."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import func, select

from backend.company import calendar
from backend.company.settings import CompanySettings
from backend.company.zone_edits import hong_kong_zones
from backend.company.zones import zones_in_use
from backend.models.base import db
from backend.models.fleet import Lorry
from backend.models.planning import PublishedDay
from backend.models.sales import Order, Status

_HONG_KONG_TIME = CompanySettings().time_zone


@dataclass(frozen=True)
class FirstSteps:
    company: bool
    zones: bool
    lorries: bool
    first_order_day: date | None
    planned: bool


def first_steps() -> FirstSteps:
    company = CompanySettings.load()
    driven = select(Lorry.id).where(Lorry.active, Lorry.driver_id.is_not(None))
    coming = select(func.min(Order.day)).where(
        Order.day >= calendar.today(), Order.status == Status.RECEIVED
    )
    has_lorries = db.session.scalar(driven.limit(1)) is not None
    # Someone who went straight on to their lorries was content with the defaults.
    confirmed = "time_zone" in company.model_fields_set or has_lorries
    foreign_zones = company.time_zone != _HONG_KONG_TIME and hong_kong_zones()
    return FirstSteps(
        company=confirmed,
        zones=confirmed and bool(zones_in_use()) and not foreign_zones,
        lorries=has_lorries,
        first_order_day=db.session.scalar(coming),
        planned=db.session.scalar(select(PublishedDay.day).limit(1)) is not None,
    )
