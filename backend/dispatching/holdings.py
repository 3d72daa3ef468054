"""Reading who holds which job."""

from collections.abc import Iterable
from datetime import date

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import contains_eager, joinedload

from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order

HELD = Assignment.released_at.is_(None)


def assignments(*conditions: ColumnElement[bool]) -> list[Assignment]:
    """With their orders and holders, in one query, earliest first."""
    holders = (Assignment.lorry, Assignment.driver, Assignment.subcontractor)
    query = (
        select(Assignment)
        .join(Assignment.order)
        .options(contains_eager(Assignment.order), *map(joinedload, holders))
        .where(*conditions)
        .order_by(Assignment.start, Assignment.id)
    )
    return list(db.session.scalars(query))


def holdings(orders: Iterable[Order]) -> dict[int, Assignment]:
    """The present assignment of each order that has one, by order id."""
    ids = [order.id for order in orders]
    return {job.order_id: job for job in assignments(HELD, Assignment.order_id.in_(ids))}


def holding(order: Order) -> Assignment | None:
    return holdings([order]).get(order.id)


def holdings_on(day: date) -> dict[int, Assignment]:
    return {job.order_id: job for job in assignments(HELD, Order.day == day)}


def belongs_to(user: User) -> ColumnElement[bool]:
    """The condition for a driver's or a subcontractor's own assignments."""
    if user.role == Role.DRIVER:
        return Assignment.driver_id == (user.driver_id or 0)
    return Assignment.subcontractor_id == (user.subcontractor_id or 0)
