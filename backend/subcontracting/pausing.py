"""The search for a subcontractor waits while all work is stopped. Its order stays `offered`."""

from backend import clock
from backend.dispatching.status import set_status
from backend.models.offers import OfferState
from backend.models.sales import Order, Status
from backend.subcontracting.cascade import ask_next, close, make_offer
from backend.subcontracting.lookup import live_offer, offers_of
from backend.subcontracting.ranking import Candidate, terms_of


def pause_search(order: Order) -> None:
    if order.status == Status.OFFERED and (offer := live_offer(order)):
        close(offer, OfferState.STOPPED, None)


def resume_search(order: Order) -> None:
    if order.status != Status.OFFERED or live_offer(order):
        return
    if order.start <= clock.now():
        # With no alert, since the stop's own list has it.
        set_status(order, Status.UNFILLED)
        return
    last = next(reversed(offers_of(order)), None)
    sent = last and last.state == OfferState.STOPPED and last.sent_at
    if last and sent and last.terms == terms_of(order) and last.subcontractor.active:
        # The planner may have chosen this firm and its price, and has approved it already.
        make_offer(order, Candidate(last.subcontractor, last.ton_metres, last.price), None)
    else:
        ask_next(order, None)
