"""Customers' own order numbers, and an order at an agreed price."""

from datetime import timedelta
from decimal import Decimal

from sqlalchemy import exists, select

from backend.billing.prices import booked_prices
from backend.company import calendar
from backend.database import transaction
from backend.models.accounts import User
from backend.models.base import db
from backend.models.invoices import InvoicedJob
from backend.models.sales import Order, Status


@transaction()
def add_paperwork() -> None:
    today = calendar.today()
    visitor = db.session.scalar(select(User.customer_id).where(User.customer_id.is_not(None)))
    unbilled = select(Order).where(
        Order.day > today - timedelta(days=7),
        Order.status != Status.CANCELLED,
        Order.hire_id.is_(None),
        (Order.customer_id == visitor) | (Order.customer_id % 4 == 0),
        ~exists().where(InvoicedJob.order_id == Order.id),
    )
    orders = db.session.scalars(unbilled.order_by(Order.id)).all()
    for place, order in enumerate(orders):
        # Some are left for the clerk to enter.
        if place % 4 != 3 and not order.customer_ref:
            order.customer_ref = f"PO-{41000 + order.id}"
    done = [order for order in orders if order.status == Status.DONE]
    agreed = max(done, key=lambda order: (order.customer_id == visitor, order.id))
    agreed.agreed_price = round(
        booked_prices([agreed])[agreed.id] * Decimal("0.9") / 100
    ) * Decimal(100)
