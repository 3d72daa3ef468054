"""The same job on each of a range of days."""

from datetime import date, datetime, timedelta
from typing import Annotated

from pydantic import Field
from sqlalchemy import func, select

from backend.company import audit, calendar
from backend.database import transaction
from backend.errors import Invalid
from backend.forms import Date, Form
from backend.models.accounts import User
from backend.models.base import db
from backend.models.sales import Order
from backend.sales.order_form import form_of
from backend.sales.orders import take_order
from scheduler_engine import Message

MOST_DAYS = 92
Weekday = Annotated[int, Field(ge=1, le=7)]


class RepeatForm(Form):
    first_day: Date
    last_day: Date
    weekdays: Annotated[list[Weekday], Field(max_length=7)] = Field(
        default_factory=lambda: [1, 2, 3, 4, 5, 6, 7], description="Monday is 1."
    )


@transaction()
def repeat_order(
    order: Order, form: RepeatForm, by: User | None, request_key: str | None = None
) -> list[Order]:
    """The order's own day is left out. The same `request_key` again makes no more."""
    copies = []
    newest = db.session.scalar(select(func.max(Order.id))) or 0
    for day in _days(form, skipping=order.day):
        times = {name: _moved(getattr(order, name), day - order.day) for name in ("start", "end")}
        key = request_key and f"{request_key}:{day}"
        copy = take_order(form_of(order, **times), by, key)
        copy.confirmed_figures = sorted({*copy.confirmed_figures, *order.confirmed_figures})
        copies.append(copy)
    said = Message(
        "Repeated from {first} to {last}.",
        first=calendar.day_text(copies[0].day),
        last=calendar.day_text(copies[-1].day),
    )
    if copies[-1].id > newest:
        audit.record(said, by, order)
    return copies


def _days(form: RepeatForm, skipping: date) -> list[date]:
    length = (form.last_day - form.first_day).days + 1
    if form.first_day < calendar.today():
        raise Invalid.of({"first_day": Message("That day has passed.")})
    if length < 1:
        raise Invalid.of({"last_day": Message("Must not be before the first day.")})
    if length > MOST_DAYS:
        raise Invalid.of({"last_day": Message("Repeat over {days} days at most.", days=MOST_DAYS)})
    every = (form.first_day + timedelta(n) for n in range(length))
    if days := [day for day in every if day.isoweekday() in form.weekdays and day != skipping]:
        return days
    raise Invalid.of({"last_day": Message("There is no other such day in this range.")})


def _moved(moment: datetime, days: timedelta) -> datetime:
    """To the same time on the company's clocks, which may have changed in between."""
    wall = calendar.local(moment)
    return calendar.at(wall.date() + days, wall.time())
