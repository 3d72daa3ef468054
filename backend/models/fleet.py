from datetime import date, datetime

from sqlalchemy import JSON, ForeignKey, false
from sqlalchemy.orm import Mapped, declared_attr, mapped_column, relationship

from backend.models.base import Numbered

EVERY_DAY = (1, 2, 3, 4, 5, 6, 7)


class Driver(Numbered):
    __tablename__ = "drivers"

    code: Mapped[str]
    """What the sheets call the driver: a staff number or a name."""
    key: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str | None]
    phone: Mapped[str | None]
    crane_types: Mapped[list[str]] = mapped_column(default=list)
    """The types the driver may operate. Empty when none are recorded, which allows any."""
    working_days: Mapped[list[int]] = mapped_column(
        JSON, default=lambda: list(EVERY_DAY), server_default=str(list(EVERY_DAY))
    )
    """1 is Monday. With none, the driver works only when called in."""
    active: Mapped[bool] = mapped_column(default=True)

    @property
    def label(self) -> str:
        return self.name or self.code


class Lorry(Numbered):
    __tablename__ = "lorries"

    plate: Mapped[str]
    key: Mapped[str] = mapped_column(unique=True)
    driver_id: Mapped[int | None] = mapped_column(ForeignKey("drivers.id"), unique=True)
    ton_metres: Mapped[float]
    gvw_t: Mapped[float | None]
    payload_t: Mapped[float | None]
    deck_length_m: Mapped[float | None]
    deck_width_m: Mapped[float | None]
    reach_m: Mapped[float | None]
    crane_type: Mapped[str | None]
    mounting: Mapped[str | None]
    features: Mapped[list[str]] = mapped_column(default=list)
    load_chart: Mapped[list[list[float]]] = mapped_column(default=list)
    """Points of radius in metres, then tonnes."""
    confirmed_figures: Mapped[list[str]] = mapped_column(default=list, server_default="[]")
    """The keys of the doubts that a planner has answered."""
    active: Mapped[bool] = mapped_column(default=True)

    driver: Mapped[Driver | None] = relationship(lazy="joined")


class StandIn(Numbered):
    """A driver who takes a lorry over from its standing driver for some days."""

    __tablename__ = "stand_ins"

    lorry_id: Mapped[int] = mapped_column(ForeignKey("lorries.id"))
    driver_id: Mapped[int] = mapped_column(ForeignKey("drivers.id"))
    first_day: Mapped[date]
    last_day: Mapped[date] = mapped_column(index=True)
    called_in: Mapped[bool] = mapped_column(default=False, server_default=false())
    """They work their days off and the closed days too. The lorry may be their own."""
    plan_version_id: Mapped[int | None] = mapped_column(
        ForeignKey("plan_versions.id", ondelete="SET NULL")
    )
    """The re-plan that made it, whose Undo takes it back."""

    lorry: Mapped[Lorry] = relationship(lazy="joined")
    driver: Mapped[Driver] = relationship(lazy="joined")


class Owned(Numbered):
    """What belongs to a lorry or to a driver."""

    __abstract__ = True

    lorry_id: Mapped[int | None] = mapped_column(ForeignKey("lorries.id"))
    driver_id: Mapped[int | None] = mapped_column(ForeignKey("drivers.id"))

    @declared_attr
    def lorry(cls) -> Mapped[Lorry | None]:
        return relationship(Lorry, lazy="selectin")

    @declared_attr
    def driver(cls) -> Mapped[Driver | None]:
        return relationship(Driver, lazy="selectin")

    @property
    def owner(self) -> str | None:
        return self.lorry.plate if self.lorry else self.driver.label if self.driver else None


class TimeOff(Owned):
    """A lorry's or a driver's time off. With neither, the whole fleet stops work."""

    __tablename__ = "time_off"

    start: Mapped[datetime]
    end: Mapped[datetime] = mapped_column(index=True)
    reason: Mapped[str]


class Paper(Owned):
    """A driver's licence or a crane's certificate."""

    __tablename__ = "papers"

    name: Mapped[str]
    valid_until: Mapped[date]
    """The last day on which it holds."""
    scan: Mapped[str | None]
    """Its path in the folder of photos."""
    scan_valid_until: Mapped[date | None]
    """The last day of the paper that the scan shows. None if that is another paper altogether."""

    @property
    def current_scan(self) -> str | None:
        """The old certificate's scan must not pass for the renewed one."""
        return self.scan if self.scan_valid_until == self.valid_until else None
