"""Stops to all work, and the orders that they catch. One is made and removed as time off is."""

from datetime import date

from backend import clock
from backend.api.dispatching.hold_views import HoldView, hold_view
from backend.api.http.routing import route
from backend.api.http.views import LocalTime, Said, View
from backend.dispatching.customer_news import is_followed
from backend.dispatching.delivery import call_url
from backend.dispatching.holdings import holdings
from backend.dispatching.notices import holder_text
from backend.fleet.time_off import STOP_WORK, reason_text, stop_rows_after
from backend.models.accounts import PLANNERS, User
from backend.models.dispatch import Assignment
from backend.models.fleet import TimeOff
from backend.models.sales import Order, Status
from backend.safety.stops import ExtensionForm, end_stop, extend_stop
from backend.sales import rebooking
from backend.sales.rebooking import RebookingForm, TickedForm


class StopView(View):
    id: int
    start: LocalTime
    end: LocalTime
    reason: Said | None
    """Null where none was given but that work stops."""


class StoppedOrder(View):
    id: int
    ref: str
    status: Status
    day: date
    start: LocalTime
    end: LocalTime
    pickup: str
    dropoff: str
    holder: str | None
    hold: HoldView | None
    customer: str
    customer_pushed: bool
    """False where nobody at the customer's has notifications on, so that someone must ring."""
    phone: str | None
    """The customer's, or else the site's."""
    call_url: str | None


class Stops(View):
    stops: list[StopView]
    orders: list[StoppedOrder]


@route("GET", "/stops", PLANNERS)
def read_stops() -> Stops:
    """The stops that have not ended, and the orders that any stop holds or has left unfinished"""
    orders = rebooking.stopped_orders()
    jobs = holdings(orders)
    return Stops(
        stops=[_stop(stop) for stop in stop_rows_after(clock.now())],
        orders=[_order(order, jobs.get(order.id)) for order in orders],
    )


@route("POST", "/stops/<int:time_off_id>/extend", PLANNERS)
def extend(time_off_id: int, body: ExtensionForm, user: User) -> None:
    """Make a stop last longer"""
    extend_stop(time_off_id, body, user)


@route("POST", "/stops/<int:time_off_id>/end", PLANNERS)
def end(time_off_id: int, user: User) -> None:
    """End a stop now, or call off one that has not begun"""
    end_stop(time_off_id, user)


@route("POST", "/stops/rebook", PLANNERS)
def rebook(body: RebookingForm, user: User) -> None:
    """Move stopped orders to other days: all of them, or none"""
    rebooking.rebook_orders(body, user)


@route("POST", "/stops/cancel", PLANNERS)
def cancel(body: TickedForm, user: User) -> None:
    """Cancel stopped orders free of charge: all of them, or none"""
    rebooking.cancel_orders(body, user)


def _stop(stop: TimeOff) -> StopView:
    reason = None if stop.reason == STOP_WORK else reason_text(stop.reason)
    return StopView(**StopView.fields_of(stop, reason=reason))


def _order(order: Order, job: Assignment | None) -> StoppedOrder:
    phone = order.customer.phone or order.site_phone
    fields = StoppedOrder.fields_of(
        order,
        holder=job and holder_text(job),
        hold=hold_view(order, job),
        customer=order.customer.name,
        customer_pushed=is_followed(order),
        phone=phone,
        call_url=call_url(phone),
    )
    return StoppedOrder(**fields)
