"""After the cut-off a customer asks, and a planner answers."""

from contextlib import nullcontext
from datetime import datetime
from typing import Any

from sqlalchemy import select

from backend import clock
from backend.company import audit
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert, raise_alert
from backend.company.hints import hint_order
from backend.database import transaction
from backend.dispatching.customer_news import mail_customer
from backend.dispatching.tandems import partners_of
from backend.errors import Conflict, Invalid, NotFound
from backend.forms import Form, Line
from backend.models.accounts import User
from backend.models.base import db
from backend.models.sales import CLOSED, ChangeRequest, Order, Status
from backend.notifications.outbox import Notice, gather, push_to_users
from backend.notifications.planners import tell_planners
from backend.sales.order_form import OrderForm, form_of
from backend.sales.order_times import TIMES
from backend.sales.orders import cancel_order, change_order, edits, naming, refuse_if_closed
from backend.sales.wording import describe_changes
from scheduler_engine import Message


class RequestForm(Form):
    order: OrderForm | None = None
    """The whole order as it should be."""
    cancel: bool = False


class RequestAnswer(Form):
    approve: bool
    note: Line | None = None


def requests_on(order: Order) -> list[ChangeRequest]:
    asked = select(ChangeRequest).filter_by(order_id=order.id).order_by(ChangeRequest.id)
    return list(db.session.scalars(asked))


def notice_given(order: Order) -> datetime | None:
    """When it was cancelled, or when the customer asked for that and still waits."""
    asked = (request.asked_at for request in _open(order) if request.changes is None)
    return order.cancelled_at or next(asked, None)


def request_on(order: Order, request_id: int) -> ChangeRequest:
    request = db.session.get(ChangeRequest, request_id)
    if request is None or request.order_id != order.id:
        raise NotFound(Message("There is no such request."))
    return request


@transaction()
def ask_planner(
    order: Order, form: RequestForm, by: User, step: str | None = None
) -> ChangeRequest:
    """A newer request takes the place of one that is still open. `step` is a hire's."""
    refuse_if_closed(order)
    if form.cancel == (form.order is not None):
        raise Invalid.of({"order": Message("Ask either to change the order or to cancel it.")})
    wanted: dict[str, Any] | None = None
    wording = Message("Cancel the order.")
    if form.order:
        if not (changed := edits(order, form.order, by)):
            raise Invalid(Message("Nothing has been changed."))
        wording = describe_changes(order, changed)
        # Only the difference is kept, so approving it undoes nothing that the office did since.
        asked = set(changed) | (
            set(TIMES) if order.asked_start and changed.keys() & TIMES else set()
        )
        wanted = form.order.model_dump(mode="json", include=asked)
        if "barred_drivers" in changed:
            wanted["barred_drivers"] = changed["barred_drivers"]
    for earlier in _open(order):
        if earlier.changes == wanted and (step is None or earlier.step):
            earlier.step = step or earlier.step
            return earlier
        _close(earlier, "withdrawn")
    request = ChangeRequest(
        order=order, changes=wanted, wording=wording.to_json(), asked_by=by.username
    )
    request.stop_mark, request.step = order.stop_mark, step
    db.session.add(request)
    audit.record(Message("The customer asked:\n{request}", request=wording), by, order)
    names = {"customer": order.customer.name, "ref": order.ref}
    title = (
        Message("{customer} asks to cancel order {ref}.", **names)
        if form.cancel
        else Message("{customer} asks to change order {ref}.", **names)
    )
    if step and order.hire:
        names["ref"] = order.hire.ref
        title = Message("{customer} asks to change hire {ref}.", **names)
    raise_alert(AlertKind.CUSTOMER_REQUEST, order.id, title, order=order)
    tell_planners(_notice(request, title, Message("Open it to answer.")))
    hint_order(order)
    return request


def asked_with(request: ChangeRequest) -> list[ChangeRequest]:
    """The other open requests of the same change to a hire."""
    if not (request.step and request.state == "open"):
        return []
    same = select(ChangeRequest).filter_by(step=request.step, state="open")
    found = db.session.scalars(same.order_by(ChangeRequest.id))
    return [other for other in found if other is not request and other.order.status not in CLOSED]


@transaction()
def answer_request(request: ChangeRequest, answer: RequestAnswer, by: User) -> None:
    _refuse_if_answered(request)
    order = request.order
    said = Message("Request approved.") if answer.approve else Message("Request refused.")
    if answer.note:
        said = Message("{first}\n{second}", first=said, second=answer.note)
    title = Message("Your request on order {ref}", ref=order.ref)
    if request.step and order.hire:
        title = Message("Your request on hire {ref}", ref=order.hire.ref)
        gather(Message("Hire {ref} has changed", ref=order.hire.ref), f"request-{request.step}")
    whole = sorted((request, *asked_with(request)), key=lambda each: each.id)
    for each in whole:
        _close(each, "approved" if answer.approve else "refused")
        each.answer = answer.note
        audit.record(said, by, each.order)
        if answer.approve:
            with naming(each.order) if each is not request else nullcontext():
                _carry_out(each, whole[0].asked_at, by)
    notice = _notice(request, title, said)
    push_to_users(User.customer_id == order.customer_id, notice)
    if request.step:
        mail_customer(order.customer, notice)


def _carry_out(request: ChangeRequest, asked_at: datetime, by: User) -> None:
    """A hire's step has asked for each crane of a tandem lift that it means."""
    order, of_hire = request.order, request.step is not None
    if request.changes is None and order.status != Status.CANCELLED:
        partners = [] if of_hire else [o for o in partners_of(order) if o.status not in CLOSED]
        # The customer is not charged for the time that we took to answer.
        for each in (cancel_order(order, by, alone=of_hire), *partners):
            each.cancelled_at = asked_at
        order.stop_mark = order.stop_mark or request.stop_mark
    elif request.changes:
        form, stopped = form_of(order, **request.changes), request.stop_mark is not None
        change_order(order, form, by, of_hire, asked_at, our_wish=stopped)


@transaction()
def withdraw_request(request: ChangeRequest, by: User) -> None:
    _refuse_if_answered(request)
    for each in (request, *asked_with(request)):
        _close(each, "withdrawn")
        audit.record(Message("The customer withdrew the request."), by, each.order)


def close_overtaken_requests() -> None:
    """An order that is done or cancelled has nothing left to ask for."""
    # Not a join, which SQLite would start from every finished order.
    over = ChangeRequest.order.has(Order.status.in_(CLOSED))
    overtaken = select(ChangeRequest).where(ChangeRequest.state == "open", over)
    if db.session.scalar(overtaken.limit(1)):
        with transaction():
            for request in db.session.scalars(overtaken).all():
                got_its_way = request.changes is None and request.order.status == Status.CANCELLED
                _close(request, "approved" if got_its_way else "lapsed")
                if got_its_way:
                    request.order.cancelled_at = request.asked_at


def _open(order: Order) -> list[ChangeRequest]:
    return [request for request in requests_on(order) if request.state == "open"]


def _refuse_if_answered(request: ChangeRequest) -> None:
    if request.state != "open":
        raise Conflict(Message("This request is no longer open."))


def _close(request: ChangeRequest, state: str) -> None:
    request.state, request.closed_at = state, clock.now()
    clear_alert(AlertKind.CUSTOMER_REQUEST, request.order_id)
    hint_order(request.order)


def _notice(request: ChangeRequest, title: Message, body: Message) -> Notice:
    number = request.order.id
    return Notice(title, body, f"/orders/{number}", f"request-{request.step or number}")
