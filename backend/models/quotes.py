from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from backend import clock
from backend.models.base import Numbered


class PriceRequest(Numbered):
    """What a visitor with no account asks a price for."""

    __tablename__ = "price_requests"

    name: Mapped[str]
    asked_at: Mapped[datetime] = mapped_column(default=clock.now)
