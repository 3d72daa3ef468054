"""Booking a hire, and finding its orders."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.database import transaction
from backend.errors import Invalid, NotFound
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.hires import Hire
from backend.models.sales import Order, Status
from backend.sales.hire_form import HireForm, parts_of, refuse_too_many
from backend.sales.order_form import OrderForm
from backend.sales.order_limit import refuse_past_limit
from backend.sales.order_times import asked_times, days_later
from backend.sales.orders import add_order, form_for
from backend.sales.retries import digest_of, first_try, key_of
from scheduler_engine import Message


def hire_for(user: User, hire_id: int) -> Hire:
    """Another customer's hire looks the same as one that does not exist."""
    one = db.session.scalar(select(Order).filter_by(hire_id=hire_id).limit(1))
    hire = one and one.hire
    if not (one and hire) or (user.role == Role.CUSTOMER and one.customer_id != user.customer_id):
        raise NotFound(Message("There is no such hire."))
    return hire


def orders_of(hire: Hire) -> list[Order]:
    """By day, the cancelled ones too."""
    own = select(Order).filter_by(hire_id=hire.id)
    return list(db.session.scalars(own.order_by(Order.day, Order.hire_lorry, Order.id)))


def live_orders(hire: Hire) -> list[Order]:
    return [order for order in orders_of(hire) if order.status != Status.CANCELLED]


@transaction()
def take_hire(
    form: HireForm,
    by: User | None,
    request_key: str | None = None,
    price: Decimal | None = None,
    **more_columns: Any,
) -> Hire:
    """Whole or not at all. `price` is agreed for all of it, before tax and extras."""
    key = key_of(request_key, by)
    digest = key and digest_of(form.model_dump_json(exclude_defaults=True))
    if earlier := first_try(Hire, key, digest):
        return earlier
    terms = form.model_dump(include={"weekdays", "same_crew", "together"})
    hire = Hire(request_key=key, request_digest=digest, **terms)
    db.session.add(hire)
    db.session.flush()
    parts = parts_of(form, price)
    refuse_past_limit(len(parts), by)
    with of_the_order():
        for lorry, order in parts:
            add_order(order, by, **_link(hire, lorry, order), **more_columns)
    return hire


def usual_order(orders: Sequence[Order]) -> Order:
    """The last of these that was not changed on its own, if there is one."""
    return next((order for order in reversed(orders) if not order.own_fields), orders[-1])


def add_days(
    hire: Hire,
    wanted: Mapping[tuple[date, int], Order],
    by: User | None,
    only_to_come: bool = False,
) -> list[Order]:
    """For each day and lorry that the hire lacks, an order like the one that is given."""
    booked = {(day, o.hire_lorry) for o in live_orders(hire) for day in (o.day, o.hire_day)}
    forms, links = {}, {}
    for key in sorted(wanted.keys() - booked):
        (day, lorry), like = key, wanted[key]
        # One more lorry beside `like` does just what that does, on whichever day it now is.
        beside = day == like.hire_day
        times = days_later(asked_times(like), timedelta() if beside else day - like.day)
        if not only_to_come or (times["latest_start"] or times["start"]) > clock.now():
            forms[key] = form_for(like, by, **times)
            links[key] = _link(hire, lorry, forms[key])
            if beside:
                links[key] |= {"hire_day": day, "own_fields": like.own_fields}
                links[key] |= {"start": like.start, "end": like.end} if hire.together else {}
    refuse_too_many(len(forms))
    refuse_past_limit(len(forms), by)
    return [add_order(forms[key], by, like=wanted[key], **links[key]) for key in forms]


def _link(hire: Hire, lorry: int, form: OrderForm) -> dict[str, Any]:
    return {"hire": hire, "hire_lorry": lorry, "hire_day": calendar.day_of(form.start)}


@contextmanager
def of_the_order() -> Iterator[None]:
    """Names a wrong field of the order as a hire's form holds it."""
    try:
        yield
    except Invalid as fault:
        if not any(name.partition(".")[0] in OrderForm.model_fields for name in fault.fields):
            raise
        raise Invalid.of({f"order.{name}": text for name, text in fault.fields.items()}) from None
