from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import ForeignKey, Index, exists, text
from sqlalchemy.orm import Mapped, column_property, mapped_column, relationship, validates

from backend import clock
from backend.models.accounts import Login, User
from backend.models.base import Base, Json, Numbered
from backend.models.fleet import Driver, Lorry
from backend.models.notifications import PushSubscription
from backend.models.order_files import OrderFile
from backend.models.sales import Order, Status
from backend.models.search_keys import key_column, text_key
from backend.models.subcontracting import Subcontractor

NOT_A_PLAIN_TAP = text("(unlikely_time OR type = 'ticket')")
"""A query must spell it as its index does."""
_HELD = text("released_at IS NULL")

_ORDER = Order.__table__.alias()


class Assignment(Numbered):
    """One holder's spell with an order: our lorry and driver, or a subcontractor.

    A move releases the row and adds another, so late events still find their own. Only work
    that was begun is ever held again. The database refuses two held rows that overlap on a lorry
    or a driver. On SQLite that is a pair of triggers, which a migration that rebuilds this table
    must create again.
    """

    __tablename__ = "assignments"
    __table_args__ = (
        Index("uq_held_order", "order_id", unique=True, sqlite_where=_HELD, postgresql_where=_HELD),
        Index(None, "lorry_id", "end"),
        Index(None, "driver_id", "end"),
        Index(None, "subcontractor_id", "end"),
        Index(None, "lorry_id", "released_at", "order_id"),
        Index(None, "hired_plate_key", "order_id"),
    )

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), index=True)
    lorry_id: Mapped[int | None] = mapped_column(ForeignKey("lorries.id"))
    driver_id: Mapped[int | None] = mapped_column(ForeignKey("drivers.id"))
    subcontractor_id: Mapped[int | None] = mapped_column(ForeignKey("subcontractors.id"))
    start: Mapped[datetime]
    end: Mapped[datetime] = mapped_column(index=True)

    pinned: Mapped[bool] = mapped_column(default=False)
    waived: Mapped[list[str]] = mapped_column(default=list)
    waiver_reason: Mapped[str | None]
    satisfaction: Mapped[str | None]
    relief_from: Mapped[datetime | None]
    """A relief lorry is booked from when it was sent, not from the order's start."""

    hired_plate: Mapped[str | None]
    hired_plate_key: Mapped[str | None] = key_column("hired_plate", text_key)
    hired_driver: Mapped[str | None]
    hired_price: Mapped[Decimal | None]
    old_currency: Mapped[str | None]
    """That of the hire, where the company has since changed to another."""

    step: Mapped[Status | None]
    """The furthest step among its events that are not undone."""
    delay_minutes: Mapped[int | None]
    on_site_at: Mapped[datetime | None]
    done_at: Mapped[datetime | None]
    """Both are tap times, with a safe time in place of one from a wrong clock."""
    created_at: Mapped[datetime] = mapped_column(default=clock.now)
    dispatched_at: Mapped[datetime | None]
    changed_at: Mapped[datetime | None]
    """When the holder was last told of news: a late job, an edit or its release."""
    news: Mapped[Json | None]
    """That news, as a stored message."""
    seen_change_at: Mapped[datetime | None]
    """The latest `changed_at` that the holder has seen."""
    received_at: Mapped[datetime | None]
    """When the holder's phone stored the job as it now stands."""
    hold_told_at: Mapped[datetime | None]
    """The `changed_at` with which the holder was last told of a hold."""
    hold_relayed_at: Mapped[datetime | None]
    """The `hold_told_at` of the last hold that a planner passed on by phone."""
    hold_began_at: Mapped[datetime | None]
    hold_ended_at: Mapped[datetime | None]
    """Of the latest hold, so that a tap made during it is known however late it arrives."""
    hold_reason: Mapped[Json | None]
    """Of a hold that outlasts the spell, since the order's own is no longer this holder's."""
    reminded_at: Mapped[datetime | None]
    escalated_at: Mapped[datetime | None]
    told_alone: Mapped[bool] = mapped_column(default=False, server_default="0")
    """Its holder was last told that its tandem lift lacks a crane."""
    released_at: Mapped[datetime | None]
    last_seen: Mapped[Json | None]
    """The order as it was when the spell ended, which is all that its holder may still read.
    Until then, the parts that have changed since its holder last saw them, as they were."""

    has_files: Mapped[bool] = column_property(
        exists().where(OrderFile.order_id == order_id), deferred=True, expire_on_flush=False
    )
    """Its order has some of its own. Read along with a job, so that most need no query for them."""
    has_followers: Mapped[bool] = column_property(
        exists().where(PushSubscription.order_id == order_id)
        | exists().where(
            _ORDER.c.id == order_id,
            User.customer_id == _ORDER.c.customer_id,
            Login.user_id == User.id,
            PushSubscription.login_id == Login.id,
        ),
        deferred=True,
        expire_on_flush=False,
    )
    """Its customer would get a push. Read along with a tap's job, which is spared a query."""

    order: Mapped[Order] = relationship()
    lorry: Mapped[Lorry | None] = relationship()
    driver: Mapped[Driver | None] = relationship()
    subcontractor: Mapped[Subcontractor | None] = relationship()
    events: Mapped[list["JobEvent"]] = relationship(back_populates="assignment")
    photos: Mapped[list["JobPhoto"]] = relationship()

    @validates("hired_plate")
    def _keep_key(self, _name: str, plate: str | None) -> str | None:
        self.hired_plate_key = text_key(plate)
        return plate

    @property
    def plate(self) -> str | None:
        return self.lorry.plate if self.lorry else self.hired_plate

    @property
    def who(self) -> str | None:
        """The driver's name, or the subcontractor's."""
        if self.driver:
            return self.driver.label
        return self.subcontractor.name if self.subcontractor else None

    @property
    def status(self) -> Status:
        return self.step or (Status.DISPATCHED if self.dispatched_at else Status.PLANNED)

    @property
    def has_unseen_news(self) -> bool:
        return self.changed_at is not None and self.changed_at != self.seen_change_at

    @property
    def on_hold(self) -> bool:
        """Its holder was told not to go ahead, and has not been told otherwise."""
        return self.hold_began_at is not None and self.hold_ended_at is None

    @property
    def hold_acknowledged(self) -> bool:
        told, seen = self.hold_told_at, self.seen_change_at
        return told is not None and seen is not None and seen >= told

    @property
    def hold_heard(self) -> bool:
        relayed = self.hold_relayed_at is not None and self.hold_relayed_at == self.hold_told_at
        return relayed or self.hold_acknowledged


class EventType(StrEnum):
    """What a holder can report. The five steps have the values of their statuses."""

    ACCEPTED = "accepted"
    DECLINED = "declined"
    EN_ROUTE = "en_route"
    ON_SITE = "on_site"
    DONE = "done"
    UNDO = "undo"
    DELAY = "delay"
    BREAKDOWN = "breakdown"
    SITE_PROBLEM = "site_problem"
    TICKET = "ticket"
    AT_DELIVERY = "at_delivery"


class JobEvent(Base):
    __tablename__ = "job_events"
    __table_args__ = (
        Index(
            "ix_odd_events",
            "assignment_id",
            sqlite_where=NOT_A_PLAIN_TAP,
            postgresql_where=NOT_A_PLAIN_TAP,
        ),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    """Made by the phone, so that sending it again changes nothing."""
    assignment_id: Mapped[int] = mapped_column(ForeignKey("assignments.id"), index=True)
    by: Mapped[str | None]
    type: Mapped[str]
    """An `EventType`, kept as text so that a row of any type loads."""
    at: Mapped[datetime]
    received_at: Mapped[datetime] = mapped_column(default=clock.now)
    unlikely_time: Mapped[bool] = mapped_column(default=False)
    undoes: Mapped[str | None]
    details: Mapped[Json] = mapped_column(default=dict)

    assignment: Mapped[Assignment] = relationship(back_populates="events")

    @property
    def by_office(self) -> bool:
        return bool(self.details.get("by_office"))


class PhotoKind(StrEnum):
    PHOTO = "photo"
    SIGNATURE = "signature"


class JobPhoto(Base):
    """A ticket's photo or signature. An `undo` event that names it takes it off the ticket."""

    __tablename__ = "job_photos"

    id: Mapped[str] = mapped_column(primary_key=True)
    """Made by the phone, as an event's is."""
    assignment_id: Mapped[int] = mapped_column(ForeignKey("assignments.id"), index=True)
    kind: Mapped[PhotoKind]
    file: Mapped[str]
    """Its path in the photos folder, named by a hash of the content. Empty once it is purged."""
    received_at: Mapped[datetime] = mapped_column(default=clock.now)
    seal: Mapped[Json | None]
    """What a signature vouches for. Revision 0001 kept none."""

    @property
    def seal_was_shown(self) -> bool:
        """Otherwise it came with no seal, and its signer may have seen no times."""
        return self.seal is not None and not self.seal.get("assumed")


class LateReport(Base):
    """An event or a photo that came after its job became final. It waits for the office."""

    __tablename__ = "late_reports"

    id: Mapped[str] = mapped_column(primary_key=True)
    """The event's or the photo's own."""
    assignment_id: Mapped[int] = mapped_column(ForeignKey("assignments.id"), index=True)
    by: Mapped[str | None]
    received_at: Mapped[datetime] = mapped_column(default=clock.now)
    event: Mapped[Json | None]
    """As it was sent."""
    photo_kind: Mapped[PhotoKind | None]
    photo_file: Mapped[str | None]
    photo_seal: Mapped[Json | None]
    applied: Mapped[bool | None]
    """None until the office has answered."""

    assignment: Mapped[Assignment] = relationship()
