from datetime import date
from decimal import Decimal

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from backend.models.base import Base


class HireExtra(Base):
    """The office's answer to a hired job's extras and overtime. It counts while the job is held."""

    __tablename__ = "hire_extras"

    assignment_id: Mapped[int] = mapped_column(ForeignKey("assignments.id"), primary_key=True)
    amount: Mapped[Decimal]
    """What was approved, on top of the agreed price. A refusal is 0."""
    note: Mapped[str | None]
    digest: Mapped[str]
    """Of the proposal that was answered, to know when the ticket has changed since."""
    paid: Mapped[Decimal] = mapped_column(default=Decimal(0))
    """Less than `amount` if more was approved after the job was marked paid."""
    paid_on: Mapped[date | None]
