"""Planning and dispatching a day."""

from datetime import date

from pydantic import TypeAdapter, ValidationError

from backend.api.http.routing import route
from backend.api.http.views import LocalTime, View
from backend.dispatching.morning import dispatch_day
from backend.errors import Invalid
from backend.forms import Date
from backend.models.accounts import PLANNERS, STAFF, User
from backend.models.base import db
from backend.models.planning import PublishedDay
from backend.scheduling.planning import plan_day
from scheduler_engine import Message

_DATE = TypeAdapter(Date)


class DayView(View):
    day: date
    published_at: LocalTime | None
    dispatched_at: LocalTime | None


def day_in_path(text: str) -> date:
    try:
        return _DATE.validate_python(text)
    except ValidationError:
        raise Invalid.of({"day": Message("Must be a date such as 2027-03-08.")}) from None


@route("GET", "/days/<day>", STAFF)
def read_day(day: str) -> DayView:
    """Whether a day is planned and dispatched"""
    wanted = day_in_path(day)
    if published := db.session.get(PublishedDay, wanted):
        return DayView.model_validate(published)
    return DayView(day=wanted, published_at=None, dispatched_at=None)


@route("POST", "/days/<day>/plan", PLANNERS)
def plan(day: str, user: User) -> DayView:
    """Plan and publish a day now"""
    plan_day(day_in_path(day), user)
    return read_day(day)


@route("POST", "/days/<day>/dispatch", PLANNERS)
def dispatch(day: str, user: User) -> DayView:
    """Send a day's jobs to the drivers now"""
    dispatch_day(day_in_path(day), user)
    return read_day(day)
