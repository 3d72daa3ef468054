"""Taking, changing and cancelling orders."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from itertools import count
from typing import Any

from pydantic import ConfigDict
from sqlalchemy import Select, func, select

from backend import clock
from backend.billing.booked_terms import TermsBook
from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint, hint_order
from backend.company.names import find
from backend.database import transaction
from backend.dispatching.final import refuse_if_invoiced
from backend.dispatching.last_seen import before_edit
from backend.dispatching.tandems import partners_of
from backend.errors import Conflict, Forbidden, Invalid, NotFound, Refusal
from backend.fleet.site_limits import SITE_LIMITS
from backend.forms import Form, Line
from backend.models.accounts import Role, User, is_customer
from backend.models.base import db
from backend.models.sales import CLOSED, STARTED, ChangeRequest, Customer, Order, Status, StopMark
from backend.sales.confirmations import confirm_later, follow_letter
from backend.sales.customer_moves import forget_last_customer, leave_hire
from backend.sales.kept_terms import is_unserved, keeping_terms
from backend.sales.open_windows import still_to_come
from backend.sales.order_edits import (
    OF_ITS_CUSTOMER,
    with_saved_sites,
    with_the_rest,
    without_its_sites,
)
from backend.sales.order_form import OrderForm, form_of, order_columns
from backend.sales.order_limit import refuse_past_limit
from backend.sales.order_places import ENDS
from backend.sales.order_times import TIMES, asked_times, keep_planned_time
from backend.sales.retries import digest_of, first_try, key_of
from backend.sales.settings import cutoff
from backend.sales.wording import describe_changes
from backend.scheduling import changes
from backend.spelling import match_key
from scheduler_engine import Message

_CALLED_OFF = Message("Called off by the firm, with no fee.")
_OFFICE_RULES = ("priority", "subcontract_cost", "allowed_lorries")
_STAFF_ONLY = (*_OFFICE_RULES, "agreed_price")
# What the cranes of a tandem lift have in common.
_SHARED = {*TIMES, "customer", "lift_only", "waypoints"} | {
    end + part for end in ENDS for part in ("", "_address", "_site")
}
_LIFTED = {"lift_t", "radius_m", "ton_metres"}
_FOR_THE_BILL = {"customer", "customer_ref", "agreed_price"}
# Stored digests spell these out even when blank, so the list never changes.
_ALWAYS_DIGESTED = {
    *("ton_metres", "lift_t", "radius_m", "payload_t", "length_m", "width_m", "min_gvw_t"),
    *("max_gvw_t", "crane_type", "mounting", "features", "allowed_lorries", "barred_drivers"),
    *("ref", "customer", "nature", "start", "end", "pickup", "dropoff", "pickup_address"),
    *("dropoff_address", "site_contact", "site_phone", "notes", "preferred_lorries"),
    *("priority", "subcontract_cost"),
}


class CancelForm(Form):
    # The route once took no body, and so ignored any.
    model_config = ConfigDict(extra="ignore")

    reason: Line | None = None
    called_off: bool = False
    """The firm cancels it, not the customer, so there is no fee."""


NO_REASON = CancelForm()


def order_for(user: User, order_id: int) -> Order:
    """Another customer's order looks the same as one that does not exist."""
    order = db.session.get(Order, order_id)
    if order is None or (user.role == Role.CUSTOMER and order.customer_id != user.customer_id):
        raise NotFound(Message("There is no such order."))
    return order


def find_order(ref: str) -> Order | None:
    return db.session.scalar(select(Order).filter_by(ref=ref))


@transaction()
def take_order(form: OrderForm, by: User | None, request_key: str | None = None) -> Order:
    """Sending the same `request_key` again gives the first order, and makes no other."""
    key = key_of(request_key, by)
    digest = key and _form_digest(form)
    if earlier := first_try(Order, key, digest):
        return earlier
    refuse_past_limit(1, by)
    return add_order(form, by, request_key=key, request_digest=digest)


@transaction()
def add_order(
    form: OrderForm, by: User | None, like: Order | None = None, **more_columns: Any
) -> Order:
    """One that is `like` another has what the office set on that, but only the office's price."""
    customer = _known_customer(form, by)
    columns = order_columns(with_saved_sites(form, customer), customer, like)
    columns |= still_to_come(columns)
    if like:
        columns |= {name: getattr(like, name) for name in (*_OFFICE_RULES, "confirmed_figures")}
    _refuse_past_start(columns, by)
    if form.ref and find_order(form.ref):
        raise Invalid.of({"ref": Message("“{name}” is taken.", name=form.ref)})
    columns["terms_id"] = TermsBook().for_new(customer.id if customer else None, columns)
    if like and like.old_currency and columns["agreed_price"] is not None:
        # The price that it copies is in that currency.
        columns |= {"terms_id": like.terms_id, "old_currency": like.old_currency}
    order = Order(
        ref=form.ref or _next_ref(columns["day"]),
        customer=_customer(form, by),
        self_service=is_customer(by),
        **columns | more_columns,
    )
    db.session.add(order)
    db.session.flush()
    audit.record(Message("Order taken."), by, order)
    changes.order_added(order)
    confirm_later(order)
    hint_order(order)
    return order


def form_for(order: Order, by: User | None, **changes: object) -> OrderForm:
    """Like `form_of`, without what this user may not send."""
    return form_of(order, **changes | dict.fromkeys(_STAFF_ONLY if is_customer(by) else ()))


@transaction()
def change_order(
    order: Order,
    form: OrderForm,
    by: User | None,
    with_hire: bool = False,
    asked_at: datetime | None = None,
    our_wish: bool = False,
) -> Order:
    """The rest of a tandem lift follows its times and places, unless the whole hire is changing.

    Notice counts from `asked_at`, or else from now. None is needed for the firm's own wish.
    """
    notice_at = None if our_wish else asked_at or clock.now()
    partners = [] if with_hire else partners_of(order)
    changed = _change(order, form, by, with_hire, notice_at)
    for other in partners:
        if (fields := _to_follow(order, other, changed)) and (
            other.status not in CLOSED or "customer" in changed
        ):
            with naming(other):
                _change(other, form_for(other, by, **fields), by, with_hire, notice_at)
    if "customer" in changed and order.hire and not with_hire:
        leave_hire([order, *partners])
    return order


def _to_follow(order: Order, other: Order, changed: dict[str, Any]) -> dict[str, Any]:
    """One crane's share can be made lighter than the rest. A heavier load is heavier for all."""
    fields = {
        name: figure
        for name, figure in changed.items()
        if name in _LIFTED and figure and figure > (getattr(other, name) or 0)
    }
    if not _SHARED.isdisjoint(changed):
        shared = _SHARED | (changed.keys() & OF_ITS_CUSTOMER if "customer" in changed else set())
        fields |= form_of(order).model_dump(include=shared) | asked_times(order)
    return fields


def _change(
    order: Order, form: OrderForm, by: User | None, with_hire: bool, notice_at: datetime | None
) -> dict[str, Any]:
    if changed := edits(order, form, by):
        closed = order.status in CLOSED
        if closed and ("customer" in changed or changed.keys() <= _FOR_THE_BILL):
            _refuse_more_than_the_bill(order, changed)
            refuse_if_invoiced(order)
        else:
            refuse_if_closed(order)
        _refuse_after_cutoff(order, changed, by)
        before_edit(order)
        audit.record(
            Message("Changed:\n{lines}", lines=describe_changes(order, changed)), by, order
        )
        # Screens on the day and the customer that it leaves must hear of it too.
        hint_order(order)
        with keeping_terms(order, changed, notice_at, by):
            for name, value in changed.items():
                setattr(order, name, value)
        if "start" in changed:
            order.time_told = False
        if order.hire_id and not with_hire:
            order.own_fields = sorted({*order.own_fields, *changed} - _FOR_THE_BILL - {"day"})
        db.session.flush()
        if "customer" in changed:
            forget_last_customer(order, by)
        if not closed:
            changes.order_edited(order, changed, by)
            if not _SHARED.isdisjoint(changed):
                follow_letter(order, Message("Your order has changed"))
        hint_order(order)
    return changed


def edits(order: Order, form: OrderForm, by: User | None) -> dict[str, Any]:
    """The columns that the form would change, with their new values."""
    if form.ref and form.ref != order.ref:
        raise Invalid.of({"ref": Message("An order's ref cannot be changed.")})
    customer = _customer(form, by) if form.customer or is_customer(by) else order.customer
    form = with_saved_sites(form, customer, order)
    if customer is not order.customer:
        left_out = OF_ITS_CUSTOMER - form.model_fields_set
        form = without_its_sites(order, with_the_rest(order, form))
        form = form.model_copy(update=dict.fromkeys(left_out))
    form = with_the_rest(order, form)
    columns = order_columns(form, customer, order)
    columns["customer"] = customer
    keep_planned_time(order, columns)
    if columns["start"] != order.start:
        columns |= still_to_come(columns)
    if is_customer(by):
        # A customer's form lacks what the office has set, and must not wipe it.
        columns |= {name: getattr(order, name) for name in _STAFF_ONLY}
        barred = order.barred_drivers + columns["barred_drivers"]
        columns["barred_drivers"] = list(dict.fromkeys(barred))
    changed = {name: value for name, value in columns.items() if getattr(order, name) != value}
    _refuse_past_start(changed, by)
    return changed


@transaction()
def cancel_order(
    order: Order, by: User | None, form: CancelForm = NO_REASON, alone: bool = False
) -> Order:
    """A tandem lift is cancelled whole, so that no crane is left to try it `alone`."""
    if form.called_off and is_customer(by):
        raise Invalid.of({"called_off": Message("Only the office can set this.")})
    if order.status != Status.CANCELLED:
        refuse_if_closed(order)
        _refuse_after_cutoff(order, {}, by)
        asked_at = db.session.scalar(_open_cancellation(order, ChangeRequest.asked_at))
        order.cancelled_at, order.stop_mark = asked_at or clock.now(), excusing_stop(order)
        order.called_off = form.called_off or is_unserved(order)
        said = _CALLED_OFF if form.called_off else Message("Order cancelled.")
        if order.called_off and not form.called_off:
            said = Message("Order cancelled, with no fee, since we had no lorry for it.")
        audit.record(audit.because(said, form.reason), by, order)
        changes.order_cancelled(order, by)
        follow_letter(order, Message("Your order is cancelled"))
        for other in () if alone else partners_of(order):
            if other.status not in CLOSED:
                with naming(other):
                    cancel_order(other, by, form, alone=True)
                other.cancelled_at, other.called_off = order.cancelled_at, order.called_off
    elif form.called_off and not order.called_off:
        refuse_if_invoiced(order)
        order.called_off = True
        audit.record(audit.because(_CALLED_OFF, form.reason), by, order)
        hint_order(order)
    return order


def excusing_stop(order: Order) -> StopMark | None:
    """Cancelling is free if a stop has the order, or had it when the customer asked."""
    return order.stop_mark or db.session.scalar(_open_cancellation(order, ChangeRequest.stop_mark))


def _open_cancellation(order: Order, column: Any) -> Select[Any]:
    asked = select(column).filter_by(order_id=order.id, state="open")
    return asked.where(ChangeRequest.changes.is_(None))


def before_cutoff(order: Order) -> bool:
    """Its customer may still change or cancel it without asking."""
    return order.status not in STARTED and clock.now() < cutoff(order.day, order.start)


def refuse_if_closed(order: Order) -> None:
    if order.status in CLOSED:
        raise Conflict(Message("Order {ref} is finished or cancelled.", ref=order.ref))


@contextmanager
def naming(order: Order) -> Iterator[None]:
    """For a change to many orders, which one of them can refuse."""
    try:
        yield
    except Refusal as fault:
        text = Message(
            "Nothing was changed, because of {ref}. {fault}", ref=order.ref, fault=fault.message
        )
        raise type(fault)(text, code=fault.code) from None


def customer_called(name: str) -> Customer:
    """Adds the customer if the name is new."""
    if (customer := find(Customer, name)) is None:
        customer = Customer(name=name, key=match_key(name))
        db.session.add(customer)
        hint(STAFF_ROOM, Topic.CUSTOMERS)
    return customer


def _known_customer(form: OrderForm, by: User | None) -> Customer | None:
    if by and is_customer(by):
        return db.session.get(Customer, by.customer_id)
    return find(Customer, form.customer) if form.customer else None


def _customer(form: OrderForm, by: User | None) -> Customer:
    if by is None or not is_customer(by):
        if form.customer is None:
            raise Invalid.of({"customer": Message("This is needed.")})
        return customer_called(form.customer)
    own = db.session.get_one(Customer, by.customer_id)
    if form.customer and find(Customer, form.customer) is not own:
        raise Forbidden(Message("You can only order for your own company."))
    office = Message("Only the office can set this.")
    if faults := {name: office for name in _STAFF_ONLY if getattr(form, name) is not None}:
        raise Invalid.of(faults)
    return own


def _refuse_more_than_the_bill(order: Order, changed: dict[str, Any]) -> None:
    """A closed order may get another customer, which takes it off the old one's sites."""
    of_sites = {"pickup_site", "dropoff_site", "waypoints", *SITE_LIMITS} if order.sites else set()
    if changed.keys() - _FOR_THE_BILL - of_sites:
        refuse_if_closed(order)


def _refuse_past_start(columns: dict[str, Any], by: User | None) -> None:
    """The office may enter a job after the event."""
    if is_customer(by) and "start" in columns and columns["start"] < clock.now():
        raise Invalid.of({"start": Message("That time has passed.")})


def _refuse_after_cutoff(order: Order, changed: dict[str, Any], by: User | None) -> None:
    """Moving a job into a day that is past its cut-off is a late change too."""
    if is_customer(by):
        new_cutoff = cutoff(changed.get("day", order.day), changed.get("start", order.start))
        if not before_cutoff(order) or new_cutoff <= clock.now():
            too_late = Message("It is too late to do this yourself. Send the planner a request.")
            raise Conflict(too_late, code="after-cutoff")
        if order.agreed_price is not None and not changes.PLANNED_ON.isdisjoint(changed):
            priced = Message("Its price was agreed for this job. Send the planner a request.")
            raise Conflict(priced, code="after-cutoff")


def _next_ref(day: date) -> str:
    taken = db.session.scalar(select(func.count()).where(Order.day == day)) or 0
    refs = (f"{day:%y%m%d}-{number:03}" for number in count(taken + 1))
    return next(ref for ref in refs if find_order(ref) is None)


def _form_digest(form: OrderForm) -> str:
    """A newer field counts only when it is set, so a retry still matches after an upgrade."""
    stated = form.model_dump(exclude_defaults=True)
    return digest_of(form.model_dump_json(include=_ALWAYS_DIGESTED | set(stated)))
