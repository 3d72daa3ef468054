"""What the plan counts as the cost of giving an order away. A day is reckoned in one unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select

from backend.billing.prices import booked_prices
from backend.models.base import db
from backend.models.sales import Order, Status
from backend.subcontracting.ranking import active_pool, candidates
from backend.subcontracting.settings import OfferSettings
from scheduler_engine import Message


@dataclass(frozen=True)
class Reckoning:
    costs: dict[int, float]
    """By order id. In money it has every order; in tonnage, those with a cost of their own."""
    caveat: Message | None = None


def reckon(orders: Sequence[Order]) -> Reckoning:
    own = {o.id: o.subcontract_cost for o in orders if o.subcontract_cost is not None}
    basis = OfferSettings.load().cost_basis
    if basis == "tonnage" or not orders:
        return Reckoning(own)
    if basis == "revenue":
        priced = {number: float(price) for number, price in booked_prices(orders).items()}
    else:
        pool = active_pool()
        priced = {o.id: float(ranked[0].price) for o in orders if (ranked := candidates(o, pool))}
    priced |= own
    if not priced:
        return Reckoning(
            {}, Message("No order of this day has a price, so the plan counts tonnage.")
        )
    unpriced = [order for order in orders if order.id not in priced]
    if not unpriced:
        return Reckoning(priced)
    # An order with no price is beyond every class on the list, so it counts as no less than any.
    dearest = max(priced.values())
    rate = sum(priced.values()) / sum(float(o.moment) for o in orders if o.id in priced)
    guessed = {o.id: round(max(dearest, rate * float(o.moment)), 2) for o in unpriced}
    caveat = Message(
        "The plan estimates a price from the day's other orders for: {refs}.",
        refs=", ".join(order.ref for order in unpriced),
    )
    return Reckoning(priced | guessed, caveat)


def caveat_for(day: date) -> Message | None:
    live = select(Order).where(Order.day == day, Order.status != Status.CANCELLED)
    return reckon(db.session.scalars(live.order_by(Order.ref)).all()).caveat
