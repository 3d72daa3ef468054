"""An order whose start is still to be chosen stays plannable until its window closes."""

from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.company.hints import hint_order
from backend.database import transaction
from backend.dispatching.tandems import partners_of
from backend.models.base import db
from backend.models.sales import Order
from backend.sales.order_times import TIMES

_STEP = timedelta(minutes=15)


def still_to_come(times: dict[str, Any]) -> dict[str, datetime]:
    """A start and an end in place of these, where the start has passed and the window has not."""
    now, start, latest = clock.now(), times["start"], times["latest_start"]
    if not (latest and start <= now < latest):
        return {}
    later = min(latest, start + ((now - start) // _STEP + 1) * _STEP)
    return {"start": later, "end": later + (times["end"] - start)}


def move_passed_starts() -> None:
    if _passed():
        with transaction():
            for order in _passed():
                for name, moment in still_to_come({n: getattr(order, n) for n in TIMES}).items():
                    setattr(order, name, moment)
                hint_order(order)


def _passed() -> list[Order]:
    now = clock.now()
    untold = select(Order).filter_by(day=calendar.today(), time_told=False, cancelled_at=None)
    found = db.session.scalars(untold.where(Order.start <= now, Order.latest_start > now))
    return [order for order in found if all(other.time_open for other in partners_of(order))]
