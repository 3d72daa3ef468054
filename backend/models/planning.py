from datetime import date, datetime

from sqlalchemy import JSON, ColumnElement, ForeignKey, UniqueConstraint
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
    objectives: Mapped[list[str] | None]
    """Where a solve made this version: what it aimed at, in order."""
    proven: Mapped[list[str] | None]
    cost_gap: Mapped[float | None]
    """The greatest part of its cost that a better plan could save."""
    facts: Mapped[str | None]
    """A digest of the orders and the fleet that it was solved for."""
    before: Mapped[Json | None]
    """Where each changed order stood before, by id. None where the change cannot be undone."""
    changed_jobs: Mapped[int | None]
    time_off_id: Mapped[int | None] = mapped_column(ForeignKey("time_off.id", ondelete="SET NULL"))
    """The breakdown or stoppage that was recorded with it."""
    undone_at: Mapped[datetime | None]
    undoes: Mapped[int | None]
    """The number of the version that it took back."""


class Watched(Numbered):
    """Solving that goes on in the background. Any web process can read or cancel it."""

    __abstract__ = True

    by: Mapped[str]
    state: Mapped[str] = mapped_column(default="solving")
    progress: Mapped[Json | None]
    result: Mapped[Json | None]
    started_at: Mapped[datetime] = mapped_column(default=clock.now, index=True)
    given_up_at: Mapped[datetime]
    """If it is still solving by then, its process has died."""

    def replaces(self) -> ColumnElement[bool]:
        """The running ones that it cancels: one at a time for a user, however often they press."""
        return type(self).by == self.by


class PlanPreview(Watched):
    """A plan that a planner may apply, or the algorithms compared."""

    __tablename__ = "plan_previews"

    day: Mapped[date]
    aim: Mapped[str]
    trouble: Mapped[Json | None]
    """Time off that is saved only if the preview is applied."""
    version: Mapped[int]
    facts: Mapped[str]
    objectives: Mapped[list[str]]


class FleetReplay(Watched):
    """Past days solved again with a lorry more or fewer."""

    __tablename__ = "fleet_replays"

    first_day: Mapped[date]
    last_day: Mapped[date]
    changes: Mapped[list[Json]] = mapped_column(JSON)
    """As they were asked for, each with its lorry's plate and crane rating at the time."""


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
