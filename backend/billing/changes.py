"""Recording a change to the bills, and telling the screens that show them."""

from backend.company import audit
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.models.accounts import User
from backend.models.sales import Order
from scheduler_engine import Message


def announce(
    message: Message, by: User | None, order: Order | None = None, also_to: str | None = None
) -> None:
    audit.record(message, by, order)
    for to_room in filter(None, (STAFF_ROOM, also_to)):
        hint(to_room, Topic.BILLS)
