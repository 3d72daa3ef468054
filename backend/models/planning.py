from datetime import date, datetime

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from backend import clock
from backend.models.base import Base, Json, Numbered


class PublishedDay(Base):
    __tablename__ = "published_days"

    day: Mapped[date] = mapped_column(primary_key=True)
    published_at: Mapped[datetime] = mapped_column(default=clock.now)
    dispatched_at: Mapped[datetime | None]
    """Set when someone sends the whole day out by hand."""


class PlanVersion(Numbered):
    __tablename__ = "plan_versions"
    __table_args__ = (UniqueConstraint("day", "number"),)

    day: Mapped[date]
    number: Mapped[int]
    at: Mapped[datetime] = mapped_column(default=clock.now)
    by: Mapped[str | None]
    why: Mapped[Json]
    plan: Mapped[Json]


class PastJob(Numbered):
    """Imported history. Names are text, since the lorry or the driver may have left."""

    __tablename__ = "past_jobs"

    ref: Mapped[str | None] = mapped_column(unique=True)
    day: Mapped[date] = mapped_column(index=True)
    lorry: Mapped[str | None]
    driver: Mapped[str | None]
    customer: Mapped[str | None]
    nature: Mapped[str | None]
    zone: Mapped[str | None]
    rating: Mapped[int | None]
