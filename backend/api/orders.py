"""Taking, reading and changing orders."""

from flask import request
from sqlalchemy import select

from backend.api.order_views import OrderPage, OrderView, order_view, order_views
from backend.api.routing import route
from backend.api.views import DayQuery, page_of_rows
from backend.models.accounts import STAFF, Role, User
from backend.models.sales import Order
from backend.sales import orders
from backend.sales.order_form import OrderForm

ORDERING = STAFF | {Role.CUSTOMER}


@route("POST", "/orders", ORDERING, status=201)
def take_order(body: OrderForm, user: User) -> OrderView:
    """Take an order

    The same `Idempotency-Key` header sent again gives the first order and makes no other.
    """
    return order_view(orders.take_order(body, user, request.headers.get("Idempotency-Key")), user)


@route("GET", "/orders", ORDERING)
def list_orders(query: DayQuery, user: User) -> OrderPage:
    """List one day's orders, or all with the newest first. A customer sees its own."""
    wanted = select(Order)
    if query.date:
        wanted = wanted.filter_by(day=query.date)
    if user.role == Role.CUSTOMER:
        wanted = wanted.filter_by(customer_id=user.customer_id)
    found, cursor = page_of_rows(wanted, Order, query, newest_first=query.date is None)
    return OrderPage(items=order_views(found, user), next=cursor)


@route("GET", "/orders/<int:order_id>", ORDERING)
def read_order(order_id: int, user: User) -> OrderView:
    """Read an order"""
    return order_view(orders.order_for(user, order_id), user)


@route("PUT", "/orders/<int:order_id>", STAFF)
def change_order(order_id: int, body: OrderForm, user: User) -> OrderView:
    """Change an order"""
    return order_view(orders.change_order(orders.order_for(user, order_id), body, user), user)


@route("POST", "/orders/<int:order_id>/cancel", STAFF)
def cancel_order(order_id: int, user: User) -> OrderView:
    """Cancel an order"""
    return order_view(orders.cancel_order(orders.order_for(user, order_id), user), user)
