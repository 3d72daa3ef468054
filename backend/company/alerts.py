"""What a planner must be told. An alert stays open until its cause ends or a planner clears it."""

from datetime import date

from sqlalchemy import bindparam, select

from backend import clock, direct_writes
from backend.company.alert_kinds import AlertKind
from backend.company.hints import STAFF_ROOM, Topic, hint
from backend.database import transaction
from backend.models.base import db
from backend.models.company import Alert
from backend.models.sales import Order
from scheduler_engine import Message

# Built once, since a tap may ask, and building them takes longer than running them.
_IS_OPEN = (Alert.key == bindparam("of")) & Alert.cleared_at.is_(None)
_OPEN = select(Alert).where(_IS_OPEN)


@transaction()
def raise_alert(
    kind: AlertKind,
    subject: object,
    message: Message,
    day: date | None = None,
    order: Order | None = None,
) -> Alert:
    """One alert is open for a kind and a subject; raising it again renews its text."""
    key = f"{kind}:{subject}"
    alert = db.session.scalar(_OPEN, {"of": key})
    alert = alert or Alert(key=key, kind=str(kind))
    alert.message = message.to_json()
    alert.day = order.day if order else day
    alert.order_id = order.id if order else None
    db.session.add(alert)
    hint(STAFF_ROOM, Topic.ALERTS)
    return alert


def clear_alert(kind: AlertKind, subject: object) -> None:
    clear_alert_keyed(f"{kind}:{subject}")


@transaction()
def clear_alert_keyed(key: str) -> None:
    for alert in db.session.scalars(_OPEN, {"of": key}).all():
        direct_writes.change(alert, cleared_at=clock.now())
        hint(STAFF_ROOM, Topic.ALERTS)


def open_alerts() -> list[Alert]:
    return list(db.session.scalars(select(Alert).filter_by(cleared_at=None).order_by(Alert.id)))
