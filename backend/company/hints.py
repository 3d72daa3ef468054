"""Hints tell open screens to fetch again. They carry no data of their own worth keeping.

A hint goes out only if its change is saved. A command or a worker has no sockets, so it writes
its hints as rows for a web process to pass on.
"""

import threading
from datetime import date
from enum import StrEnum
from functools import partial

from flask import current_app

from backend.database import after_commit, before_commit, remembered
from backend.models.accounts import STAFF, User
from backend.models.base import db
from backend.models.notifications import Hint
from backend.models.sales import Order

STAFF_ROOM = "staff"
written = threading.Event()
IN_MEMORY = "hints"
"""The extension in which a process with sockets queues its own hints."""


class Topic(StrEnum):
    """What has changed. A screen names the topics that it follows."""

    ALERTS = "alerts"
    BILLS = "bills"
    CUSTOMERS = "customers"
    DELIVERY = "delivery"
    FLEET = "fleet"
    JOBS = "jobs"
    OFFERS = "offers"
    ORDERS = "orders"
    PHONES = "phones"
    SESSION = "session"
    SETTINGS = "settings"
    SUBCONTRACTORS = "subcontractors"
    USERS = "users"


def room(kind: str, number: int | None) -> str:
    """`kind` is driver, customer, subcontractor, order or login."""
    return f"{kind}:{number}"


def room_of(user: User) -> str:
    if user.role in STAFF:
        return STAFF_ROOM
    return room(user.role, user.driver_id or user.customer_id or user.subcontractor_id)


def hint(to_room: str, topic: Topic, day: date | None = None, event: str = "changed") -> None:
    _say(to_room, event, topic=str(topic), date=day.isoformat() if day else None)


def hint_order(order: Order) -> None:
    for to_room in (STAFF_ROOM, room("customer", order.customer_id), room("order", order.id)):
        hint(to_room, Topic.ORDERS, order.day)


def hint_step(order: Order) -> None:
    """Fetching a whole board for each of a stream of taps would hold the taps up."""
    _say(STAFF_ROOM, "step", order_id=order.id, status=order.status.value)


def _say(to_room: str, event: str, **data: object) -> None:
    said = remembered("hints")
    if not said:
        if (relayed := current_app.extensions.get(IN_MEMORY)) is None:
            before_commit(_write)
        else:
            after_commit(partial(relayed.append, said))
        after_commit(written.set)
    said.setdefault((event, *data.items()), set()).add(to_room)


def _write() -> None:
    """One row for all the rooms, since a dispatch says the same to thousands."""
    for (event, *data), rooms in remembered("hints").items():
        db.session.add(Hint(rooms=sorted(rooms), event=event, data=dict(data)))
