"""An order goes to one subcontractor at a time, until one takes it or none is left.

These are steps of a use case, and run inside its transaction.
"""

from backend import clock
from backend.company import audit
from backend.company.alert_kinds import AlertKind
from backend.company.alerts import clear_alert
from backend.company.money import money_text
from backend.dispatching.status import set_status
from backend.errors import Conflict
from backend.fleet.time_off import stop_during
from backend.models.accounts import User
from backend.models.base import db
from backend.models.offers import Offer, OfferState
from backend.models.sales import Order, Status
from backend.models.subcontracting import Subcontractor
from backend.subcontracting import notices
from backend.subcontracting.lookup import offers_of
from backend.subcontracting.ranking import (
    Candidate,
    active_pool,
    candidates,
    still_to_ask,
    terms_of,
)
from backend.subcontracting.settings import OfferSettings
from backend.subcontracting.timer import deadline
from scheduler_engine import Message

_ANSWERS = (OfferState.ACCEPTED, OfferState.DECLINED)


def ask_next(order: Order, by: User | None) -> None:
    """Once the start has passed, only the planner knows whether the customer still waits."""
    if stop_during(order.start, order.end):
        if order.status != Status.UNFILLED:
            set_status(order, Status.OFFERED)
        return
    earlier, pool = offers_of(order), active_pool()
    waiting = still_to_ask(order, earlier, pool)
    if waiting and order.start > clock.now():
        make_offer(order, waiting[0], by, hold=OfferSettings.load().needs_approval)
    elif order.status != Status.UNFILLED:
        why = why_unfilled(order, earlier, pool)
        audit.record(Message("Unfilled. {why}", why=why), by, order)
        set_status(order, Status.UNFILLED)
        if order.end > clock.now():
            notices.report_unfilled(order, why)


def refuse_if_stopped(order: Order) -> None:
    if stop := stop_during(order.start, order.end):
        text = Message("{ref} is on hold. {reason}", ref=order.ref, reason=stop.text)
        raise Conflict(text, code="stopped")


def why_unfilled(order: Order, earlier: list[Offer], pool: list[Subcontractor]) -> Message:
    if not candidates(order, pool):
        return Message("No subcontractor has a crane of {size} t·m or more.", size=order.moment)
    if not still_to_ask(order, earlier, pool):
        return Message("Every subcontractor with a large enough crane has been asked.")
    if order.start <= clock.now():
        return Message("Its start has passed. Agree a new time, or choose a subcontractor.")
    return Message("Nobody is being asked. Offer it again when you are ready.")


def make_offer(order: Order, candidate: Candidate, by: User | None, hold: bool = False) -> Offer:
    offer = Offer(
        order=order,
        subcontractor=candidate.subcontractor,
        ton_metres=candidate.ton_metres,
        price=candidate.price,
        terms=terms_of(order),
        state=OfferState.HELD,
    )
    db.session.add(offer)
    db.session.flush()
    set_status(order, Status.OFFERED)
    clear_alert(AlertKind.OFFER_UNFILLED, order.id)
    if hold:
        notices.report_held(offer)
        notices.hint_offer(offer)
    else:
        send(offer, by)
    return offer


def send(offer: Offer, by: User | None) -> None:
    offer.state, offer.sent_at = OfferState.OPEN, clock.now()
    offer.expires_at = deadline(offer.sent_at, offer.order.start)
    name, price = offer.subcontractor.name, money_text(offer.price)
    audit.record(Message("Offered to {name} at {price}.", name=name, price=price), by, offer.order)
    clear_alert(AlertKind.OFFER_HELD, offer.id)
    notices.tell_offered(offer, offer.expires_at)
    notices.hint_offer(offer)


def close(offer: Offer, state: OfferState, by: User | None) -> None:
    unanswered = offer.state == OfferState.OPEN and state not in _ANSWERS
    offer.state, offer.closed_at = state, clock.now()
    audit.record(_history_line(offer), by, offer.order)
    notices.stop_inviting(offer)
    if unanswered:
        notices.tell_ended(offer)
    notices.hint_offer(offer)


def pass_on(offer: Offer, state: OfferState, by: User | None) -> None:
    close(offer, state, by)
    ask_next(offer.order, by)


def _history_line(offer: Offer) -> Message:
    name = offer.subcontractor.name
    lines = {
        OfferState.ACCEPTED: Message("{name} accepted the offer.", name=name),
        OfferState.DECLINED: Message("{name} declined the offer.", name=name),
        OfferState.TIMED_OUT: Message("{name} did not answer in time.", name=name),
        OfferState.SKIPPED: Message("Skipped {name}.", name=name),
        OfferState.HANDED_BACK: Message("{name} handed the job back.", name=name),
        OfferState.STOPPED: Message("Withdrew the offer to {name}: work is stopped.", name=name),
    }
    return lines.get(offer.state, Message("Withdrew the offer to {name}.", name=name))
