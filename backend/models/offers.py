from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend import clock
from backend.models.base import Numbered
from backend.models.dispatch import Assignment
from backend.models.sales import Order, new_link_token
from backend.models.subcontracting import Subcontractor


class OfferState(StrEnum):
    HELD = "held"
    """Waits for the planner's approval. The subcontractor knows nothing of it."""
    OPEN = "open"
    ACCEPTED = "accepted"
    DECLINED = "declined"
    TIMED_OUT = "timed_out"
    SKIPPED = "skipped"
    HANDED_BACK = "handed_back"
    WITHDRAWN = "withdrawn"
    """By the planner, so nobody else is asked."""
    TAKEN_BACK = "taken_back"
    """The order went to our own fleet, or was changed or cancelled."""
    STOPPED = "stopped"
    """All work stopped. The same subcontractor is asked again if that ends in time."""


LIVE = frozenset({OfferState.HELD, OfferState.OPEN})
_LIVE = text("state IN ('held', 'open')")


class Offer(Numbered):
    """One order put to one subcontractor. The database allows an order one live offer."""

    __tablename__ = "offers"
    __table_args__ = (
        Index("uq_live_offer", "order_id", unique=True, sqlite_where=_LIVE, postgresql_where=_LIVE),
        Index(None, "state", "expires_at"),
        Index(None, "subcontractor_id", "state"),
    )

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), index=True)
    subcontractor_id: Mapped[int] = mapped_column(ForeignKey("subcontractors.id"))
    assignment_id: Mapped[int | None] = mapped_column(ForeignKey("assignments.id"), unique=True)
    ton_metres: Mapped[float]
    """The crane class that the price is for."""
    price: Mapped[Decimal]
    old_currency: Mapped[str | None]
    terms: Mapped[str | None]
    """A digest of the work offered. A refusal counts only while the order still matches it."""
    token: Mapped[str] = mapped_column(unique=True, default=new_link_token)

    state: Mapped[OfferState]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)
    sent_at: Mapped[datetime | None]
    expires_at: Mapped[datetime | None]
    seen_at: Mapped[datetime | None]
    unreachable: Mapped[bool] = mapped_column(default=False)
    closed_at: Mapped[datetime | None]
    by_phone: Mapped[bool] = mapped_column(default=False)
    reason: Mapped[str | None]

    order: Mapped[Order] = relationship(lazy="joined", innerjoin=True)
    subcontractor: Mapped[Subcontractor] = relationship(lazy="joined", innerjoin=True)
    job: Mapped[Assignment | None] = relationship(lazy="joined")

    @property
    def path(self) -> str:
        """The page that needs no account."""
        return f"/offer/{self.token}"

    @property
    def outcome(self) -> OfferState:
        """Its state, allowing for a timer that has run out and a job that has since moved."""
        if self.state == OfferState.OPEN and self.expires_at and self.expires_at <= clock.now():
            return OfferState.TIMED_OUT
        if self.state == OfferState.ACCEPTED and self.job and self.job.released_at:
            return OfferState.TAKEN_BACK
        return self.state
