"""What a planner must be told. An alert stays open until its cause ends or a planner clears it."""

from datetime import date

from sqlalchemy import select, update

from backend import clock
from backend.company.hints import STAFF_ROOM, hint
from backend.database import transaction
from backend.models.base import db
from backend.models.company import Alert
from backend.models.sales import Order
from scheduler_engine import Message


@transaction()
def raise_alert(
    kind: str,
    subject: object,
    message: Message,
    day: date | None = None,
    order: Order | None = None,
) -> Alert:
    """One alert is open for a kind and a subject; raising it again renews its text."""
    key = f"{kind}:{subject}"
    alert = db.session.scalar(select(Alert).filter_by(key=key, cleared_at=None))
    alert = alert or Alert(key=key, kind=kind)
    alert.message = message.to_json()
    alert.day = order.day if order else day
    alert.order_id = order.id if order else None
    db.session.add(alert)
    hint(STAFF_ROOM, "alerts")
    return alert


@transaction()
def clear_alert(kind: str, subject: object) -> None:
    clearing = update(Alert).filter_by(key=f"{kind}:{subject}", cleared_at=None)
    if db.session.scalars(clearing.values(cleared_at=clock.now()).returning(Alert.id)).all():
        hint(STAFF_ROOM, "alerts")


def open_alerts() -> list[Alert]:
    return list(db.session.scalars(select(Alert).filter_by(cleared_at=None).order_by(Alert.id)))
