"""The same job on each of a range of days, which makes the order one of a hire."""

from datetime import date
from typing import Annotated

from pydantic import Field
from sqlalchemy import select, update

from backend.company import audit, calendar
from backend.database import transaction
from backend.dispatching.tandems import lift_of
from backend.errors import Invalid
from backend.forms import Date, Form
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.hires import Hire
from backend.models.order_files import OrderFile
from backend.models.sales import Order, Status
from backend.sales.hire_form import EVERY_DAY, days_between
from backend.sales.hire_form import MOST_DAYS as MOST_DAYS
from backend.sales.hire_form import Weekday as Weekday
from backend.sales.hires import add_days, live_orders
from backend.sales.order_times import asked_times, days_later
from scheduler_engine import Message

_SAME_JOB = ("customer_id", "nature", "pickup", "dropoff", "ton_metres", "lift_t", "radius_m")


class RepeatForm(Form):
    first_day: Date
    last_day: Date
    weekdays: Annotated[list[Weekday], Field(max_length=7)] = Field(
        default_factory=lambda: list(EVERY_DAY), description="Monday is 1."
    )
    same_crew: bool = False


@transaction()
def repeat_order(
    order: Order, form: RepeatForm, by: User | None, request_key: str | None = None
) -> list[Order]:
    """The orders of those days but its own. No day is booked twice, so a retry needs no key."""
    days = _days(form, skipping=order.day)
    hire = order.hire or _start_hire(order, form, days)
    hire.same_crew |= form.same_crew
    hire.weekdays = sorted({*hire.weekdays, *(day.isoweekday() for day in days)})
    lift = {each.hire_lorry or 1: each for each in lift_of(order)}
    wanted = {(day, lorry): like for day in days for lorry, like in lift.items()}
    if added := add_days(hire, wanted, by):
        audit.record(_repeated(added[0].day, added[-1].day), by, order)
    return [each for each in live_orders(hire) if (each.day, each.hire_lorry) in wanted]


def _days(form: RepeatForm, skipping: date) -> list[date]:
    if form.first_day < calendar.today():
        raise Invalid.of({"first_day": Message("That day has passed.")})
    every = days_between(form.first_day, form.last_day, form.weekdays)
    if days := [day for day in every if day != skipping]:
        return days
    raise Invalid.of({"last_day": Message("There is no other such day in this range.")})


def _start_hire(order: Order, form: RepeatForm, days: list[date]) -> Hire:
    hire = Hire(weekdays=form.weekdays, same_crew=False, together=False)
    for each in (order, *_old_copies(order, days)):
        each.hire, each.hire_lorry, each.hire_day = hire, 1, each.day
    db.session.flush()
    # The new days need its lift plan too.
    own = update(OrderFile).filter_by(order_id=order.id)
    db.session.execute(own.values(order_id=None, hire_id=hire.id))
    return hire


def _old_copies(order: Order, days: list[date]) -> list[Order]:
    """Version 0.1.0 repeated an order with no link, and only its trail says so."""
    trail = db.session.scalars(select(AuditEntry.message).filter_by(order_id=order.id))
    repeated = _repeated(order.day, order.day).template
    if all(Message.from_json(said).template != repeated for said in trail):
        return []
    alike = select(Order).filter_by(hire_id=None, **{n: getattr(order, n) for n in _SAME_JOB})
    later = alike.where(Order.id > order.id, Order.day.in_(days), Order.status != Status.CANCELLED)
    copies = {
        each.day: each
        for each in db.session.scalars(later.order_by(Order.id.desc()))
        if each.start == days_later(asked_times(order), each.day - order.day)["start"]
    }
    return list(copies.values())


def _repeated(first: date, last: date) -> Message:
    return Message(
        "Repeated from {first} to {last}.",
        first=calendar.day_text(first),
        last=calendar.day_text(last),
    )
