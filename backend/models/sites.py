from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from backend.models.base import Numbered
from backend.models.company import zone_reference


class Site(Numbered):
    """A place in a customer's book. An order copies where it is, and reads its limits live."""

    __tablename__ = "sites"
    __table_args__ = (UniqueConstraint("customer_id", "key"),)

    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    name: Mapped[str]
    key: Mapped[str]
    zone: Mapped[str] = mapped_column(zone_reference())
    address: Mapped[str | None]
    latitude: Mapped[float | None]
    longitude: Mapped[float | None]
    contact: Mapped[str | None]
    phone: Mapped[str | None]
    entry_notes: Mapped[str | None]
    max_gvw_t: Mapped[float | None]
    allowed_lorries: Mapped[list[str] | None]
    barred_drivers: Mapped[list[str]] = mapped_column(default=list)
    active: Mapped[bool] = mapped_column(default=True)
    """A site is never deleted, since the orders that name it keep its limits."""
