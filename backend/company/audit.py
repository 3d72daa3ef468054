"""Who changed what."""

from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.sales import Order
from scheduler_engine import Message


def record(message: Message, by: User | None, order: Order | None = None) -> None:
    db.session.add(
        AuditEntry(
            message=message.to_json(),
            by=by.username if by else None,
            order_id=order.id if order else None,
        )
    )
