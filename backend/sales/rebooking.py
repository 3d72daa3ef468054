"""Rebooking or cancelling together the orders that a stop to work has caught."""

from datetime import timedelta
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.database import transaction
from backend.dispatching.customer_news import tell_rebooked
from backend.dispatching.holdings import holding
from backend.dispatching.notices import holder_text
from backend.errors import Conflict, Invalid
from backend.fleet.time_off import stop_during
from backend.forms import Date, Form, Id, Instant
from backend.models.accounts import User
from backend.models.base import db
from backend.models.sales import CLOSED, STARTED, Order, Status, StopMark
from backend.sales.order_form import form_of
from backend.sales.order_times import TIMES, Times, days_later
from backend.sales.orders import cancel_order, change_order, naming, order_for
from backend.scheduling.changes import start_afresh
from scheduler_engine import Message


class TickedOrder(Form):
    id: Id
    start: Instant
    """As the planner saw it, so that sending the form twice moves the order once."""


class TickedForm(Form):
    orders: Annotated[list[TickedOrder], Field(min_length=1, max_length=5000)]


class RebookingForm(TickedForm):
    """Give `days` or `day`. Each order keeps its times of day."""

    days: Annotated[int, Field(ge=1, le=365)] | None = None
    day: Date | None = None


def stopped_orders() -> list[Order]:
    """Those that a stop holds, or has left unfinished."""
    marked = select(Order).where(Order.stop_mark.in_(StopMark), Order.status.not_in(CLOSED))
    return list(db.session.scalars(marked.order_by(Order.start, Order.ref)))


@transaction()
def rebook_orders(form: RebookingForm, by: User) -> None:
    if (form.days is None) == (form.day is None):
        raise Invalid.of({"day": Message("Give a number of days or a date, but not both.")})
    for ticked in form.orders:
        order, was_on = order_for(by, ticked.id), calendar.day_of(ticked.start)
        shift = form.day - was_on if form.day else timedelta(days=form.days or 0)
        times = {name: getattr(order, name) for name in TIMES} | {"start": ticked.start}
        times = days_later(times, shift)
        if shift and order.start == times["start"] and order.status not in CLOSED:
            continue
        with naming(order):
            _refuse_unless_ready(order, ticked)
            _rebook(order, times, by)


@transaction()
def cancel_orders(form: TickedForm, by: User) -> None:
    for ticked in form.orders:
        order = order_for(by, ticked.id)
        if order.status != Status.CANCELLED:
            with naming(order):
                _refuse_unless_ready(order, ticked)
                cancel_order(order, by)


def _rebook(order: Order, times: Times, by: User) -> None:
    start, end = times["start"], times["end"]
    if start <= clock.now():
        raise Conflict(Message("That time has passed."))
    if stop := stop_during(start, end):
        raise Conflict(Message("It would still be stopped. {stop}", stop=stop.text))
    moved = form_of(order, **times)
    if order.status in STARTED:
        start_afresh(order, by)
    change_order(order, moved, by, our_wish=True)
    tell_rebooked(order)


def _refuse_unless_ready(order: Order, ticked: TickedOrder) -> None:
    if order.stop_mark is None or order.status in CLOSED or order.start != ticked.start:
        raise Conflict(Message("It has changed since you ticked it."), code="stale")
    job = holding(order) if order.status in STARTED else None
    # A rebooked job may come straight back to them, and take the place of the warning.
    if job and job.on_hold and not job.hold_heard:
        unheard = Message(
            "It is under way, and {holder} has not acknowledged the hold. Ring them first.",
            holder=holder_text(job),
        )
        raise Conflict(unheard)
