from datetime import datetime
from pathlib import PurePosixPath

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from backend import clock
from backend.models.base import Numbered


class OrderFile(Numbered):
    """A lift plan, a permit or a site map. It is one order's, or that of every order of a hire."""

    __tablename__ = "order_files"

    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"), index=True)
    hire_id: Mapped[int | None] = mapped_column(ForeignKey("hires.id"), index=True)
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    """Whose the order was when this was added. No other customer reads it."""
    from_customer: Mapped[bool]
    name: Mapped[str]
    file: Mapped[str]
    """Its path in the photos folder."""
    by: Mapped[str | None]
    added_at: Mapped[datetime] = mapped_column(default=clock.now)

    @property
    def digest(self) -> str:
        """The same content has the same one, on whichever order."""
        return PurePosixPath(self.file).stem[:16]

    @property
    def is_pdf(self) -> bool:
        return self.file.endswith(".pdf")
