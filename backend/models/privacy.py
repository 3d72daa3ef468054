from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from backend.models.base import Base


class DiscardedFile(Base):
    """A file that a row has let go of. It is deleted later, if no other row names it by then.

    A file that is merely unnamed is never deleted: this may be an older database, or the wrong one.
    """

    __tablename__ = "discarded_files"

    file: Mapped[str] = mapped_column(primary_key=True)
    at: Mapped[datetime]


class PurgedContact(Base):
    """An order whose site contact has gone with all its copies, so none need be sought again."""

    __tablename__ = "purged_contacts"

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), primary_key=True)
