from enum import StrEnum

from sqlalchemy import Column, ForeignKey, Table
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend.models.base import Base, Json, Numbered
from backend.models.invoices import Invoice
from backend.models.notifications import OutboxMessage


class LetterKind(StrEnum):
    INVOICE = "invoice"
    """Or a credit note."""
    STATEMENT = "statement"
    REMINDER = "reminder"


LETTER_INVOICES = Table(
    "bill_letter_invoices",
    Base.metadata,
    Column("letter_id", ForeignKey("bill_letters.id"), primary_key=True),
    Column("invoice_id", ForeignKey("invoices.id"), primary_key=True, index=True),
)


class BillLetter(Numbered):
    """What a letter to a customer is to hold. Its outbox row says where it went, and when."""

    __tablename__ = "bill_letters"

    kind: Mapped[LetterKind]
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    message_id: Mapped[int] = mapped_column(ForeignKey("outbox.id"), unique=True)
    options: Mapped[Json]
    """Whether the tickets go too, or a statement's period."""

    message: Mapped[OutboxMessage] = relationship(lazy="joined")
    invoices: Mapped[list[Invoice]] = relationship(secondary=LETTER_INVOICES, order_by=Invoice.id)
