"""How far a new company has come towards sending its first job."""

from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import Select, func, or_, select

from backend.accounts.pairing import drivers_with_phones
from backend.company import calendar
from backend.company.settings import CompanySettings
from backend.company.zone_edits import hong_kong_zones
from backend.company.zones import zones_in_use
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Lorry
from backend.models.planning import PublishedDay
from backend.models.rates import RateCard
from backend.models.sales import Order, Status


@dataclass(frozen=True)
class FirstSteps:
    company: bool
    zones: bool
    lorries: bool
    first_order_day: date | None
    planned: bool
    lacking_figures: list[str] = field(default_factory=list)
    """The plates of lorries with no reach or no payload, which the rules ask about."""
    phones: bool = False
    rates: bool = False
    day_to_send: date | None = None
    sent: bool = False


def first_steps() -> FirstSteps:
    company = CompanySettings.load()
    drivers = set(db.session.scalars(select(Lorry.driver_id).filter_by(active=True))) - {None}
    unknown = or_(Lorry.reach_m.is_(None), Lorry.payload_t.is_(None))
    plates = select(Lorry.plate).where(Lorry.active, unknown).order_by(Lorry.plate)
    lacking = list(db.session.scalars(plates))
    coming = select(func.min(Order.day)).where(Order.day >= calendar.today())
    # Someone who went straight on to their lorries was content with the defaults.
    confirmed = "time_zone" in company.model_fields_set or bool(drivers)
    foreign_zones = not company.in_hong_kong and hong_kong_zones()
    return FirstSteps(
        company=confirmed,
        zones=confirmed and bool(zones_in_use()) and not foreign_zones,
        lorries=bool(drivers) and not lacking,
        first_order_day=db.session.scalar(coming.where(Order.status == Status.RECEIVED)),
        planned=_any(select(PublishedDay.day)),
        lacking_figures=lacking,
        phones=bool(drivers) and drivers <= drivers_with_phones(),
        rates=_any(select(RateCard.id)),
        day_to_send=db.session.scalar(coming.where(Order.status == Status.PLANNED)),
        sent=_any(select(Assignment.id).where(Assignment.dispatched_at.is_not(None))),
    )


def _any(rows: Select[int] | Select[date]) -> bool:
    return db.session.scalar(rows.limit(1)) is not None
