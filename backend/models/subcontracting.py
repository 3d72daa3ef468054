from decimal import Decimal

from sqlalchemy import ForeignKey, String
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend.language import Language
from backend.models.base import Base, Numbered


class SubcontractorPrice(Base):
    __tablename__ = "subcontractor_prices"

    subcontractor_id: Mapped[int] = mapped_column(ForeignKey("subcontractors.id"), primary_key=True)
    ton_metres: Mapped[float] = mapped_column(primary_key=True)
    price: Mapped[Decimal]


class Subcontractor(Numbered):
    __tablename__ = "subcontractors"

    name: Mapped[str]
    key: Mapped[str] = mapped_column(unique=True)
    phone: Mapped[str | None]
    email: Mapped[str | None]
    language: Mapped[Language | None] = mapped_column(String)
    """Of its mail and WhatsApp messages. None is English."""
    active: Mapped[bool] = mapped_column(default=True)

    prices: Mapped[list[SubcontractorPrice]] = relationship(
        cascade="all, delete-orphan", order_by=SubcontractorPrice.ton_metres
    )
