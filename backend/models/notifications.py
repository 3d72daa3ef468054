from datetime import datetime

from sqlalchemy import ForeignKey, String
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend import clock
from backend.language import Language
from backend.models.accounts import Login
from backend.models.base import Json, Numbered


class Hint(Numbered):
    """Word for open screens, waiting for a web process to pass it on."""

    __tablename__ = "hints"

    rooms: Mapped[list[str]]
    event: Mapped[str]
    data: Mapped[Json]
    at: Mapped[datetime] = mapped_column(default=clock.now)


class PushSubscription(Numbered):
    """A browser's address for pushes. It belongs to a sign-in, or to one tracking link."""

    __tablename__ = "push_subscriptions"

    login_id: Mapped[int | None] = mapped_column(ForeignKey("logins.id"), index=True)
    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"), index=True)
    endpoint: Mapped[str] = mapped_column(index=True)
    p256dh: Mapped[str]
    auth: Mapped[str]
    language: Mapped[Language] = mapped_column(String)

    login: Mapped[Login | None] = relationship(lazy="joined")


class OutboxMessage(Numbered):
    __tablename__ = "outbox"

    lane: Mapped[str]
    """A push service's origin, or `mail`. Lanes do not wait for each other."""
    subscription_id: Mapped[int | None] = mapped_column(
        ForeignKey("push_subscriptions.id", ondelete="CASCADE"), index=True
    )
    mail_to: Mapped[str | None]
    topic: Mapped[str] = mapped_column(index=True)
    payload: Mapped[Json]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)
    due_at: Mapped[datetime | None] = mapped_column(index=True)
    """The next try. A sender moves it forward as its lease. None once sent or given up."""
    expires_at: Mapped[datetime] = mapped_column(index=True)
    attempts: Mapped[int] = mapped_column(default=0)
    sent_at: Mapped[datetime | None]
    error: Mapped[str | None]

    subscription: Mapped[PushSubscription | None] = relationship(lazy="joined")
