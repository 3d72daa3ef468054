from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend import clock
from backend.models.base import Json, Numbered
from backend.models.hires import Hire
from backend.models.sales import Customer, Order, new_link_token


class PriceRequestState(StrEnum):
    OPEN = "open"
    ANSWERED = "answered"
    DISMISSED = "dismissed"


class QuoteState(StrEnum):
    OPEN = "open"
    ACCEPTED = "accepted"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"
    EXPIRED = "expired"
    OVERTAKEN = "overtaken"
    """Its first start has passed. This and the last are read off the clock, and never stored."""


class PriceRequest(Numbered):
    """What a visitor with no account asks a price for. Nobody has checked a word of it."""

    __tablename__ = "price_requests"

    name: Mapped[str]
    company: Mapped[str | None]
    phone: Mapped[str]
    email: Mapped[str | None]
    load: Mapped[str]
    lift_t: Mapped[float | None]
    pickup: Mapped[str | None]
    dropoff: Mapped[str]
    day: Mapped[date | None]
    details: Mapped[str | None]
    language: Mapped[str]
    digest: Mapped[str] = mapped_column(index=True)
    """Of what was typed, to know it when it comes again."""
    asked_at: Mapped[datetime] = mapped_column(default=clock.now)
    state: Mapped[PriceRequestState] = mapped_column(default=PriceRequestState.OPEN, index=True)
    closed_at: Mapped[datetime | None]


class Quotation(Numbered):
    """An order or a hire that is not yet booked, with a price and a last day."""

    __tablename__ = "quotations"

    token: Mapped[str] = mapped_column(unique=True, default=new_link_token)
    revision: Mapped[int] = mapped_column(default=1)
    """An answer names the one that it is to."""
    request_id: Mapped[int | None] = mapped_column(ForeignKey("price_requests.id"), index=True)
    customer_id: Mapped[int | None] = mapped_column(ForeignKey("customers.id"))
    """None for a name that is not on the list yet."""
    form: Mapped[Json]
    """A hire's form, even for one order."""
    allowed_lorries: Mapped[list[str] | None]
    preferred_lorries: Mapped[list[str]]
    barred_drivers: Mapped[list[str]]
    """These three are kept out of the form, where a lorry's or a driver's new name reaches them."""
    times: Mapped[list[list[str]]] = mapped_column(JSON)
    """Each day's start and end."""
    start: Mapped[datetime]
    end: Mapped[datetime] = mapped_column(index=True)
    price: Mapped[Decimal]
    """For all of it, before tax and extras."""
    from_rate_cards: Mapped[bool]
    tax_percent: Mapped[float]
    terms_id: Mapped[int | None] = mapped_column(ForeignKey("booked_terms.id"))
    old_currency: Mapped[str | None]
    """Its orders get these two."""
    valid_until: Mapped[date]
    written_at: Mapped[datetime] = mapped_column(default=clock.now)
    written_by: Mapped[str | None]
    request_key: Mapped[str | None] = mapped_column(unique=True)
    mailed_to: Mapped[str | None]
    mailed_at: Mapped[datetime | None]
    """None again once it is revised."""

    state: Mapped[QuoteState] = mapped_column(default=QuoteState.OPEN, index=True)
    answered_at: Mapped[datetime | None]
    answered_by: Mapped[str | None]
    """The name that the customer gave."""
    recorded_by: Mapped[str | None]
    """The user who took the answer by phone, or withdrew it."""
    reason: Mapped[str | None]
    """Why the customer declined."""
    fault: Mapped[Json | None]
    """Why the customer's acceptance could not be booked, as a stored message."""
    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"))
    hire_id: Mapped[int | None] = mapped_column(ForeignKey("hires.id"))

    request: Mapped[PriceRequest | None] = relationship()
    customer: Mapped[Customer | None] = relationship(lazy="joined")
    order: Mapped[Order | None] = relationship()
    hire: Mapped[Hire | None] = relationship()

    @property
    def ref(self) -> str:
        return f"Q{self.id}"

    @property
    def path(self) -> str:
        return f"/quote/{self.token}"

    @property
    def customer_name(self) -> str:
        return self.customer.name if self.customer else str(self.form["order"]["customer"])

    @property
    def lorries(self) -> int:
        return int(self.form["lorries"])

    @property
    def spans(self) -> list[tuple[datetime, datetime]]:
        return [(datetime.fromisoformat(a), datetime.fromisoformat(b)) for a, b in self.times]
