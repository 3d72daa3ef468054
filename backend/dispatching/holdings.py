"""Reading who holds which job."""

from collections.abc import Iterable
from datetime import date, timedelta

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import contains_eager, joinedload

from backend import clock
from backend.dispatching.tickets import WITH_TICKETS
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order

HELD = Assignment.released_at.is_(None)
# So long can proof still be added from the phone.
_CARRIED_FOR = timedelta(days=7)


def assignments(*conditions: ColumnElement[bool], with_tickets: bool = False) -> list[Assignment]:
    """With their orders and holders, in one query, earliest first."""
    holders = (Assignment.lorry, Assignment.driver, Assignment.subcontractor)
    query = (
        select(Assignment)
        .join(Assignment.order)
        .options(contains_eager(Assignment.order), *map(joinedload, holders))
        .options(*(WITH_TICKETS if with_tickets else ()))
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


def jobs_to_carry(user: User) -> list[Assignment]:
    """The latest spell with each recent or coming job. One that ended stays until that is seen."""
    now = clock.now()
    spells = assignments(belongs_to(user), Assignment.end > now - _CARRIED_FOR, with_tickets=True)
    latest = {job.order_id: job for job in sorted(spells, key=lambda job: job.id)}
    return [
        job
        for job in spells
        if job is latest[job.order_id]
        and (job.released_at is None or (job.has_unseen_news and job.end > now - timedelta(days=1)))
    ]


def belongs_to(user: User) -> ColumnElement[bool]:
    """The condition for a driver's or a subcontractor's own assignments."""
    if user.role == Role.DRIVER:
        return Assignment.driver_id == (user.driver_id or 0)
    return Assignment.subcontractor_id == (user.subcontractor_id or 0)
