from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from backend import clock
from backend.models.base import Numbered


class OrderFile(Numbered):
    """A lift plan, a permit or a site map. It is one order's, or that of every order of a hire."""

    __tablename__ = "order_files"

    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"), index=True)
    hire_id: Mapped[int | None] = mapped_column(ForeignKey("hires.id"), index=True)
    name: Mapped[str]
    file: Mapped[str]
    """Its path in the photos folder."""
    by: Mapped[str | None]
    added_at: Mapped[datetime] = mapped_column(default=clock.now)
