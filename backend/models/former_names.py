from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from backend.models.base import Base, Numbered


class FormerName(Numbered):
    """The name of a customer that was merged into another, to which it still leads."""

    __tablename__ = "former_names"

    name: Mapped[str]
    key: Mapped[str] = mapped_column(unique=True)
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), index=True)
    former_id: Mapped[int]
    """Never given to a new customer, or a merge that is sent twice would swallow that one. On
    SQLite that takes AUTOINCREMENT, which a migration that rebuilds `customers` must keep."""


class DistinctPair(Base):
    """Two customers with like names that the office says are not the same. The lower id first."""

    __tablename__ = "distinct_customers"

    first_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), primary_key=True)
    second_id: Mapped[int] = mapped_column(ForeignKey("customers.id"), primary_key=True)
