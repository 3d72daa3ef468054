"""A job runs over with no tap, so the scheduler tells the customer who is next."""

from sqlalchemy import select

from backend import clock
from backend.database import transaction
from backend.dispatching.customer_news import BOOKED, HELD_UP, minutes_told, tell_held_up
from backend.dispatching.forecast import forecasts, minutes_late
from backend.dispatching.holdings import HELD, assignments
from backend.dispatching.holds import NOT_ON_HOLD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import Order

_LEAST_GROWTH_MINUTES = 30


def knock_ons_due() -> None:
    if _to_tell():
        with transaction():
            for job, minutes in _to_tell():
                tell_held_up(job, minutes)


def _to_tell() -> list[tuple[Assignment, int | None]]:
    """Each job with the minutes that it will wait, or with None if it no longer will."""
    waiting = {number: found for number, found in forecasts().items() if found.after}
    to_come = Order.status.in_(BOOKED), Order.end > clock.now(), NOT_ON_HOLD
    told = set(
        db.session.scalars(
            select(Order.id).where(*to_come, Order.customer_told.startswith(HELD_UP))
        )
    )
    if not (waiting or told):
        return []
    news: list[tuple[Assignment, int | None]] = []
    for job in assignments(HELD, *to_come, Assignment.order_id.in_({*waiting, *told})):
        if job.order_id not in waiting:
            news.append((job, None))
        elif _is_news(minutes := minutes_late(job, waiting[job.order_id]) or 0, job.order):
            news.append((job, minutes))
    return news


def _is_news(minutes: int, order: Order) -> bool:
    """The longer the wait, the more it must grow before it is worth another push."""
    told = minutes_told(order)
    return not told or minutes >= told + max(_LEAST_GROWTH_MINUTES, told // 2)
