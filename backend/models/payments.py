from datetime import date
from decimal import Decimal
from typing import Literal

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend.models.base import Json, Numbered
from backend.models.invoices import Invoice
from backend.models.sales import Customer

PaymentKind = Literal["payment", "refund"]


class Payment(Numbered):
    """Money from a customer, or a refund, whose amount is negative. None is ever deleted."""

    __tablename__ = "payments"

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    currency: Mapped[str]
    amount: Mapped[Decimal]
    unallocated: Mapped[Decimal]
    """The customer's credit. On a refund, minus the part that no standing payment covers."""
    paid_on: Mapped[date]
    reference: Mapped[str | None]
    recorded_by: Mapped[str | None]
    reversed_on: Mapped[date | None]
    mistake: Mapped[bool] = mapped_column(default=False, server_default="0")
    """Reversed as entered by mistake, so it counts on no day. Any other counts until reversed."""
    reversed_by: Mapped[str | None]
    reversal_reason: Mapped[Json | None]
    """A stored message."""
    request_key: Mapped[str | None] = mapped_column(unique=True)
    request_digest: Mapped[str | None]

    customer: Mapped[Customer] = relationship()
    allocations: Mapped[list["Allocation"]] = relationship(
        foreign_keys="Allocation.payment_id", back_populates="payment", order_by="Allocation.id"
    )

    @property
    def kind(self) -> PaymentKind:
        return "refund" if self.amount < 0 else "payment"


class Allocation(Numbered):
    """Part of a payment, set against an invoice or a refund of credit.

    An opposite row takes it back, so that any past day's balances can be worked out.
    """

    __tablename__ = "payment_allocations"

    payment_id: Mapped[int] = mapped_column(ForeignKey("payments.id"), index=True)
    invoice_id: Mapped[int | None] = mapped_column(ForeignKey("invoices.id"), index=True)
    refund_id: Mapped[int | None] = mapped_column(ForeignKey("payments.id"), index=True)
    amount: Mapped[Decimal]
    day: Mapped[date]

    payment: Mapped[Payment] = relationship(foreign_keys=payment_id, back_populates="allocations")
    invoice: Mapped[Invoice | None] = relationship()
    refund: Mapped[Payment | None] = relationship(foreign_keys=refund_id)
