"""Rows that have done their work, and that nothing reads again."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, and_, delete, exists, or_, select
from sqlalchemy.orm import InstrumentedAttribute, aliased

from backend import clock
from backend.accounts.logins import IDLE_LIMIT
from backend.models.accounts import Login, Role, User
from backend.models.base import db
from backend.models.company import DueRun
from backend.models.confirmations import Confirmation
from backend.models.notifications import OutboxMessage, PushSubscription
from backend.models.pairing import PairingCode
from backend.models.resets import PasswordReset
from backend.models.sales import CLOSED, Order
from backend.models.sending import BillLetter
from backend.privacy.batches import in_batches

KEPT = timedelta(days=30)
# Each names a day or a moment. The others are the last backup, or say that somebody was told.
_DATED_RUNS = ("plan:%", "reminders:%", "stop-ends:%", "purge:%", "%:failed:____-__-__")


def clear_spent_rows() -> None:
    long_ago = clock.now() - KEPT
    _clear(OutboxMessage.id, _spent_message(long_ago))
    _clear(Login.id, _spent_login(long_ago))
    _clear(PairingCode.driver_id, PairingCode.expires_at < long_ago)
    _clear(PasswordReset.id, PasswordReset.expires_at < long_ago)
    _clear(DueRun.key, _spent_run(long_ago))


def _spent_message(long_ago: datetime) -> ColumnElement[bool]:
    still_shown = Order.status.not_in(CLOSED) | (Order.end >= long_ago)
    return and_(
        OutboxMessage.due_at.is_(None),
        OutboxMessage.expires_at < long_ago,
        # It is an invoice's mail history, and what spaces the reminders out.
        ~exists().where(BillLetter.message_id == OutboxMessage.id),
        OutboxMessage.id.not_in(select(Confirmation.message_id).join(Order).where(still_shown)),
    )


def _spent_login(long_ago: datetime) -> ColumnElement[bool]:
    lapsed = and_(
        Login.name.is_(None),
        Login.seen_at < long_ago - IDLE_LIMIT,
        Login.user_id.not_in(select(User.id).filter_by(role=Role.DRIVER)),
    )
    later = aliased(Login)
    return and_(
        (Login.ended_at < long_ago) | lapsed,
        # One that has lapsed still gets its pushes.
        ~exists().where(PushSubscription.login_id == Login.id),
        # The list of users reads "last seen" off each one's latest.
        exists().where(
            later.user_id == Login.user_id,
            (later.seen_at > Login.seen_at)
            | ((later.seen_at == Login.seen_at) & (later.id > Login.id)),
        ),
    )


def _spent_run(long_ago: datetime) -> ColumnElement[bool]:
    return and_(DueRun.leased_until < long_ago, or_(*map(DueRun.key.like, _DATED_RUNS)))


def _clear(key: InstrumentedAttribute[Any], spent: ColumnElement[bool]) -> None:
    def clear(keys: Sequence[object]) -> int:
        gone = delete(key.class_).where(key.in_(keys), spent).returning(key)
        return len(db.session.scalars(gone.execution_options(synchronize_session=False)).all())

    in_batches(db.session.scalars(select(key).where(spent)).all(), clear)
