"""Booking a hire, and finding its orders."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

from sqlalchemy import select

from backend.database import transaction
from backend.errors import Invalid, NotFound
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.hires import Hire
from backend.models.sales import Order, Status
from backend.sales.hire_form import HireForm, Part, parts_of
from backend.sales.order_form import OrderForm
from backend.sales.order_limit import refuse_past_limit
from backend.sales.orders import add_order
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
    form: HireForm, by: User | None, request_key: str | None = None, price: Decimal | None = None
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
    add_parts(hire, parts_of(form, price), by)
    return hire


def add_parts(hire: Hire, parts: Sequence[Part], by: User | None) -> list[Order]:
    refuse_past_limit(len(parts), by)
    with of_the_order():
        return [add_order(form, by, hire=hire, hire_lorry=lorry) for lorry, form in parts]


@contextmanager
def of_the_order() -> Iterator[None]:
    """Names a wrong field of the order as a hire's form holds it."""
    try:
        yield
    except Invalid as fault:
        if not any(name.partition(".")[0] in OrderForm.model_fields for name in fault.fields):
            raise
        raise Invalid.of({f"order.{name}": text for name, text in fault.fields.items()}) from None
