import secrets
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum

from sqlalchemy import JSON, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column, relationship, validates

from backend import clock
from backend.models.base import Json, Numbered, db
from backend.models.company import zone_reference
from backend.models.hires import Hire
from backend.models.search_keys import key_column, phone_key, text_key
from backend.models.sites import Site
from scheduler_engine import Message
from scheduler_engine.problem import moment_of


class Status(StrEnum):
    RECEIVED = "received"
    PLANNED = "planned"
    OFFERED = "offered"
    DISPATCHED = "dispatched"
    ACCEPTED = "accepted"
    EN_ROUTE = "en_route"
    ON_SITE = "on_site"
    DONE = "done"
    DECLINED = "declined"
    UNFILLED = "unfilled"
    CANCELLED = "cancelled"


UNDER_WAY = frozenset({Status.EN_ROUTE, Status.ON_SITE})
STARTED = UNDER_WAY | {Status.DONE}
CLOSED = frozenset({Status.DONE, Status.CANCELLED})


class HoldKind(StrEnum):
    STOP_WORK = "stop-work"
    RULE = "rule"
    """Any other rule, which its lorry or its driver breaks."""


class StopMark(StrEnum):
    """What a stop to all work did to an order. A closed order keeps its mark, for the bill."""

    STOPPED = "stopped"
    LEFT = "left"
    """The stop is over, and so is the order's start."""


def new_link_token() -> str:
    return secrets.token_urlsafe(24)


class Customer(Numbered):
    __tablename__ = "customers"
    # The id of one that was merged away is never used again.
    __table_args__ = ({"sqlite_autoincrement": True},)

    name: Mapped[str]
    key: Mapped[str] = mapped_column(unique=True)
    phone: Mapped[str | None]
    email: Mapped[str | None]
    address: Mapped[str | None]
    priority: Mapped[int] = mapped_column(default=0)
    preferred_lorries: Mapped[list[str]] = mapped_column(default=list)
    barred_drivers: Mapped[list[str]] = mapped_column(default=list)
    credit_limit: Mapped[Decimal | None]


class Order(Numbered):
    __tablename__ = "orders"
    __table_args__ = (
        Index(None, "customer_id", "day"),
        Index(None, "status", "day"),
        Index(None, "customer_id", "id"),
        Index(None, "ref_key", "id"),
        Index(None, "site_phone_key", "id"),
        Index(None, "customer_ref_key", "id"),
    )

    ref: Mapped[str] = mapped_column(unique=True)
    customer_id: Mapped[int] = mapped_column(ForeignKey("customers.id"))
    nature: Mapped[str | None]
    day: Mapped[date] = mapped_column(index=True)
    """The day it starts on, in the company's zone."""
    start: Mapped[datetime]
    end: Mapped[datetime]
    """With a window, these two are the planned times."""
    earliest_start: Mapped[datetime | None]
    latest_start: Mapped[datetime | None]
    asked_start: Mapped[datetime | None]
    """These three are set together, or not at all."""
    time_told: Mapped[bool] = mapped_column(default=False, server_default="0")
    """Someone has been given its planned time, which only a preview may then move."""
    pickup: Mapped[str] = mapped_column(zone_reference())
    dropoff: Mapped[str] = mapped_column(zone_reference())
    pickup_address: Mapped[str | None]
    dropoff_address: Mapped[str | None]
    site_contact: Mapped[str | None]
    site_phone: Mapped[str | None]
    notes: Mapped[str | None]
    pickup_site_id: Mapped[int | None] = mapped_column(ForeignKey("sites.id"))
    dropoff_site_id: Mapped[int | None] = mapped_column(ForeignKey("sites.id"))
    waypoints: Mapped[list[Json]] = mapped_column(JSON, default=list, server_default="[]")
    """Between its ends, in order. Each has `zone`, `address`, `note` and `site_id`."""
    customer_ref: Mapped[str | None]
    agreed_price: Mapped[Decimal | None]
    """Before tax and extras, in place of the rate card's."""
    terms_id: Mapped[int | None] = mapped_column(ForeignKey("booked_terms.id"))
    """None if no card covered it when it was booked. It then follows today's cards."""
    old_currency: Mapped[str | None]
    """That of its price, where the company has since changed to another."""
    kept_fee: Mapped[Decimal | None]
    """What cancelling cost before a change at short notice, and so still does."""

    hire_id: Mapped[int | None] = mapped_column(ForeignKey("hires.id"), index=True)
    hire_lorry: Mapped[int | None]
    """Which of its hire's lorries it is for, from 1."""
    hire_day: Mapped[date | None]
    """The day that it was booked for, by which a tandem lift is known wherever it is moved."""
    own_fields: Mapped[list[str]] = mapped_column(default=list, server_default="[]")
    """Those that were changed on this order alone, which a change of its hire leaves."""

    ton_metres: Mapped[float | None]
    lift_t: Mapped[float | None]
    radius_m: Mapped[float | None]
    payload_t: Mapped[float | None]
    lift_only: Mapped[bool] = mapped_column(default=False, server_default="0")
    """Its two ends are then the same site."""
    length_m: Mapped[float | None]
    width_m: Mapped[float | None]
    min_gvw_t: Mapped[float | None]
    max_gvw_t: Mapped[float | None]
    crane_type: Mapped[str | None]
    mounting: Mapped[str | None]
    features: Mapped[list[str]] = mapped_column(default=list)
    allowed_lorries: Mapped[list[str] | None]
    preferred_lorries: Mapped[list[str]] = mapped_column(default=list)
    barred_drivers: Mapped[list[str]] = mapped_column(default=list)
    priority: Mapped[int | None]
    """None follows the customer's priority."""
    subcontract_cost: Mapped[float | None]
    confirmed_figures: Mapped[list[str]] = mapped_column(default=list, server_default="[]")
    """The keys of the doubts that a planner has answered."""

    status: Mapped[Status] = mapped_column(default=Status.RECEIVED)
    out_reason: Mapped[Json | None]
    """Why the fleet does not have it, as a stored message."""
    kept_out: Mapped[bool] = mapped_column(default=False)
    """A planner sent it out on purpose, so no plan takes it back."""
    hold_kind: Mapped[HoldKind | None] = mapped_column(index=True)
    hold_reason: Mapped[Json | None]
    """Why it may not go ahead, as a stored message. Only `dispatching.holds` sets these two."""
    stop_mark: Mapped[StopMark | None] = mapped_column(index=True)
    rating: Mapped[int | None]
    rating_comment: Mapped[str | None]
    tracking_token: Mapped[str | None] = mapped_column(unique=True, default=new_link_token)
    tracking_renewed_at: Mapped[datetime | None]
    customer_told: Mapped[str | None]
    """The last news pushed to its customer, so that none goes twice."""
    request_key: Mapped[str | None] = mapped_column(unique=True)
    request_digest: Mapped[str | None]
    created_at: Mapped[datetime] = mapped_column(default=clock.now)
    self_service: Mapped[bool] = mapped_column(default=False, server_default="0")
    """Its customer placed it, not the office."""
    cancelled_at: Mapped[datetime | None]
    """When the customer gave notice, which may be before a planner approved it."""
    called_off: Mapped[bool] = mapped_column(default=False, server_default="0")
    """The firm cancelled it, so there is no fee."""
    ref_key: Mapped[str | None] = key_column("ref", text_key)
    site_phone_key: Mapped[str | None] = key_column("site_phone", phone_key)
    customer_ref_key: Mapped[str | None] = key_column("customer_ref", text_key)

    customer: Mapped[Customer] = relationship(lazy="joined", innerjoin=True)
    hire: Mapped[Hire | None] = relationship()
    pickup_site: Mapped[Site | None] = relationship(foreign_keys=pickup_site_id)
    dropoff_site: Mapped[Site | None] = relationship(foreign_keys=dropoff_site_id)

    @validates("ref", "site_phone", "customer_ref")
    def _keep_key(self, name: str, value: str | None) -> str | None:
        setattr(self, f"{name}_key", phone_key(value) if name == "site_phone" else text_key(value))
        return value

    @property
    def moment(self) -> Decimal:
        """The crane rating it needs, in ton-metres."""
        return moment_of(self.ton_metres, self.lift_t, self.radius_m)

    @property
    def sites(self) -> list[Site]:
        """The saved sites that it calls at."""
        between = (db.session.get(Site, n) for stop in self.waypoints if (n := stop["site_id"]))
        return [site for site in (self.pickup_site, *between, self.dropoff_site) if site]

    @property
    def time_open(self) -> bool:
        return self.asked_start is not None and not self.time_told

    @property
    def tandem(self) -> bool:
        return self.hire is not None and self.hire.together

    @property
    def why_on_hold(self) -> Message | None:
        return Message.from_json(self.hold_reason) if self.hold_reason else None

    @property
    def reach_unconfirmed(self) -> bool:
        return self.lift_t is not None and self.radius_m is None


class ChangeRequest(Numbered):
    """What a customer asks of the planner once it is too late to do it alone."""

    __tablename__ = "change_requests"

    order_id: Mapped[int] = mapped_column(ForeignKey("orders.id"), index=True)
    changes: Mapped[Json | None]
    """The order form's fields that are to change. None asks to cancel."""
    wording: Mapped[Json]
    """The same in words, as a stored message."""
    asked_at: Mapped[datetime] = mapped_column(default=clock.now)
    asked_by: Mapped[str]
    step: Mapped[str | None]
    """Shared by the requests that one change of a hire made. They are answered as one."""
    stop_mark: Mapped[StopMark | None]
    """The order's when this was asked. The stop may be over before a planner answers."""
    state: Mapped[str] = mapped_column(default="open")
    """Open, then approved, refused, withdrawn, or lapsed when the job ended first."""
    answer: Mapped[str | None]
    closed_at: Mapped[datetime | None]

    order: Mapped[Order] = relationship()
