"""Moving booked work to today's rates."""

from datetime import date
from decimal import Decimal

from backend.api.billing.bill_views import BillQuery
from backend.api.http.routing import route
from backend.api.http.views import View
from backend.models.accounts import PLANNERS, User
from backend.sales import repricing
from backend.sales.repricing import MOST_ORDERS, RepricingForm


class RepricedOrder(View):
    order_id: int
    ref: str
    day: date
    customer_id: int
    customer: str
    closed: bool
    adjusted: bool
    before: Decimal | None
    after: Decimal
    currency_before: str
    tax_percent_before: float
    tax_percent_after: float


class RepricingView(View):
    orders: list[RepricedOrder]
    complete: bool
    """False when more are on other rates than one step takes."""
    rates: str
    """Send it back as `seen`."""


@route("GET", "/repricing", PLANNERS)
def preview_repricing(query: BillQuery) -> RepricingView:
    """List the orders, not yet invoiced, that were booked on other rates, with both prices"""
    return _view(repricing.repricings(*query.of_orders()))


@route("POST", "/repricing", PLANNERS)
def reprice(body: RepricingForm, user: User) -> RepricingView:
    """Move these orders to today's rates"""
    return _view(repricing.reprice(body, user))


def _view(rows: list[repricing.Repricing]) -> RepricingView:
    return RepricingView(
        orders=[RepricedOrder.model_validate(row) for row in rows[:MOST_ORDERS]],
        complete=len(rows) <= MOST_ORDERS,
        rates=repricing.rates_digest(),
    )
