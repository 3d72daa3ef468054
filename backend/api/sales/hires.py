"""Hires: one booking of several days or lorries."""

from flask import request

from backend.api.http.routing import route
from backend.api.http.views import View
from backend.api.sales.order_views import OrderView, order_views
from backend.api.sales.orders import ORDERING
from backend.models.accounts import User
from backend.models.hires import Hire
from backend.sales import hires
from backend.sales.hire_form import HireForm


class HireView(View):
    id: int
    ref: str
    weekdays: list[int]
    same_crew: bool
    together: bool
    orders: list[OrderView]
    """By day, the cancelled ones too."""


@route("POST", "/hires", ORDERING, status=201)
def take_hire(body: HireForm, user: User) -> HireView:
    """Book a hire, as an order for each lorry and day

    Honours `Idempotency-Key`.
    """
    return hire_view(hires.take_hire(body, user, request.headers.get("Idempotency-Key")), user)


@route("GET", "/hires/<int:hire_id>", ORDERING)
def read_hire(hire_id: int, user: User) -> HireView:
    """Read a hire with its orders"""
    return hire_view(hires.hire_for(user, hire_id), user)


def hire_view(hire: Hire, user: User) -> HireView:
    return HireView(**HireView.fields_of(hire, orders=order_views(hires.orders_of(hire), user)))
