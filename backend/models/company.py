from datetime import date, datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from backend import clock
from backend.models.base import Base, Json, Numbered


def zone_reference() -> ForeignKey:
    """Zones are held by name, and a new name follows into every row."""
    return ForeignKey("zones.name", onupdate="CASCADE")


class Setting(Base):
    __tablename__ = "settings"

    key: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[Json]


class Zone(Base):
    __tablename__ = "zones"

    name: Mapped[str] = mapped_column(primary_key=True)
    name_zh: Mapped[str | None]
    active: Mapped[bool] = mapped_column(default=True, server_default="1")
    other_names: Mapped[list[str] | None]
    """Its towns and areas. None until the firm edits them, and the supplied ones then apply."""


class TravelTime(Base):
    __tablename__ = "travel_times"

    origin: Mapped[str] = mapped_column(zone_reference(), primary_key=True)
    destination: Mapped[str] = mapped_column(zone_reference(), primary_key=True)
    minutes: Mapped[float]


class AuditEntry(Numbered):
    __tablename__ = "audit_entries"

    at: Mapped[datetime] = mapped_column(default=clock.now)
    by: Mapped[str | None]
    """A user's name. None for the scheduler and the command line."""
    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"), index=True)
    message: Mapped[Json]


class Alert(Numbered):
    """Something that a planner must see, and that cannot be read off an order's status."""

    __tablename__ = "alerts"
    __table_args__ = (Index(None, "cleared_at", "key"),)

    key: Mapped[str]
    kind: Mapped[str]
    message: Mapped[Json]
    day: Mapped[date | None]
    order_id: Mapped[int | None] = mapped_column(ForeignKey("orders.id"))
    raised_at: Mapped[datetime] = mapped_column(default=clock.now)
    cleared_at: Mapped[datetime | None]


class SheetLayout(Base):
    """What was answered when a sheet with these headings was last imported."""

    __tablename__ = "sheet_layouts"

    kind: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    answers: Mapped[Json]


class DueRun(Base):
    """A claim on scheduled work, such as `plan:2027-03-08`."""

    __tablename__ = "due_runs"

    key: Mapped[str] = mapped_column(primary_key=True)
    leased_until: Mapped[datetime]
    finished_at: Mapped[datetime | None]
