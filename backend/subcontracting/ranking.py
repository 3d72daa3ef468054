"""Whom to ask, in which order, and at what price."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from backend.fleet.requirements import ORDER_REQUIREMENTS, stated
from backend.fleet.site_limits import required
from backend.models.base import db
from backend.models.offers import LIVE, Offer, OfferState
from backend.models.sales import Order
from backend.models.subcontracting import Subcontractor

# Stored digests list these by place, so never change them. Later terms count by name, where set.
_FIRST_TERMS = (
    *("start", "end", "pickup", "dropoff", "ton_metres", "lift_t", "radius_m", "payload_t"),
    *("length_m", "width_m", "min_gvw_t", "max_gvw_t", "crane_type", "mounting", "features"),
)
_ASKED = LIVE | {
    OfferState.DECLINED,
    OfferState.TIMED_OUT,
    OfferState.SKIPPED,
    OfferState.HANDED_BACK,
}


@dataclass(frozen=True)
class Candidate:
    subcontractor: Subcontractor
    ton_metres: float
    price: Decimal


def active_pool() -> list[Subcontractor]:
    query = select(Subcontractor).filter_by(active=True).options(selectinload(Subcontractor.prices))
    return list(db.session.scalars(query))


def candidates(order: Order, pool: Iterable[Subcontractor]) -> list[Candidate]:
    """Each subcontractor's smallest class that is enough, cheapest first."""
    found, moment = [], order.moment
    for subcontractor in pool:
        enough = [p for p in subcontractor.prices if Decimal(str(p.ton_metres)) >= moment]
        if enough:
            smallest = min(enough, key=lambda listed: listed.ton_metres)
            found.append(Candidate(subcontractor, smallest.ton_metres, smallest.price))
    return sorted(found, key=lambda c: (c.price, c.ton_metres, c.subcontractor.key))


def still_to_ask(
    order: Order, earlier: Sequence[Offer], pool: Iterable[Subcontractor]
) -> list[Candidate]:
    """One that had accepted before the order changed has a lorry set aside, and comes first.

    So does one whose offer a stop cut short.
    """
    terms = terms_of(order)
    asked = {o.subcontractor_id for o in earlier if o.terms == terms and o.state in _ASKED}
    last = earlier[-1] if earlier else None
    first = last and (is_outdated_accept(last) or last.state == OfferState.STOPPED)
    holder = last.subcontractor if last and first else None
    waiting = [c for c in candidates(order, pool) if c.subcontractor.id not in asked]
    return sorted(waiting, key=lambda c: c.subcontractor is not holder)


def is_outdated_accept(offer: Offer) -> bool:
    return offer.state == OfferState.ACCEPTED and offer.terms != terms_of(offer.order)


def terms_of(order: Order) -> str:
    limit = required(order, ["max_gvw_t"])
    values = [_as_stored(limit.get(name, getattr(order, name))) for name in _FIRST_TERMS]
    offered = {name for name, requirement in ORDER_REQUIREMENTS.items() if requirement.offered}
    later = stated(order, sorted(offered.difference(_FIRST_TERMS)))
    values += [[name, _as_stored(value)] for name, value in later.items() if value != []]
    if order.waypoints:
        values.append(["waypoints", [stop["zone"] for stop in order.waypoints]])
    if order.tandem:
        values.append(["tandem", True])
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:16]


def _as_stored(value: object) -> object:
    """So that an order gives the same digest before it is saved as after."""
    if isinstance(value, datetime):
        return value.timestamp()
    return float(value) if isinstance(value, int | Decimal) else value
