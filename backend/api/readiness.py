"""Whether the company is ready to plan, and whether its plans still hold after an edit."""

from datetime import date

from sqlalchemy import select

from backend import clock
from backend.api.routing import route
from backend.api.views import View
from backend.dispatching.holdings import HELD
from backend.fleet.first_steps import first_steps
from backend.models.accounts import PLANNERS
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order
from backend.scheduling.faults import broken_rules
from backend.scheduling.snapshot import Snapshot


class FirstStepsView(View):
    company: bool
    zones: bool
    lorries: bool
    first_order_day: date | None
    planned: bool


class BrokenDay(View):
    date: date
    refs: list[str]


class BrokenJobs(View):
    days: list[BrokenDay]


@route("GET", "/first-steps", PLANNERS)
def read_first_steps() -> FirstStepsView:
    """What a new company has done towards its first plan"""
    return FirstStepsView.model_validate(first_steps())


@route("GET", "/broken-jobs", PLANNERS)
def read_broken_jobs() -> BrokenJobs:
    """The planned jobs still to be done that now break a rule, by day"""
    coming = (
        select(Order.day)
        .join(Assignment)
        .where(HELD, Assignment.lorry_id.is_not(None), Assignment.end > clock.now())
    )
    days = sorted(set(db.session.scalars(coming)))
    found = [BrokenDay(date=day, refs=_broken_on(day)) for day in days]
    return BrokenJobs(days=[day for day in found if day.refs])


def _broken_on(day: date) -> list[str]:
    snapshot = Snapshot(day)
    broken, now = broken_rules(snapshot), clock.now()
    return [o.ref for o in snapshot.orders.values() if o.id in broken and o.end > now]
