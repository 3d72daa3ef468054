"""The offers' timers. Each is a row, read again under the writer's lock, so it fires once."""

from collections.abc import Callable
from datetime import timedelta

from sqlalchemy import select

from backend import clock
from backend.database import transaction
from backend.models.base import db
from backend.models.notifications import OutboxMessage
from backend.models.offers import Offer, OfferState
from backend.notifications.bundles import topics_in_bundles
from backend.subcontracting.cascade import pass_on
from backend.subcontracting.lookup import offers
from backend.subcontracting.notices import report_unreachable, topic_of

# Long enough for the courier's first few tries.
_DELIVERY_TIME = timedelta(minutes=2)


def run_due() -> None:
    _for_each(_run_out, lambda offer: pass_on(offer, OfferState.TIMED_OUT, None))
    _for_each(_never_approved, lambda offer: pass_on(offer, OfferState.TAKEN_BACK, None))
    _for_each(_undelivered, report_unreachable)


def _for_each(due: Callable[[], list[Offer]], act: Callable[[Offer], None]) -> None:
    if due():
        with transaction():
            for offer in due():
                act(offer)


def _run_out() -> list[Offer]:
    return offers(Offer.state == OfferState.OPEN, Offer.expires_at <= clock.now())


def _never_approved() -> list[Offer]:
    return [o for o in offers(Offer.state == OfferState.HELD) if o.order.end <= clock.now()]


def _undelivered() -> list[Offer]:
    unseen = offers(
        Offer.state == OfferState.OPEN,
        Offer.sent_at <= clock.now() - _DELIVERY_TIME,
        Offer.seen_at.is_(None),
        ~Offer.unreachable,
    )
    sent = select(OutboxMessage.topic).where(
        OutboxMessage.topic.in_([topic_of(offer) for offer in unseen]),
        OutboxMessage.sent_at.is_not(None),
    )
    delivered = set(db.session.scalars(sent))
    if of_hires := [offer.created_at for offer in unseen if offer.order.hire_id]:
        delivered |= topics_in_bundles(since=min(of_hires))
    return [offer for offer in unseen if topic_of(offer) not in delivered]
