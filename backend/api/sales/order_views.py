"""An order as the office and its customer see it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from pydantic import Field
from sqlalchemy import select

from backend.api.dispatching.hold_views import HoldView, customers_hold_view, hold_view
from backend.api.dispatching.phone_links import PhoneLink, links_of
from backend.api.fleet.doubt_views import DoubtView
from backend.api.fleet.requirement_views import OrderFigures
from backend.api.http.caller import say
from backend.api.http.views import LocalTime, Page, Said, View
from backend.api.sales.outlook_views import OutlookView
from backend.billing.credit_limits import credit_warning
from backend.dispatching.holdings import holdings
from backend.dispatching.order_links import read_links
from backend.fleet.doubts import open_doubts
from backend.models.accounts import STAFF, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.sales import ChangeRequest, Order, Status
from backend.sales.order_places import waypoint_fields
from backend.sales.outlook import Expectation, expectations
from scheduler_engine.problem import Mounting


class Work(OrderFigures):
    """When, where and what: the part of an order that whoever does it may see."""

    id: int
    ref: str
    status: Status
    nature: str | None
    day: date
    start: LocalTime
    end: LocalTime
    pickup: str
    dropoff: str
    pickup_address: str | None
    dropoff_address: str | None
    site_contact: str | None
    site_phone: str | None
    site_phone_links: list[PhoneLink] = links_of("site_phone")
    notes: str | None
    ton_metres: float | None
    crane_type: str | None
    mounting: Mounting | None
    features: list[str]
    reach_unconfirmed: bool
    lift_only: bool = False
    customer_ref: str | None = None
    tandem: bool = False
    """Other cranes share the lift, and the figures are this one's share."""


class WaypointView(View):
    zone: str
    address: str | None
    site: str | None
    note: str | None


class OrderView(OutlookView, Work):
    customer: str
    lorry: str | None
    driver: str | None
    driver_name: str | None
    subcontractor: str | None
    tracking_token: str | None
    rating: int | None
    rating_comment: str | None
    preferred_lorries: list[str]
    barred_drivers: list[str]
    allowed_lorries: list[str] | None
    priority: int | None
    subcontract_cost: float | None
    out_reason: Said | None
    customer_id: int
    cancelled_at: LocalTime | None
    request_open: bool
    """The customer has asked for a late change, and has no answer yet."""
    hold: HoldView | None = None
    doubts: list[DoubtView] = Field(default_factory=list)
    """Figures that deserve a second look, and that no planner has confirmed."""
    earliest_start: LocalTime | None = None
    latest_start: LocalTime | None = None
    asked_start: LocalTime | None = None
    """With a window, `start` is the planned time and this is the one that was sent."""
    time_open: bool = False
    """It has a window, and no start has been chosen yet."""
    pickup_site: str | None = None
    dropoff_site: str | None = None
    waypoints: list[WaypointView] = Field(default_factory=list)
    agreed_price: Decimal | None = None
    hire_id: int | None = None
    hire_lorry: int | None = None
    hire_day: date | None = None
    """The day of its hire that it was booked for. A tandem lift's cranes share it."""
    credit_warning: str | None = None
    """Only in the answer to staff who take it, when its customer is over its credit limit."""


class OrderPage(Page[OrderView]):
    pass


_OFFICE_ONLY = ("allowed_lorries", "priority", "subcontract_cost", "out_reason", "driver_name")


def order_views(orders: Sequence[Order], user: User) -> list[OrderView]:
    held = holdings(orders)
    asking = select(ChangeRequest.order_id).filter_by(state="open")
    asked = set(db.session.scalars(asking.where(ChangeRequest.order_id.in_(o.id for o in orders))))
    expected, _links = expectations(orders, held), read_links(orders)
    return [_view(o, held.get(o.id), expected[o.id], o.id in asked, user) for o in orders]


def order_view(order: Order, user: User) -> OrderView:
    return order_views([order], user)[0]


def credit_warning_for(order: Order, user: User) -> str | None:
    warning = credit_warning(order.customer, user)
    return say(warning) if warning else None


def _view(
    order: Order, job: Assignment | None, expected: Expectation, asked: bool, user: User
) -> OrderView:
    hidden = {} if user.role in STAFF else dict.fromkeys(_OFFICE_ONLY)
    fields = OrderView.fields_of(
        order,
        expected,
        customer=order.customer.name,
        lorry=job and job.plate,
        driver=job and (job.driver.code if job.driver else job.hired_driver),
        driver_name=job and (job.driver.label if job.driver else job.hired_driver),
        subcontractor=job and job.subcontractor and job.subcontractor.name,
        request_open=asked,
        hold=hold_view(order, job) if user.role in STAFF else customers_hold_view(order),
        doubts=open_doubts(order),
        pickup_site=order.pickup_site and order.pickup_site.name,
        dropoff_site=order.dropoff_site and order.dropoff_site.name,
        waypoints=waypoint_fields(order),
    )
    return OrderView(**fields | hidden)
