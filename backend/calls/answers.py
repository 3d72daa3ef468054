"""What a customer said when asked for another start, and taking that back."""

from datetime import datetime

from sqlalchemy import select

from backend import clock
from backend.calls.question import FURTHEST
from backend.company import audit, calendar
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.database import transaction
from backend.dispatching.customer_news import tell_retimed
from backend.dispatching.holdings import holding
from backend.errors import Conflict, Invalid
from backend.forms import Form, Instant
from backend.models.accounts import User
from backend.models.base import db
from backend.models.calls import CallAnswer
from backend.models.sales import STARTED, Order, Status
from backend.sales.order_form import form_of
from backend.sales.orders import change_order, order_for, refuse_if_closed
from backend.scheduling.changes import make_way_for_pin
from backend.scheduling.late_orders import leave_to_planner
from scheduler_engine import Message


class CallAnswerForm(Form):
    agreed: bool
    booked: Instant
    """The order's start as the planner saw it, so that sending the form twice moves it once."""
    start: Instant
    """The start that the customer was asked for."""


@transaction()
def answer_call(order_id: int, form: CallAnswerForm, by: User) -> None:
    order = order_for(by, order_id)
    earlier = _answer_of(order)
    said = {"agreed": form.agreed, "booked": form.booked, "start": form.start}
    if earlier and earlier.stands and all(getattr(earlier, k) == v for k, v in said.items()):
        return
    refuse_if_closed(order)
    if order.start != form.booked:
        raise _changed(order)
    near = form.start != order.start and abs(form.start - order.start) <= FURTHEST
    if not (near and calendar.day_of(form.start) == order.day):
        fault = Message("Must be another time on the same day, within two hours of the start.")
        raise Invalid.of({"start": fault})
    if earlier:
        db.session.delete(earlier)
        db.session.flush()
    db.session.add(CallAnswer(order=order, by=by.username, **said))
    time = calendar.clock_text(form.start)
    if form.agreed:
        audit.record(Message("The customer agreed to start at {time}.", time=time), by, order)
        _retime(order, form.start, by)
    else:
        audit.record(Message("The customer would not start at {time}.", time=time), by, order)
    hint(STAFF_ROOM, Topic.ORDERS, order.day)


@transaction()
def take_back_answer(order_id: int, by: User) -> None:
    """An order that was moved gets its booked time again. The customer can then be asked anew."""
    order = order_for(by, order_id)
    if (answer := _answer_of(order)) is None:
        return
    if not answer.stands:
        raise _changed(order)
    audit.record(Message("The customer's answer about another start was taken back."), by, order)
    if answer.agreed:
        _retime(order, answer.booked, by)
    db.session.delete(answer)
    hint(STAFF_ROOM, Topic.ORDERS, order.day)


def _answer_of(order: Order) -> CallAnswer | None:
    return db.session.scalar(select(CallAnswer).filter_by(order_id=order.id))


def _retime(order: Order, start: datetime, by: User) -> None:
    refuse_if_closed(order)
    job = holding(order)
    if order.status in STARTED:
        raise Conflict(
            Message("{ref} has started, so its time stays.", ref=order.ref), code="started"
        )
    if job and job.subcontractor and job.step != Status.DECLINED:
        names = {"name": job.subcontractor.name, "ref": order.ref}
        text = Message("{name} has accepted {ref}, so its time stays.", **names)
        raise Conflict(text, code="accepted")
    if start <= clock.now():
        raise Conflict(Message("That time has passed."))
    end = order.end + (start - order.start)
    make_way_for_pin(order, start, end, by)
    change_order(order, form_of(order, start=start, end=end), by, our_wish=True)
    # The preview that follows places it. An offer made now would be withdrawn a moment later.
    leave_to_planner(order)
    tell_retimed(order)


def _changed(order: Order) -> Conflict:
    time = calendar.time_text(order.start)
    return Conflict(
        Message("{ref} has changed, and now starts at {time}.", ref=order.ref, time=time),
        code="stale",
    )
