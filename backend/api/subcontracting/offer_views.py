"""An offer as its subcontractor sees it: the work and our price to it, but not whose work it is."""

from datetime import date
from typing import Any

from pydantic import Field

from backend.api.dispatching.hold_views import HoldView, hold_view
from backend.api.fleet.requirement_views import OrderFigures
from backend.api.http.views import LocalTime, Page
from backend.dispatching.job_facts import terms_at_sites
from backend.dispatching.last_seen import order_as_seen
from backend.fleet.barring import barred_names
from backend.models.offers import Offer, OfferState
from backend.models.sales import Order
from scheduler_engine.problem import Mounting


class OfferedWork(OrderFigures):
    """Addresses, contacts and notes come with the job, once it is accepted."""

    order_id: int
    ref: str
    nature: str | None
    day: date
    start: LocalTime
    end: LocalTime
    pickup: str
    dropoff: str
    moment: float
    """The least crane rating, in ton-metres."""
    reach_unconfirmed: bool
    lift_only: bool = False
    crane_type: str | None
    mounting: Mounting | None
    features: list[str]
    needs_site_pass: bool
    bars_drivers: bool
    tandem: bool = False
    """Other cranes share the lift, and the figures are this one's share."""
    waypoint_zones: list[str] = Field(default_factory=list)
    """Of the further stops between its ends, in order."""


class OfferView(OfferedWork):
    id: int
    state: OfferState
    subcontractor: str
    ton_metres: float
    price: float
    old_currency: str | None = None
    expires_at: LocalTime | None
    has_job: bool
    """It was accepted, even if the job has since been taken or handed back."""
    plate: str | None
    driver: str | None
    hold: HoldView | None = None
    """Of the job, once it is accepted."""


class OfferPage(Page[OfferView]):
    pass


def offer_view(offer: Offer) -> OfferView:
    given = offer_progress(offer) | limits(offer.order)
    hold = offer.job and hold_view(offer.order, offer.job)
    order: object = offer.order
    if offer.job:
        order = order_as_seen(offer.job)[0]
        # A copy from before sites has none of them but the weight limit.
        seen: dict[str, Any] = {"waypoint_zones": []} | vars(order)
        given |= {name: seen[name] for name in given.keys() & seen.keys()}
    return OfferView(**OfferView.fields_of(offer, order, hold=hold, **given))


def offer_progress(offer: Offer) -> dict[str, Any]:
    return {
        "state": offer.outcome,
        "subcontractor": offer.subcontractor.name,
        "has_job": offer.job is not None,
        "plate": offer.job and offer.job.hired_plate,
        "driver": offer.job and offer.job.hired_driver,
    }


def limits(order: Order) -> dict[str, Any]:
    """With its sites'. That there are lists of lorries or drivers, but not who is on them."""
    return terms_at_sites(order) | {"bars_drivers": bool(barred_names(order))}
