from datetime import date
from decimal import Decimal

from sqlalchemy import ForeignKey, Index, UniqueConstraint, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend.models.base import Base, Json, Numbered
from backend.models.sales import Customer

_STANDARD = text("customer_id IS NULL")
ALWAYS = date(2000, 1, 1)
"""The start of a card that was given none."""


class RateCard(Numbered):
    """The prices of one crane class: the standard ones, or one customer's own."""

    __tablename__ = "rate_cards"
    __table_args__ = (
        UniqueConstraint("customer_id", "ton_metres", "starts_on"),
        Index(
            "uq_standard_class",
            "ton_metres",
            "starts_on",
            unique=True,
            sqlite_where=_STANDARD,
            postgresql_where=_STANDARD,
        ),
    )

    customer_id: Mapped[int | None] = mapped_column(ForeignKey("customers.id"))
    ton_metres: Mapped[float]
    starts_on: Mapped[date] = mapped_column(default=ALWAYS, server_default=str(ALWAYS))
    """It prices jobs from this day, until the next card of its class starts."""
    hourly_rate: Mapped[Decimal]
    half_day_rate: Mapped[Decimal | None]
    day_rate: Mapped[Decimal | None]
    """A day is `overtime_after_hours` long."""
    waiting_rate: Mapped[Decimal | None]
    """By the hour. None is the hourly rate."""
    minimum_hours: Mapped[float] = mapped_column(default=0)
    overtime_rate: Mapped[Decimal | None]
    """None charges every hour at the hourly rate."""
    overtime_after_hours: Mapped[float] = mapped_column(default=8)
    night_percent: Mapped[float] = mapped_column(default=0)
    holiday_percent: Mapped[float] = mapped_column(default=0)
    cancellation_fee: Mapped[Decimal] = mapped_column(default=Decimal(0))
    cancellation_hours: Mapped[float] = mapped_column(default=24)
    """A cancellation with less notice than this is late."""
    tax_percent: Mapped[float] = mapped_column(default=0)

    customer: Mapped[Customer | None] = relationship()


class BookedTerms(Numbered):
    """A tariff that orders were booked on. A row never changes, and all like orders share it."""

    __tablename__ = "booked_terms"

    digest: Mapped[str] = mapped_column(unique=True)
    tariff: Mapped[Json]


class Holiday(Base):
    __tablename__ = "holidays"

    day: Mapped[date] = mapped_column(primary_key=True)
    name: Mapped[str]
