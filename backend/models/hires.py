from sqlalchemy import JSON
from sqlalchemy.orm import Mapped, mapped_column

from backend.models.base import Numbered


class Hire(Numbered):
    """One booking of several days or lorries. Its days and lorries are those of its orders."""

    __tablename__ = "hires"

    weekdays: Mapped[list[int]] = mapped_column(JSON)
    """Monday is 1. An extension books these."""
    same_crew: Mapped[bool] = mapped_column(default=False)
    together: Mapped[bool] = mapped_column(default=False)
    """Each day's lorries make a tandem lift."""
    request_key: Mapped[str | None] = mapped_column(unique=True)
    request_digest: Mapped[str | None]

    @property
    def ref(self) -> str:
        return f"H{self.id}"
