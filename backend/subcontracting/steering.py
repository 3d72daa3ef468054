"""What the planner can do about an order that is out."""

from datetime import date

from backend import clock
from backend.company import audit
from backend.database import transaction
from backend.dispatching.assignments import reassign
from backend.dispatching.status import set_status
from backend.errors import Conflict, Invalid
from backend.forms import Form, Id
from backend.models.accounts import User
from backend.models.base import db
from backend.models.offers import LIVE, Offer, OfferState
from backend.models.sales import STARTED, Order, Status
from backend.models.subcontracting import Subcontractor
from backend.subcontracting.answers import closed_already
from backend.subcontracting.cascade import (
    close,
    make_offer,
    pass_on,
    refuse_if_stopped,
    send,
    why_unfilled,
)
from backend.subcontracting.lookup import OUT, live_offer, offers, offers_of
from backend.subcontracting.pool import AgreedPrice
from backend.subcontracting.ranking import Candidate, active_pool, candidates
from scheduler_engine import Message


class DirectOfferForm(Form):
    subcontractor_id: Id
    price: AgreedPrice | None = None
    """In place of the agreed price, for this job only."""


@transaction()
def approve_offer(offer: Offer, by: User) -> None:
    if offer.state != OfferState.HELD:
        raise Conflict(Message("This offer is not waiting for approval."))
    _refuse_if_over_or_stopped(offer.order)
    send(offer, by)


@transaction()
def approve_day(day: date, by: User) -> None:
    for offer in offers(Offer.state == OfferState.HELD):
        if offer.order.day == day and offer.order.end > clock.now():
            approve_offer(offer, by)


@transaction()
def skip_offer(offer: Offer, by: User | None) -> None:
    if offer.state not in LIVE:
        raise closed_already()
    pass_on(offer, OfferState.SKIPPED, by)


@transaction()
def withdraw_offer(offer: Offer, by: User) -> None:
    """Nobody else is asked until the planner says so."""
    if offer.state not in LIVE:
        raise closed_already()
    _stop(offer, by)


@transaction()
def recall_job(offer: Offer, by: User) -> None:
    """A verb of its own, so that a withdrawal never undoes an accept that just beat it."""
    if offer.outcome != OfferState.ACCEPTED or offer.order.status in STARTED:
        raise Conflict(Message("Only an accepted job that has not started can be taken back."))
    reassign([(offer.order, None)], by)
    _stop(offer, by)


@transaction()
def offer_again(order: Order, by: User) -> None:
    """Starts again from the cheapest, forgetting who refused."""
    if order.status != Status.UNFILLED:
        raise Conflict(Message("Only an unfilled order can be offered again."))
    _refuse_if_over_or_stopped(order)
    pool = active_pool()
    ranked = candidates(order, pool)
    if not ranked:
        raise Conflict(why_unfilled(order, [], pool))
    for offer in offers_of(order):
        offer.terms = None
    audit.record(Message("Offered again from the start."), by, order)
    make_offer(order, ranked[0], by)


@transaction()
def offer_to(order: Order, form: DirectOfferForm, by: User) -> None:
    """Out of turn. If it is refused, the others are asked as before."""
    if order.status not in OUT:
        raise Conflict(Message("This order is not looking for a subcontractor."))
    _refuse_if_over_or_stopped(order)
    firm = db.session.get(Subcontractor, form.subcontractor_id)
    if firm is None or not firm.active:
        raise Invalid.of({"subcontractor_id": Message("There is no such subcontractor.")})
    listed = next(iter(candidates(order, [firm])), None)
    if form.price is not None:
        listed = Candidate(firm, listed.ton_metres if listed else float(order.moment), form.price)
    if listed is None:
        fault = Message("{name} has no agreed price for a crane this large.", name=firm.name)
        raise Invalid.of({"price": fault})
    if current := live_offer(order):
        close(current, OfferState.WITHDRAWN, by)
    make_offer(order, listed, by)


def _stop(offer: Offer, by: User) -> None:
    close(offer, OfferState.WITHDRAWN, by)
    set_status(offer.order, Status.UNFILLED)


def _refuse_if_over_or_stopped(order: Order) -> None:
    if order.end <= clock.now():
        raise Conflict(Message("The time of this job has passed. Change the order first."))
    refuse_if_stopped(order)
