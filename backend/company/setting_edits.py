"""Changing the company's and the planning settings. Only the fields that were sent change."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import select, update

from backend import clock
from backend.company import calendar
from backend.company.countries import countries, writes_day_first
from backend.company.edits import differences, listing, record_edit
from backend.company.hints import Topic, hint, hint_order, room_of
from backend.company.settings import CompanySettings, PlanningSettings
from backend.company.zone_edits import drop_unused_districts
from backend.company.zones import add_hong_kong_zones, find_zone
from backend.database import transaction
from backend.errors import Invalid
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import Alert
from backend.models.sales import Order
from scheduler_engine import Message

_COMPANY_LABELS = {
    "name": Message("Company name"),
    "phone": Message("Phone"),
    "address": Message("Address"),
    "country": Message("Country"),
    "time_zone": Message("Time zone"),
    "currency": Message("Currency"),
    "day_first": Message("Day before month"),
}
_PLANNING_LABELS = {
    "plan_at": Message("Plan the next day at"),
    "dispatch_at": Message("Send jobs to drivers at"),
    "dispatch_lead_minutes": Message("Notice before an early job (min)"),
    "max_shift_minutes": Message("Longest shift (min)"),
    "min_rest_minutes": Message("Rest between days (min)"),
    "unknown_travel_minutes": Message("Travel time where none is set (min)"),
    "base_zone": Message("Where the lorries start the day"),
    "history_days": Message("Days of history counted"),
    "algorithm": Message("Algorithm"),
    "time_limit_seconds": Message("Time limit (seconds)"),
    "objectives": Message("Objectives"),
    "largeness": Message("Largeness weights"),
    "versatility": Message("Versatility weights"),
    "experience": Message("Experience weights"),
}
_OBJECTIVES = {
    "priority": Message("Keep priority orders"),
    "cost": Message("Lowest subcontracting cost"),
    "stability": Message("Fewest changes"),
    "satisfaction": Message("Send customers their usual crew"),
    "kept": Message("Most jobs kept"),
    "experience": Message("Most experienced crew"),
    "fit": Message("Closest fit of lorry to job"),
}
# Longer than any job, so that the search for unfinished orders can use the index on their day.
_LOOK_BACK = timedelta(days=10)


@dataclass(frozen=True)
class Move:
    """Each is None if it did not change."""

    new_country: str | None
    old_time_zone: str | None
    old_currency: str | None = None


followers_of_moves: set[Callable[[Move], None]] = set()
"""The layers above, which this one may not import. Each runs in the transaction of the move."""


@transaction()
def change_company(form: CompanySettings, by: User | None) -> CompanySettings:
    before = CompanySettings.load()
    after = save_company(form.model_dump(exclude_unset=True))
    if changes := differences(_with_home(before), _with_home(after), _COMPANY_LABELS):
        record_edit(
            Message("Changed the settings: {changes}.", changes=changes), by, Topic.SETTINGS
        )
    return after


@transaction()
def save_company(sent: dict[str, Any]) -> CompanySettings:
    """With all that follows from a new country, time zone or currency, but for the trail's line."""
    before = CompanySettings.load()
    new_country = sent.get("country") if sent.get("country") != before.home else None
    if new_country:
        sent = _usual_in(new_country, sent.get("time_zone")) | sent
    after = CompanySettings.change(**sent)
    if new_country and after.in_hong_kong:
        add_hong_kong_zones()
    elif new_country:
        drop_unused_districts()
    old_time_zone = before.time_zone if after.time_zone != before.time_zone else None
    if old_time_zone:
        _redate_coming_orders()
    old_currency = before.currency if after.currency != before.currency else None
    if new_country or old_time_zone or old_currency:
        for follow in followers_of_moves:
            follow(Move(new_country, old_time_zone, old_currency))
        # An open app shows times in the zone that it last fetched.
        for to_room in set(map(room_of, db.session.scalars(select(User).filter_by(active=True)))):
            hint(to_room, Topic.SETTINGS)
    return after


@transaction()
def change_planning(form: PlanningSettings, by: User | None) -> PlanningSettings:
    before = PlanningSettings.load()
    sent = form.model_dump(exclude_unset=True)
    if "weights" in sent:
        sent["weights"] = dict(before.weights) | sent["weights"]
    if form.base_zone:
        sent["base_zone"] = find_zone(form.base_zone)
        if sent["base_zone"] is None:
            fault = Message("There is no zone called “{name}”.", name=form.base_zone)
            raise Invalid.of({"base_zone": fault})
    after = PlanningSettings.change(**sent)
    if changes := differences(_flat(before), _flat(after), _PLANNING_LABELS):
        record_edit(
            Message("Changed the settings: {changes}.", changes=changes), by, Topic.SETTINGS
        )
    return after


def _usual_in(code: str, time_zone: str | None) -> dict[str, Any]:
    if (country := countries().get(code)) is None:
        fault = Message("“{name}” is not a country's two-letter code, such as GB.", name=code)
        raise Invalid.of({"country": fault})
    if time_zone is None and len(country.time_zones) > 1:
        choices = ", ".join(country.time_zones)
        fault = Message("This country has several. Choose one: {choices}.", choices=choices)
        raise Invalid.of({"time_zone": fault})
    return {
        "time_zone": country.time_zones[0],
        "currency": country.currency,
        "day_first": writes_day_first(code),
    }


def _with_home(company: CompanySettings) -> dict[str, Any]:
    return dict(company) | {"country": company.home}


def _flat(settings: PlanningSettings) -> dict[str, Any]:
    objectives = listing([_OBJECTIVES[name] for name in settings.objectives])
    return dict(settings) | dict(settings.weights) | {"objectives": objectives}


def _redate_coming_orders() -> None:
    """An order keeps its moment, which may now fall on another date."""
    coming = select(Order).where(Order.day > calendar.today() - _LOOK_BACK, Order.end > clock.now())
    for order in db.session.scalars(coming).all():
        hint_order(order)
        if (day := calendar.day_of(order.start)) != order.day:
            order.day = day
            db.session.execute(update(Alert).filter_by(order_id=order.id).values(day=day))
            hint_order(order)
