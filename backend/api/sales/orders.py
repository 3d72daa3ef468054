"""Taking, finding and changing orders."""

from collections.abc import Iterator
from typing import Annotated

from flask import request
from pydantic import Field
from sqlalchemy import ColumnElement, false, select

from backend.api.http.routing import route
from backend.api.http.views import PAGE_SIZE, DayQuery, page_of_rows
from backend.api.sales.order_views import (
    OrderPage,
    OrderView,
    credit_warning_for,
    order_view,
    order_views,
)
from backend.company import calendar
from backend.dispatching.overnight import runs_into
from backend.forms import Date, Id, Name
from backend.models.accounts import STAFF, Role, User
from backend.models.base import db
from backend.models.sales import Order, Status
from backend.sales import orders, repeats
from backend.sales.order_form import OrderForm
from backend.sales.orders import NO_REASON, CancelForm
from backend.sales.search import exact_order, search_orders

ORDERING = STAFF | {Role.CUSTOMER}


class OrderQuery(DayQuery):
    q: Annotated[
        Name | None, Field(description="A ref, a customer or its order number, a plate or a phone.")
    ] = None
    customer_id: Id | None = None
    upcoming: Annotated[bool, Field(description="Only orders from today on.")] = False
    overnight: Annotated[bool, Field(description="Also those that run into `date`.")] = False
    status: Status | None = None
    first_day: Date | None = None
    last_day: Date | None = None


@route("POST", "/orders", ORDERING, status=201)
def take_order(body: OrderForm, user: User) -> OrderView:
    """Take an order

    The same `Idempotency-Key` header sent again gives the first order and makes no other.
    """
    order = orders.take_order(body, user, request.headers.get("Idempotency-Key"))
    view = order_view(order, user)
    view.credit_warning = credit_warning_for(order, user)
    return view


@route("GET", "/orders", ORDERING)
def list_orders(query: OrderQuery, user: User) -> OrderPage:
    """List one day's orders, or all with the newest first

    A customer sees its own. A search with `q` covers every day. A status or a period narrows
    each page of it, which may leave one short.
    """
    customer_id = user.customer_id if user.role == Role.CUSTOMER else query.customer_id
    if query.q:
        found, cursor = _search(query.q, query.cursor, customer_id)
        if narrowing := list(_narrowing(query)):
            among = select(Order.id).where(Order.id.in_(order.id for order in found), *narrowing)
            kept = set(db.session.scalars(among))
            found = [order for order in found if order.id in kept]
    else:
        wanted = select(Order).where(*_days(query), *_narrowing(query))
        if customer_id or user.role == Role.CUSTOMER:
            wanted = wanted.filter_by(customer_id=customer_id)
        found, cursor = page_of_rows(wanted, Order, query, newest_first=query.date is None)
    return OrderPage(items=order_views(found, user), next=cursor)


@route("GET", "/orders/<int:order_id>", ORDERING)
def read_order(order_id: int, user: User) -> OrderView:
    """Read an order"""
    return order_view(orders.order_for(user, order_id), user)


@route("PUT", "/orders/<int:order_id>", ORDERING)
def change_order(order_id: int, body: OrderForm, user: User) -> OrderView:
    """Change an order

    After the cut-off a customer gets 409 with the code `after-cutoff`, and sends a request.
    """
    return order_view(orders.change_order(orders.order_for(user, order_id), body, user), user)


@route("POST", "/orders/<int:order_id>/cancel", ORDERING)
def cancel_order(order_id: int, user: User, body: CancelForm = NO_REASON) -> OrderView:
    """Cancel an order

    After the cut-off a customer gets 409 with the code `after-cutoff`, and sends a request.
    """
    return order_view(orders.cancel_order(orders.order_for(user, order_id), user, body), user)


@route("POST", "/orders/<int:order_id>/repeat", STAFF, status=201)
def repeat_order(order_id: int, body: repeats.RepeatForm, user: User) -> OrderPage:
    """Book the same job on each of a range of days, as one hire

    A day that the hire has already is not booked again.
    """
    key = request.headers.get("Idempotency-Key")
    copies = repeats.repeat_order(orders.order_for(user, order_id), body, user, key)
    return OrderPage(items=order_views(copies, user), next=None)


def _days(query: OrderQuery) -> Iterator[ColumnElement[bool]]:
    if query.date:
        yield (Order.day == query.date) | (runs_into(query.date) if query.overnight else false())
    if query.upcoming:
        yield (Order.day >= calendar.today()) | runs_into(calendar.today())


def _narrowing(query: OrderQuery) -> Iterator[ColumnElement[bool]]:
    if query.status:
        yield Order.status == query.status
    if query.first_day:
        yield Order.day >= query.first_day
    if query.last_day:
        yield Order.day <= query.last_day


def _search(
    typed: str, cursor: str | None, customer_id: int | None
) -> tuple[list[Order], str | None]:
    """An order with just this ref comes first, however old it is."""
    exact = exact_order(typed, customer_id)
    first = [exact] if exact and not cursor else []
    found = search_orders(typed, PAGE_SIZE + 2, int(cursor) if cursor else None, customer_id)
    found = first + [order for order in found if order is not exact]
    return found[:PAGE_SIZE], str(found[PAGE_SIZE - 1].id) if len(found) > PAGE_SIZE else None
