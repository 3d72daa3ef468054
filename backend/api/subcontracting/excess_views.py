"""An order that is out, and its offers, as the planner sees them."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from backend.api.dispatching.hold_views import HoldView, hold_view
from backend.api.http.caller import only_reads, public_link
from backend.api.http.views import LocalTime, Said, View
from backend.api.subcontracting.offer_views import OfferedWork, limits, offer_progress
from backend.dispatching.delivery import call_url
from backend.models.offers import Offer, OfferState
from backend.models.sales import Order, Status
from backend.models.subcontracting import Subcontractor
from backend.subcontracting.cascade import why_unfilled
from backend.subcontracting.lookup import OUT, link_works, offers_by_order
from backend.subcontracting.ranking import active_pool, candidates, still_to_ask
from backend.subcontracting.sharing import whatsapp_link


class OfferRecord(View):
    id: int
    subcontractor: str
    phone: str | None
    call_url: str | None
    ton_metres: float
    price: Decimal
    old_currency: str | None = None
    state: OfferState
    created_at: LocalTime
    sent_at: LocalTime | None
    seen_at: LocalTime | None
    expires_at: LocalTime | None
    closed_at: LocalTime | None
    unreachable: bool
    by_phone: bool
    reason: str | None
    plate: str | None
    driver: str | None
    link: str | None
    whatsapp: str | None


class CandidateView(View):
    subcontractor: str
    ton_metres: float
    price: Decimal


class ExcessOrder(OfferedWork):
    customer: str
    status: Status
    out_reason: Said | None
    unfilled_reason: Said | None
    anyone_fits: bool
    offers: list[OfferRecord]
    still_to_ask: list[CandidateView]
    hold: HoldView | None = None


class UnsettledDay(View):
    day: date
    orders: int


class ExcessDay(View):
    orders: list[ExcessOrder]
    unsettled: list[UnsettledDay]
    cost_caveat: Said | None


def excess_views(orders: Sequence[Order]) -> list[ExcessOrder]:
    pool, made = active_pool(), offers_by_order(orders)
    return [_view(order, made[order.id], pool) for order in orders]


def _view(order: Order, made: list[Offer], pool: list[Subcontractor]) -> ExcessOrder:
    waiting = still_to_ask(order, made, pool) if order.status in OUT else []
    unfilled = order.status == Status.UNFILLED
    fields = ExcessOrder.fields_of(
        order,
        order_id=order.id,
        customer=order.customer.name,
        unfilled_reason=why_unfilled(order, made, pool) if unfilled else None,
        hold=hold_view(order, None),
        anyone_fits=bool(candidates(order, pool)),
        offers=[_record(offer) for offer in made],
        still_to_ask=[
            CandidateView(**CandidateView.fields_of(c, subcontractor=c.subcontractor.name))
            for c in waiting
        ],
        **limits(order),
    )
    return ExcessOrder(**fields)


def _record(offer: Offer) -> OfferRecord:
    in_use = offer.outcome in (OfferState.OPEN, OfferState.ACCEPTED) and link_works(offer)
    link = public_link(offer.path) if in_use and not only_reads() else None
    fields = OfferRecord.fields_of(
        offer,
        # An offer whose time has just run out is the planner's to act on until it is passed on.
        **offer_progress(offer)
        | ({"state": offer.state} if offer.state == OfferState.OPEN else {}),
        phone=offer.subcontractor.phone,
        call_url=call_url(offer.subcontractor.phone),
        link=link,
        whatsapp=link and whatsapp_link(offer, link),
    )
    return OfferRecord(**fields)
