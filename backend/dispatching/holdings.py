"""Reading who holds which job."""

from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from functools import cache

from sqlalchemy import ColumnElement, Select, bindparam, select
from sqlalchemy.orm import contains_eager, joinedload, undefer

from backend import clock
from backend.dispatching.tickets import WITH_TICKETS
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Lorry
from backend.models.sales import UNDER_WAY, Order

HELD = Assignment.released_at.is_(None)
# So long can proof still be added from the phone.
CARRIED_FOR = timedelta(days=7)


def assignments(*conditions: ColumnElement[bool], with_tickets: bool = False) -> list[Assignment]:
    """With their orders and holders, in one query, earliest first."""
    holders = map(joinedload, (Assignment.lorry, Assignment.driver, Assignment.subcontractor))
    query = _with_orders(*conditions).options(*holders, *(WITH_TICKETS if with_tickets else ()))
    return list(db.session.scalars(query.order_by(Assignment.start, Assignment.id)))


def _with_orders(*conditions: ColumnElement[bool]) -> Select[Assignment]:
    loading = contains_eager(Assignment.order), undefer(Assignment.has_files)
    return select(Assignment).join(Assignment.order).options(*loading).where(*conditions)


def holdings(orders: Iterable[Order]) -> dict[int, Assignment]:
    """The present assignment of each order that has one, by order id."""
    ids = [order.id for order in orders]
    jobs = assignments(HELD, Assignment.order_id.in_(ids)) if ids else []
    return {job.order_id: job for job in jobs}


def holding(order: Order) -> Assignment | None:
    return holdings([order]).get(order.id)


def holdings_on(day: date) -> dict[int, Assignment]:
    return {job.order_id: job for job in assignments(HELD, Order.day == day)}


def jobs_on(day: date, user: User) -> list[Assignment]:
    # Without a bound on its index, SQLite walks through every job the holder ever had.
    not_older = Assignment.end > datetime.combine(day, time.min, UTC) - timedelta(days=1)
    return assignments(HELD, belongs_to(user), Order.day == day, not_older)


def jobs_to_carry(user: User) -> list[Assignment]:
    """The latest spell with each recent or coming job. One that ended stays until that is seen,
    and one that was begun until it is finished."""
    now = clock.now()
    since = now - CARRIED_FOR
    spells = assignments(belongs_to(user), Assignment.end > since, with_tickets=True)
    # Asked apart, or the database walks through every job that the holder ever had.
    old = select(Order.id).where(Order.status.in_(UNDER_WAY), Order.end <= since)
    if forgotten := db.session.scalars(old).all():
        own = (HELD, belongs_to(user), Assignment.order_id.in_(forgotten))
        spells = assignments(*own, with_tickets=True) + spells
    latest = {job.order_id: job for job in sorted(spells, key=lambda job: job.id)}
    return [
        job
        for job in spells
        if job is latest[job.order_id]
        if job.released_at is None
        or job.on_hold
        or (job.has_unseen_news and job.end > now - timedelta(days=1))
    ]


def latest_spell(user: User, order_id: int) -> Assignment | None:
    ids = {"order": order_id, "driver": user.driver_id, "subcontractor": user.subcontractor_id}
    spells = db.session.scalars(_spells_of_holder(user.role), ids).unique()
    return max(spells, key=lambda job: job.id, default=None)


@cache
def _spells_of_holder(role: Role) -> Select[Assignment]:
    """Built once, since every tap asks, and building it takes longer than running it."""
    holder = Assignment.driver_id if role == Role.DRIVER else Assignment.subcontractor_id
    own = holder == bindparam(role.value), Assignment.order_id == bindparam("order")
    lists = map(joinedload, (Assignment.events, Assignment.photos))
    lorry = joinedload(Assignment.lorry).lazyload(Lorry.driver)
    return _with_orders(*own).options(lorry, undefer(Assignment.has_followers), *lists)


def belongs_to(user: User) -> ColumnElement[bool]:
    """The condition for a driver's or a subcontractor's own assignments."""
    if user.role == Role.DRIVER:
        return Assignment.driver_id == (user.driver_id or 0)
    return Assignment.subcontractor_id == (user.subcontractor_id or 0)
