"""Finding offers, as those who may see them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from sqlalchemy import ColumnElement, func, select

from backend import clock
from backend.company import calendar
from backend.dispatching.holdings import HELD
from backend.errors import NotFound
from backend.models.accounts import Role, User
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.offers import LIVE, Offer, OfferState
from backend.models.sales import Order, Status
from scheduler_engine import Message

OUT = frozenset({Status.OFFERED, Status.UNFILLED})
# A ticket signed with no signal may be sent days later.
_LINK_AFTER_JOB = timedelta(days=7)
_LINK_AFTER_CLOSING = timedelta(days=1)


def offers(*conditions: ColumnElement[bool]) -> list[Offer]:
    return list(db.session.scalars(select(Offer).where(*conditions).order_by(Offer.id)))


def offers_of(order: Order) -> list[Offer]:
    return offers(Offer.order_id == order.id)


def offers_by_order(orders: Iterable[Order]) -> dict[int, list[Offer]]:
    grouped = defaultdict(list)
    for offer in offers(Offer.order_id.in_([order.id for order in orders])):
        grouped[offer.order_id].append(offer)
    return grouped


def live_offer(order: Order) -> Offer | None:
    return next((offer for offer in offers_of(order) if offer.state in LIVE), None)


def excess_on(day: date) -> list[Order]:
    """The day's orders that are looking for a subcontractor, or have one."""
    hired = select(Assignment.id).where(
        HELD, Assignment.order_id == Order.id, Assignment.subcontractor_id.is_not(None)
    )
    query = select(Order).where(Order.day == day, Order.status.in_(OUT) | hired.exists())
    return list(db.session.scalars(query.order_by(Order.start, Order.ref)))


def unsettled_days() -> dict[date, int]:
    """From today on, how many orders of each day still need a subcontractor."""
    query = select(Order.day, func.count()).where(
        Order.status.in_(OUT), Order.day >= calendar.today(), Order.end > clock.now()
    )
    return dict(db.session.execute(query.group_by(Order.day).order_by(Order.day)).all())


def open_offers_for(user: User) -> list[Offer]:
    mine = Offer.subcontractor_id == user.subcontractor_id
    return offers(mine, Offer.state == OfferState.OPEN, Offer.expires_at > clock.now())


def accepted_offers_for(user: User) -> list[Offer]:
    """Those whose jobs are still to do, earliest first."""
    to_do = select(Assignment.id).where(
        HELD,
        Assignment.subcontractor_id == user.subcontractor_id,
        Assignment.end > clock.now() - _LINK_AFTER_JOB,
        Assignment.step.is_distinct_from(Status.DONE),
    )
    return sorted(offers(Offer.assignment_id.in_(to_do)), key=lambda offer: offer.order.start)


def offer_for(user: User, offer_id: int) -> Offer:
    """To a subcontractor, another's offer or one never sent looks like one that does not exist."""
    offer = db.session.get(Offer, offer_id)
    if offer is None or (
        user.role == Role.SUBCONTRACTOR
        and (offer.subcontractor_id != user.subcontractor_id or offer.sent_at is None)
    ):
        raise NotFound(Message("There is no such offer."))
    return offer


def linked_offer(token: str) -> Offer:
    offer = db.session.scalar(select(Offer).filter_by(token=token)) if token.isprintable() else None
    if offer is None or not link_works(offer):
        raise NotFound(Message("This link is wrong or has ended. Ask us for a new one."))
    return offer


def link_works(offer: Offer) -> bool:
    ends = _link_ends(offer)
    return ends is not None and clock.now() < ends


def _link_ends(offer: Offer) -> datetime | None:
    if job := offer.job:
        return (job.released_at or job.end) + _LINK_AFTER_JOB
    return offer.expires_at and (offer.closed_at or offer.expires_at) + _LINK_AFTER_CLOSING
