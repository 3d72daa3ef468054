"""Changing the company's and the planning settings. Only the fields that were sent change."""

from datetime import timedelta
from typing import Any

from sqlalchemy import select, update

from backend import clock
from backend.company import calendar
from backend.company.edits import differences, listing, record_edit
from backend.company.hints import Topic, hint_order
from backend.company.settings import CompanySettings, PlanningSettings
from backend.database import transaction
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import Alert
from backend.models.sales import Order
from scheduler_engine import Message

_COMPANY_LABELS = {
    "name": Message("Company name"),
    "phone": Message("Phone"),
    "address": Message("Address"),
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


@transaction()
def change_company(form: CompanySettings, by: User | None) -> CompanySettings:
    before = CompanySettings.load()
    after = CompanySettings.change(**form.model_dump(exclude_unset=True))
    if changes := differences(dict(before), dict(after), _COMPANY_LABELS):
        record_edit(
            Message("Changed the settings: {changes}.", changes=changes), by, Topic.SETTINGS
        )
    if after.time_zone != before.time_zone:
        _redate_coming_orders()
    return after


@transaction()
def change_planning(form: PlanningSettings, by: User | None) -> PlanningSettings:
    before = PlanningSettings.load()
    sent = form.model_dump(exclude_unset=True)
    if "weights" in sent:
        sent["weights"] = dict(before.weights) | sent["weights"]
    after = PlanningSettings.change(**sent)
    if changes := differences(_flat(before), _flat(after), _PLANNING_LABELS):
        record_edit(
            Message("Changed the settings: {changes}.", changes=changes), by, Topic.SETTINGS
        )
    return after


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
