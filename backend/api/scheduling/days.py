"""Planning and dispatching a day."""

from datetime import date

from pydantic import Field, TypeAdapter, ValidationError

from backend.api.http import caller
from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Said, View
from backend.dispatching.delivery import sent_to_no_phone
from backend.dispatching.morning import dispatch_day, held_back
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


class HeldBack(View):
    order_id: int
    ref: str
    reason: Said


class NoPhone(View):
    driver_id: int
    driver: str
    refs: list[str]
    number: str | None
    call_url: str | None
    whatsapp_url: str


class DispatchView(DayView):
    sent: int = 0
    held_back: list[HeldBack] = Field(default_factory=list)
    """Jobs on hold. Each is sent when its hold lifts."""
    no_phone: list[NoPhone] = Field(default_factory=list)
    """Drivers with no phone signed in to receive their jobs. Someone must tell them."""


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
def dispatch(day: str, user: User) -> DispatchView:
    """Send a day's jobs to the drivers now, except those on hold"""
    sent = dispatch_day(day_in_path(day), user)
    kept = [
        HeldBack(order_id=job.order_id, ref=job.order.ref, reason=job.order.hold_reason)
        for job in held_back(day_in_path(day))
    ]
    untold = [
        NoPhone(
            driver_id=delivery.driver.id,
            driver=delivery.driver.label,
            refs=[job.order.ref for job in delivery.jobs],
            number=delivery.driver.phone if delivery.call_url else None,
            call_url=delivery.call_url,
            whatsapp_url=delivery.whatsapp_url,
        )
        for delivery in sent_to_no_phone(day_in_path(day), caller.language())
    ]
    outcome = {"sent": len(sent), "held_back": kept, "no_phone": untold}
    return DispatchView(**DispatchView.fields_of(read_day(day), **outcome))
