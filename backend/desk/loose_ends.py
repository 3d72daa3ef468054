"""Orders of any day that are past their time and neither done nor cancelled."""

from datetime import timedelta
from enum import StrEnum
from typing import Annotated, Literal
from uuid import uuid4

from pydantic import Field
from sqlalchemy import ColumnElement

from backend import clock
from backend.company import calendar
from backend.database import transaction
from backend.desk.recording import ReasonForm
from backend.dispatching.events import EventForm, present_job, record_event
from backend.dispatching.overnight import LONGEST_OVERRUN
from backend.errors import Conflict
from backend.forms import Id
from backend.models.accounts import User
from backend.models.dispatch import Assignment, EventType
from backend.models.sales import CLOSED, UNDER_WAY, Order, Status
from backend.sales.orders import CancelForm, cancel_order, naming, order_for
from backend.subcontracting.lookup import OUT
from scheduler_engine import Message

# Most jobs that run a little over get their Done by themselves.
_GRACE = timedelta(minutes=30)


class LooseEndKind(StrEnum):
    NEVER_FINISHED = "never-finished"
    NEVER_PLACED = "never-placed"
    UNFILLED = "unfilled"
    MISSED = "missed"
    """Its day was never planned, or its job never sent, as when the server was down."""
    STOPPED = "stopped"
    """A stop to all work caught it."""


class ClosingForm(ReasonForm):
    order_ids: Annotated[list[Id], Field(min_length=1, max_length=1000)]
    outcome: Literal["done", "called-off"]
    """`done` records each as finished at its booked end, until a tap says otherwise."""


def is_loose() -> ColumnElement[bool]:
    now = clock.now()
    # Naming the open statuses lets the index skip years of closed orders.
    still_open = Order.status.in_(sorted(set(Status) - CLOSED)) & (Order.day <= calendar.today())
    long_over = Order.status.not_in(UNDER_WAY) | (Order.end <= now - _GRACE)
    return still_open & (Order.end <= now) & long_over


def may_go_on(order: Order) -> bool:
    """The crane may still be working, so nobody should close it without asking."""
    return order.status in UNDER_WAY and clock.now() < order.end + LONGEST_OVERRUN


def kind_of(order: Order, job: Assignment | None, day_planned: bool) -> LooseEndKind:
    if order.stop_mark:
        return LooseEndKind.STOPPED
    if order.status in OUT:
        return LooseEndKind.UNFILLED
    if order.status == Status.PLANNED:
        return LooseEndKind.NEVER_PLACED if order.hold_kind else LooseEndKind.MISSED
    if job and order.status != Status.DECLINED:
        return LooseEndKind.NEVER_FINISHED
    in_time = order.created_at < calendar.at(order.day)
    return LooseEndKind.MISSED if in_time and not day_planned else LooseEndKind.NEVER_PLACED


@transaction()
def close_loose_ends(form: ClosingForm, by: User) -> None:
    """All or none. One that is closed in the same way already is left as it is."""
    wanted = Status.DONE if form.outcome == "done" else Status.CANCELLED
    for order in (order_for(by, number) for number in form.order_ids):
        if order.status == wanted:
            continue
        with naming(order):
            if order.status in CLOSED or order.end > clock.now():
                raise Conflict(Message("It has changed since you ticked it."), code="stale")
            if wanted == Status.CANCELLED:
                cancel_order(order, by, CancelForm(reason=form.reason, called_off=True))
            elif order.status == Status.DECLINED:
                raise Conflict(Message("Nobody has {ref}. Say who did it.", ref=order.ref))
            else:
                done = {"type": EventType.DONE, "at": order.end, "reason": form.reason}
                record_event(present_job(order), EventForm(id=uuid4(), as_booked=True, **done), by)
