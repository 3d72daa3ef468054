from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import JSON, ForeignKey, Index, UniqueConstraint, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend import clock
from backend.models.base import Base, Json, Numbered

_STANDING = text("standing")


class Basis(StrEnum):
    """What a job's price rests on."""

    TICKET = "ticket"
    CORRECTED = "corrected"
    NO_TICKET = "no-ticket"
    DOUBTFUL = "doubtful"
    RELIEVED = "relieved"
    STOPPED = "stopped"
    CANCELLED = "cancelled"
    SIGNED = "signed"
    BOOKED_START = "booked-start"
    UNTIL_NEXT = "until-next"


class InvoiceKind(StrEnum):
    INVOICE = "invoice"
    CREDIT_NOTE = "credit-note"


class Correction(Base):
    """The office's word on a job, which its bill follows. The signed ticket stays as it was."""

    __tablename__ = "billing_corrections"

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), primary_key=True)
    start: Mapped[datetime | None]
    end: Mapped[datetime | None]
    extras: Mapped[list[Json] | None] = mapped_column(JSON(none_as_null=True))
    """Each has a kind, a note and an amount. None leaves the ticket's extras."""
    waived: Mapped[bool] = mapped_column(default=False)
    waiting_minutes: Mapped[int | None]
    """The part of its hours that was spent waiting."""
    overlaps: Mapped[list[int] | None] = mapped_column(JSON(none_as_null=True))
    """The orders that the office knew to claim the same lorry's hours when it set these times."""


class Invoice(Numbered):
    """An invoice, or a credit note, whose amounts are negative.

    It holds its own copy of all that it shows. Only what has been credited and paid changes later.
    """

    __tablename__ = "invoices"
    __table_args__ = (UniqueConstraint("kind", "series", "sequence"),)

    kind: Mapped[InvoiceKind]
    series: Mapped[str] = mapped_column(default="", server_default="")
    """The count that it belongs to, named after the prefix that began it."""
    yearly: Mapped[bool] = mapped_column(default=False, server_default="0")
    sequence: Mapped[int]
    prefix: Mapped[str]
    """All that is printed before the sequence, so with the year in a yearly series."""
    number: Mapped[str] = mapped_column(unique=True)
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    issued_on: Mapped[date]
    due_on: Mapped[date | None]
    first_day: Mapped[date]
    last_day: Mapped[date]
    seller: Mapped[Json]
    buyer: Mapped[Json]
    currency: Mapped[str]
    decimals: Mapped[int] = mapped_column(default=2, server_default="2")
    """What its tax was rounded to."""
    tax_name: Mapped[str | None]
    payment_details: Mapped[str | None]
    note: Mapped[str | None]
    net: Mapped[Decimal]
    taxes: Mapped[list[Json]] = mapped_column(JSON)
    total: Mapped[Decimal]
    corrects_id: Mapped[int | None] = mapped_column(ForeignKey("invoices.id"), index=True)

    credited: Mapped[Decimal] = mapped_column(default=Decimal(0))
    paid: Mapped[Decimal] = mapped_column(default=Decimal(0))
    paid_on: Mapped[date | None]
    payment_reference: Mapped[str | None]

    jobs: Mapped[list["InvoicedJob"]] = relationship(order_by="InvoicedJob.id")
    corrects: Mapped["Invoice | None"] = relationship(
        remote_side="Invoice.id", back_populates="credit_notes"
    )
    credit_notes: Mapped[list["Invoice"]] = relationship(
        back_populates="corrects", order_by="Invoice.id"
    )

    @property
    def balance(self) -> Decimal:
        """Negative when it was credited after it was paid. A credit note counts on its invoice."""
        return Decimal("0.00") if self.corrects_id else self.total - self.credited - self.paid


class InvoicedJob(Numbered):
    __tablename__ = "invoiced_jobs"
    __table_args__ = (
        Index(
            "uq_billed_order",
            "order_id",
            unique=True,
            sqlite_where=text("standing = 1"),
            postgresql_where=_STANDING,
        ),
    )

    invoice_id: Mapped[int] = mapped_column(ForeignKey("invoices.id"), index=True)
    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"))
    standing: Mapped[bool]
    """On an invoice and not credited. The database refuses two such rows for one order."""
    ref: Mapped[str]
    customer_ref: Mapped[str | None]
    nature: Mapped[str | None]
    route: Mapped[Json]
    """From where to where, by language, as the zones were then called."""
    start: Mapped[str]
    """With the offset of the day, so that a later change of time zone moves nothing."""
    end: Mapped[str]
    charged_from: Mapped[datetime | None]
    charged_until: Mapped[datetime | None]
    """The same two, for the database to compare. Revision 0001 kept neither."""
    basis: Mapped[Basis]
    signed: Mapped[Json | None]
    """The times and extras that were signed for, if the ticket was changed after that."""
    site: Mapped[str | None]
    plate: Mapped[str | None]
    signer: Mapped[str | None]
    ticket: Mapped[Json | None]
    """What its signature vouches for, and the signature's file. None if nobody signed."""
    lines: Mapped[list[Json]] = mapped_column(JSON)
    """Each has a stored message, an amount, and for time its minutes and hourly rate."""
    net: Mapped[Decimal]
    tax_percent: Mapped[float]
    checked_at: Mapped[datetime] = mapped_column(default=clock.now)
    """What the holder reports after this is news to the office."""

    @property
    def has_signature(self) -> bool:
        return self.ticket is not None

    @property
    def changed_after_signing(self) -> bool:
        return self.signed is not None


class HirePayment(Base):
    """A hired job that the firm has paid its subcontractor for."""

    __tablename__ = "hire_payments"

    assignment_id: Mapped[int] = mapped_column(ForeignKey("assignments.id"), primary_key=True)
    paid_on: Mapped[date]
