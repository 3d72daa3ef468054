"""Hires: one booking of several days or lorries."""

from datetime import date
from decimal import Decimal

from flask import request

from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Said, View
from backend.api.sales.confirmation_views import ConfirmationView, confirmation_view
from backend.api.sales.enquiries import PriceView
from backend.api.sales.order_views import OrderView, credit_warning_for, order_views
from backend.api.sales.orders import ORDERING
from backend.models.accounts import User
from backend.models.base import db
from backend.models.hires import Hire
from backend.models.sales import Order, Status
from backend.sales import hire_changes, hires
from backend.sales.hire_changes import HireCancelForm, HireChangeForm
from backend.sales.hire_form import HireForm
from backend.sales.hire_outcome import Action, preview
from backend.sales.hire_prices import price_of

_ALL = HireCancelForm()


class HireView(View):
    id: int
    ref: str
    weekdays: list[int]
    same_crew: bool
    together: bool
    orders: list[OrderView]
    """By day, the cancelled ones too."""
    differing: list[int]
    """The ids of the orders that were changed on their own."""
    price: PriceView | None
    """Of those that are not cancelled. None where some order has no price."""
    confirmation: ConfirmationView
    credit_warning: str | None = None
    """Only in the answer to staff who book it, when its customer is over its credit limit."""


class OrderOutcomeView(View):
    ref: str
    day: date
    action: Action
    start: LocalTime
    end: LocalTime
    earliest_start: LocalTime | None
    latest_start: LocalTime | None
    time_open: bool
    was_start: LocalTime | None
    was_end: LocalTime | None
    holder: Said | None
    was_holder: Said | None
    notes: list[Said]


class HirePreview(View):
    changes: list[Said]
    orders: list[OrderOutcomeView]
    some_differ: bool
    """An order keeps what was set on it alone. `overwrite` changes that too."""
    price_before: Decimal | None
    price_after: Decimal | None
    fees: Decimal
    told: list[str]
    """The drivers and subcontractors who would get a message."""
    customer_told: bool
    """The customer would get a push or a letter."""
    digest: str


@route("POST", "/hires", ORDERING, status=201)
def take_hire(body: HireForm, user: User) -> HireView:
    """Book a hire, as an order for each lorry and day

    Honours `Idempotency-Key`.
    """
    hire = hires.take_hire(body, user, request.headers.get("Idempotency-Key"))
    view = hire_view(hire, user)
    view.credit_warning = credit_warning_for(db.session.get_one(Order, view.orders[0].id), user)
    return view


@route("GET", "/hires/<int:hire_id>", ORDERING)
def read_hire(hire_id: int, user: User) -> HireView:
    """Read a hire with its orders"""
    return hire_view(hires.hire_for(user, hire_id), user)


@route("POST", "/hires/<int:hire_id>/change", ORDERING)
def change_hire(hire_id: int, body: HireChangeForm, user: User) -> HireView:
    """Change or extend a hire from a day on

    All of it is done, or none. Each driver, subcontractor and customer gets one message.
    """
    hire_changes.change_hire(hires.hire_for(user, hire_id), body, user)
    return read_hire(hire_id, user)


@route("POST", "/hires/<int:hire_id>/change/preview", ORDERING)
def preview_change(hire_id: int, body: HireChangeForm, user: User) -> HirePreview:
    """What a change would do to each order. It saves nothing."""
    hire = hires.hire_for(user, hire_id)
    return HirePreview.model_validate(preview(lambda: hire_changes.change_hire(hire, body, user)))


@route("POST", "/hires/<int:hire_id>/cancel", ORDERING)
def cancel_hire(hire_id: int, user: User, body: HireCancelForm = _ALL) -> HireView:
    """Cancel a hire from a day on, or all of it that has not started

    If one of those orders is past its cut-off, a customer gets 409 with the code `after-cutoff`.
    """
    hire_changes.cancel_hire(hires.hire_for(user, hire_id), body, user)
    return read_hire(hire_id, user)


@route("POST", "/hires/<int:hire_id>/cancel/preview", ORDERING)
def preview_cancel(hire_id: int, body: HireCancelForm, user: User) -> HirePreview:
    """What cancelling would do, and cost. It saves nothing."""
    hire = hires.hire_for(user, hire_id)
    return HirePreview.model_validate(preview(lambda: hire_changes.cancel_hire(hire, body, user)))


def hire_view(hire: Hire, user: User) -> HireView:
    orders = hires.orders_of(hire)
    live = [order for order in orders if order.status != Status.CANCELLED]
    fields = HireView.fields_of(
        hire,
        orders=order_views(orders, user),
        differing=[order.id for order in live if order.own_fields],
        price=price_of(live),
        confirmation=confirmation_view(orders, user),
    )
    return HireView(**fields)
