"""How many orders a customer may place in an hour, so that a faulty program cannot flood a day."""

from datetime import timedelta

from sqlalchemy import func, select

from backend import clock
from backend.errors import TooMany
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.sales import Order
from backend.sales.settings import SalesSettings
from scheduler_engine import Message


def refuse_past_limit(more: int, by: User | None) -> None:
    """What the office books for the customer neither counts nor is refused."""
    if by is None or by.role != Role.CUSTOMER:
        return
    limit, since = SalesSettings.load().orders_an_hour, clock.now() - timedelta(hours=1)
    newest = select(Order.created_at).filter_by(customer_id=by.customer_id, self_service=True)
    recent = newest.order_by(Order.id.desc()).limit(limit).subquery()
    placed = db.session.scalar(select(func.count()).where(recent.c.created_at > since)) or 0
    if placed + more > limit:
        raise TooMany(
            Message("You can place {limit} orders an hour. Ring us for more.", limit=limit),
            code="order-limit",
        )
