from datetime import date, datetime

from sqlalchemy import ColumnElement, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend import clock
from backend.models.base import Numbered
from backend.models.planning import Watched
from backend.models.sales import Order


class CallSearch(Watched):
    """A search for the customers who are worth a call. All planners share it."""

    __tablename__ = "call_searches"

    day: Mapped[date] = mapped_column(index=True)
    facts: Mapped[str]
    """A digest of the day that it was asked about."""

    def replaces(self) -> ColumnElement[bool]:
        return CallSearch.day == self.day


class CallAnswer(Numbered):
    """What a customer said when asked for another start."""

    __tablename__ = "call_answers"

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), unique=True)
    booked: Mapped[datetime]
    start: Mapped[datetime]
    """The one that was asked for."""
    agreed: Mapped[bool]
    by: Mapped[str]
    at: Mapped[datetime] = mapped_column(default=clock.now)

    order: Mapped[Order] = relationship()

    @property
    def stands(self) -> bool:
        return self.order.start == (self.start if self.agreed else self.booked)
