"""What planners are told of late orders that did not get a lorry."""

from collections.abc import Collection

from sqlalchemy import select

from backend import clock
from backend.company import calendar
from backend.company.money import money_text
from backend.database import transaction
from backend.dispatching.notices import trip_text
from backend.models.base import db
from backend.models.offers import Offer, OfferState
from backend.models.sales import Order, Status
from backend.notifications.outbox import Notice
from backend.notifications.planners import listing, tell_planners
from backend.subcontracting.lookup import offers
from scheduler_engine import Message


@transaction()
def tell_of_late_orders(order_ids: Collection[int], author: str | None) -> None:
    """One that is on hold, unfilled or waiting for approval has had a notice of its own."""
    # A sheet can bring more ids than a query may name.
    among = (min(order_ids), max(order_ids))
    unplaced = select(Order).filter_by(status=Status.RECEIVED, hold_kind=None)
    unplaced = unplaced.where(Order.id.between(*among), Order.end > clock.now())
    found = db.session.scalars(unplaced.order_by(Order.start, Order.id))
    if waiting := [order for order in found if order.id in order_ids]:
        tell_planners(_of_waiting(waiting), but=author)
    out = offers(Offer.order_id.between(*among), Offer.state == OfferState.OPEN)
    if sent := [offer for offer in out if offer.order_id in order_ids]:
        tell_planners(_of_offered(sent), but=author)


def _of_waiting(orders: list[Order]) -> Notice:
    first = orders[0]
    names = {"ref": first.ref, "customer": first.customer.name}
    if len(orders) > 1:
        title = Message("{count} late orders need a lorry", count=len(orders))
    elif first.day <= calendar.today():
        title = Message("{ref} for {customer} needs a lorry today", **names)
    else:
        title = Message("The late order {ref} for {customer} has no lorry", **names)
    return Notice(title, _trips(orders), f"/board?date={first.day}", f"unplaced-{first.id}")


def _of_offered(sent: list[Offer]) -> Notice:
    first = sent[0]
    if len(sent) > 1:
        title = Message("{count} late orders are offered to subcontractors", count=len(sent))
    else:
        title = Message(
            "The late order {ref} is offered to {name} at {price}",
            ref=first.order.ref,
            name=first.subcontractor.name,
            price=money_text(first.price),
        )
    body = _trips([offer.order for offer in sent])
    path = f"/subcontracting?date={first.order.day}"
    return Notice(title, body, path, f"unplaced-{first.order_id}")


def _trips(orders: list[Order]) -> Message:
    if len(orders) == 1:
        return trip_text(orders[0], orders[0].start)
    return listing(orders, _named_trip)


def _named_trip(order: Order) -> Message:
    return Message("{ref}: {trip}", ref=order.ref, trip=trip_text(order, order.start))
