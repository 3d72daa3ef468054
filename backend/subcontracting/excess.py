"""Where the plan hands orders to subcontracting, and takes them back."""

from collections.abc import Sequence

from backend import clock
from backend.company import audit
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.database import transaction
from backend.dispatching.assignments import reassign
from backend.dispatching.status import set_status
from backend.models.accounts import User
from backend.models.dispatch import Assignment
from backend.models.offers import LIVE, Offer, OfferState
from backend.models.sales import Order, Status
from backend.subcontracting.cascade import ask_next, close
from backend.subcontracting.costs import reckon
from backend.subcontracting.lookup import OUT as OUT
from backend.subcontracting.lookup import live_offer, offers, offers_of
from backend.subcontracting.ranking import is_outdated_accept
from scheduler_engine import Message


@transaction()
def send_out(order: Order, reason: Message, by: User | None) -> None:
    """For an order that nobody holds.

    One that is out already keeps its place: nobody is asked twice, and a search that the planner
    stopped stays stopped. If it is unfilled, a newcomer to the pool is asked.
    """
    order.out_reason = reason.to_json()
    if order.status not in OUT:
        audit.record(Message("Not for our fleet: {reason}", reason=reason), by, order)
    elif (earlier := offers_of(order)) and earlier[-1].state in LIVE | {OfferState.WITHDRAWN}:
        return
    ask_next(order, by)


@transaction()
def take_back(order: Order, by: User | None) -> None:
    """Ends the search for a subcontractor, before the order is placed, edited or cancelled."""
    if order.status in OUT:
        if offer := live_offer(order):
            close(offer, OfferState.TAKEN_BACK, by)
        order.out_reason = None
        audit.record(Message("No longer looking for a subcontractor."), by, order)
        clear_alert(AlertKind.OFFER_UNFILLED, order.id)
        clear_alert(AlertKind.OFFER_HANDED_BACK, order.id)
        set_status(order, Status.RECEIVED)


@transaction()
def offer_changed_job(job: Assignment, by: User | None) -> bool:
    """After an edit of a subcontractor's job. True if it is on offer again, to its holder first.

    An accept confirmed the old times and requirements, at the old price. Once the start has
    passed the lorry may be on the road, so the job stays where it is, unless a stop kept it in.
    """
    order = job.order
    changed = [
        offer for offer in offers(Offer.assignment_id == job.id) if is_outdated_accept(offer)
    ]
    start = order.start if order.stop_mark else min(job.start, order.start)
    if not changed or start <= clock.now():
        return False
    reassign([(order, None)], by)
    ask_next(order, by)
    if (renewed := live_offer(order)) and renewed.subcontractor_id == job.subcontractor_id:
        clear_alert(AlertKind.SUBCONTRACTOR_UNTOLD, changed[0].id)
    return True


def costs_of(orders: Sequence[Order]) -> dict[int, float]:
    """What giving each order away costs, by order id. One left out costs its tonnage."""
    return reckon(orders).costs
