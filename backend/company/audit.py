"""Who changed what."""

from collections.abc import Iterable

from sqlalchemy import insert, select

from backend import direct_writes
from backend.models.accounts import User
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.sales import Order
from scheduler_engine import Message


def record(message: Message, by: User | None, order: Order | None = None) -> None:
    direct_writes.add(AuditEntry, **_entry(message, by), order_id=order.id if order else None)


def record_each(message: Message, by: User | None, order_ids: Iterable[int]) -> None:
    """The same entry on many orders, in one statement."""
    entry = _entry(message, by)
    if rows := [entry | {"order_id": number} for number in order_ids]:
        db.session.execute(insert(AuditEntry), rows)


def last_author(order_id: int) -> str | None:
    entries = select(AuditEntry.by).filter_by(order_id=order_id)
    return db.session.scalar(entries.order_by(AuditEntry.id.desc()).limit(1))


def because(message: Message, reason: str | None) -> Message:
    return Message("{what} Reason: {reason}", what=message, reason=reason) if reason else message


def _entry(message: Message, by: User | None) -> dict[str, object]:
    return {"message": message.to_json(), "by": by.username if by else None}
