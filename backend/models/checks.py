from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import JSON, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from backend import clock
from backend.models.base import Json, Numbered
from backend.models.fleet import Driver, Lorry, Owned


class LorryCheck(Numbered):
    """A driver's look over a lorry and its crane before use."""

    __tablename__ = "lorry_checks"

    uuid: Mapped[str] = mapped_column(unique=True)
    """Made by the phone, so that sending it again changes nothing."""
    lorry_id: Mapped[int] = mapped_column(ForeignKey("lorries.id"))
    driver_id: Mapped[int] = mapped_column(ForeignKey("drivers.id"))
    day: Mapped[date] = mapped_column(index=True)
    at: Mapped[datetime]
    """By the phone, or the time of receipt if its clock was plainly wrong."""
    received_at: Mapped[datetime] = mapped_column(default=clock.now)
    unlikely_time: Mapped[bool] = mapped_column(default=False)
    answers: Mapped[list[Json]] = mapped_column(JSON)
    """Each item in the words that were asked, with its answer."""

    lorry: Mapped[Lorry] = relationship(lazy="selectin")
    driver: Mapped[Driver] = relationship(lazy="selectin")


class DefectActionKind(StrEnum):
    MADE_UNSAFE = "made_unsafe"
    SIGNED_OFF = "signed_off"
    REOPENED = "reopened"


class DefectAction(Numbered):
    """What the office did about a defect. A sign-off that is taken back stays on record."""

    __tablename__ = "defect_actions"

    defect_id: Mapped[int] = mapped_column(ForeignKey("defects.id"), index=True)
    kind: Mapped[DefectActionKind]
    by: Mapped[str]
    at: Mapped[datetime] = mapped_column(default=clock.now)
    note: Mapped[str | None]


class Defect(Owned):
    """Something wrong with a lorry or its crane. Its owner is always the lorry."""

    __tablename__ = "defects"

    uuid: Mapped[str] = mapped_column(unique=True)
    item: Mapped[Json | None]
    """The item of the checklist, in the words that were asked."""
    note: Mapped[str]
    photo: Mapped[str | None]
    """Its path in the photos folder."""
    reported_by: Mapped[str]
    reporter_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))
    at: Mapped[datetime]
    received_at: Mapped[datetime] = mapped_column(default=clock.now)
    unlikely_time: Mapped[bool] = mapped_column(default=False)
    unsafe_since: Mapped[datetime | None]
    mended_at: Mapped[datetime | None] = mapped_column(index=True)

    actions: Mapped[list[DefectAction]] = relationship(order_by=DefectAction.id)

    @property
    def unsafe(self) -> bool:
        return self.unsafe_since is not None
