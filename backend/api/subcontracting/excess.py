"""The planner's view of the orders that are out, and what can be done about them."""

from datetime import date

from flask import Response
from sqlalchemy import select

from backend.api.http.caller import say
from backend.api.http.routing import route
from backend.api.http.views import DayQuery
from backend.api.subcontracting.excess_views import (
    ExcessDay,
    ExcessOrder,
    UnsettledDay,
    excess_views,
)
from backend.company import calendar
from backend.forms import Date, Form
from backend.models.accounts import PLANNERS, User
from backend.models.offers import Offer, OfferState
from backend.models.sales import Order
from backend.sales.orders import order_for
from backend.spreadsheets.download import download
from backend.spreadsheets.writing import Format
from backend.subcontracting import steering
from backend.subcontracting.costs import caveat_for
from backend.subcontracting.lookup import excess_on, offer_for, offers, unsettled_days
from backend.subcontracting.settings import OfferSettings, change_settings
from backend.subcontracting.steering import DirectOfferForm
from scheduler_engine import Message


class ApprovalForm(Form):
    date: Date


class OfferSheetQuery(DayQuery):
    format: Format = "csv"


_HEADERS = (
    *(Message("Order"), Message("Start"), Message("Subcontractor"), Message("Crane class (t·m)")),
    *(Message("Price"), Message("Sent"), Message("Closed"), Message("Outcome"), Message("Reason")),
)
_OUTCOMES = {
    OfferState.HELD: Message("Needs approval"),
    OfferState.OPEN: Message("Waiting"),
    OfferState.ACCEPTED: Message("Accepted"),
    OfferState.DECLINED: Message("Declined"),
    OfferState.TIMED_OUT: Message("No answer"),
    OfferState.SKIPPED: Message("Skipped"),
    OfferState.HANDED_BACK: Message("Handed back"),
    OfferState.WITHDRAWN: Message("Withdrawn"),
    OfferState.TAKEN_BACK: Message("Taken back"),
    OfferState.STOPPED: Message("Work stopped"),
}


@route("GET", "/excess", PLANNERS)
def read_excess(query: DayQuery) -> ExcessDay:
    """List a day's orders that are out, each with its offers. By default today's."""
    day = _day(query)
    return ExcessDay(
        orders=excess_views(excess_on(day)),
        unsettled=[UnsettledDay(day=d, orders=n) for d, n in unsettled_days().items()],
        cost_caveat=caveat_for(day),
    )


@route("GET", "/excess/sheet", PLANNERS)
def download_offers(query: OfferSheetQuery) -> Response:
    """Download every offer made for a day's orders"""
    day = _day(query)
    made = offers(Offer.order_id.in_(select(Order.id).filter_by(day=day)))
    rows = [
        (
            *(o.order.ref, calendar.local(o.order.start), o.subcontractor.name, o.ton_metres),
            o.price,
            *(moment and calendar.local(moment) for moment in (o.sent_at, o.closed_at)),
            *(say(_OUTCOMES[o.outcome]), o.reason),
        )
        for o in made
    ]
    return download(f"offers-{day}", [say(header) for header in _HEADERS], rows, query.format)


@route("POST", "/excess/approve", PLANNERS)
def approve_day(body: ApprovalForm, user: User) -> None:
    """Send all of a day's offers that wait for approval"""
    steering.approve_day(body.date, user)


@route("GET", "/orders/<int:order_id>/offers", PLANNERS)
def read_order_offers(order_id: int, user: User) -> ExcessOrder:
    """Read an order's offers"""
    return excess_views([order_for(user, order_id)])[0]


@route("POST", "/orders/<int:order_id>/offers", PLANNERS)
def offer_to(order_id: int, body: DirectOfferForm, user: User) -> None:
    """Offer an order to a chosen subcontractor, in place of any offer that is open"""
    steering.offer_to(order_for(user, order_id), body, user)


@route("POST", "/orders/<int:order_id>/offer-again", PLANNERS)
def offer_again(order_id: int, user: User) -> None:
    """Offer an unfilled order again, starting from the cheapest"""
    steering.offer_again(order_for(user, order_id), user)


@route("POST", "/offers/<int:offer_id>/approve", PLANNERS)
def approve_offer(offer_id: int, user: User) -> None:
    """Send an offer that waits for approval"""
    steering.approve_offer(offer_for(user, offer_id), user)


@route("POST", "/offers/<int:offer_id>/skip", PLANNERS)
def skip_offer(offer_id: int, user: User) -> None:
    """End an offer and ask the next subcontractor"""
    steering.skip_offer(offer_for(user, offer_id), user)


@route("POST", "/offers/<int:offer_id>/withdraw", PLANNERS)
def withdraw_offer(offer_id: int, user: User) -> None:
    """End an offer and ask nobody else"""
    steering.withdraw_offer(offer_for(user, offer_id), user)


@route("POST", "/offers/<int:offer_id>/recall", PLANNERS)
def recall_job(offer_id: int, user: User) -> None:
    """Take back an accepted job that has not started"""
    steering.recall_job(offer_for(user, offer_id), user)


@route("GET", "/settings/subcontracting", PLANNERS)
def read_offer_settings() -> OfferSettings:
    """Read the subcontracting settings"""
    return OfferSettings.load()


@route("PATCH", "/settings/subcontracting", PLANNERS)
def change_offer_settings(body: OfferSettings, user: User) -> OfferSettings:
    """Change the subcontracting settings that the body names"""
    return change_settings(body, user)


def _day(query: DayQuery) -> date:
    return query.date or calendar.today()
