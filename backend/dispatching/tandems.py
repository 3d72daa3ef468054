"""The orders whose cranes share one lift."""

from sqlalchemy import select

from backend.models.base import db
from backend.models.sales import Order, Status


def partners_of(order: Order) -> list[Order]:
    """The others of its tandem lift that are not cancelled."""
    return [other for other in every_partner(order) if other.status != Status.CANCELLED]


def every_partner(order: Order) -> list[Order]:
    if not order.tandem:
        return []
    same_day = select(Order).filter_by(hire_id=order.hire_id, hire_day=order.hire_day)
    return list(db.session.scalars(same_day.where(Order.id != order.id).order_by(Order.hire_lorry)))


def lift_of(order: Order) -> list[Order]:
    """With the cranes that share its lift, or that were cancelled with it."""
    if order.status != Status.CANCELLED:
        return [order, *partners_of(order)]
    since = order.cancelled_at
    return [order, *(o for o in every_partner(order) if since and o.cancelled_at == since)]


def places_differ(order: Order, other: Order) -> bool:
    ends = ("pickup", "pickup_address", "dropoff", "dropoff_address")
    return any(getattr(order, name) != getattr(other, name) for name in ends)
