"""Hints tell open screens to fetch again. They carry no data of their own worth keeping.

A hint is a row written with the change, so it goes out only if the change is saved, and reaches
the screens even when a command or a worker made it.
"""

import threading
from datetime import date

from backend.database import after_commit, before_commit, remembered
from backend.models.accounts import STAFF, User
from backend.models.base import db
from backend.models.notifications import Hint
from backend.models.sales import Order

STAFF_ROOM = "staff"
written = threading.Event()


def room(kind: str, number: int | None) -> str:
    """`kind` is driver, customer, subcontractor, order or login."""
    return f"{kind}:{number}"


def room_of(user: User) -> str:
    if user.role in STAFF:
        return STAFF_ROOM
    return room(user.role, user.driver_id or user.customer_id or user.subcontractor_id)


def hint(to_room: str, topic: str, day: date | None = None, event: str = "changed") -> None:
    said = remembered("hints")
    if not said:
        before_commit(_write)
        after_commit(written.set)
    said.setdefault((event, topic, day), set()).add(to_room)


def _write() -> None:
    """One row for all the rooms, since a dispatch says the same to thousands."""
    for (event, topic, day), rooms in remembered("hints").items():
        data = {"topic": topic, "date": day.isoformat() if day else None}
        db.session.add(Hint(rooms=sorted(rooms), event=event, data=data))


def hint_order(order: Order) -> None:
    for to_room in (STAFF_ROOM, room("customer", order.customer_id), room("order", order.id)):
        hint(to_room, "orders", order.day)
