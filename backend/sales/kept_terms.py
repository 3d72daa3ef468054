"""What a change to an order means for its tariff, and for the fee for cancelling it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from backend.billing.booked_terms import TermsBook
from backend.billing.prices import PriceList
from backend.company import audit
from backend.company.hints import hint_order
from backend.company.money import money_text
from backend.database import transaction
from backend.dispatching.final import refuse_if_invoiced
from backend.models.accounts import User
from backend.models.base import db
from backend.models.sales import CLOSED, Order, Status
from scheduler_engine import Message
from scheduler_engine.problem import moment_of

_NEEDS = ("ton_metres", "lift_t", "radius_m")
_BEARS_ON_TERMS = {*_NEEDS, "customer", "start", "day", "agreed_price"}
_WE_CANNOT_GO = (Status.UNFILLED, Status.DECLINED)


@contextmanager
def keeping_terms(
    order: Order, changed: Mapping[str, Any], notice_at: datetime | None, by: User | None
) -> Iterator[None]:
    """Around the change itself. `notice_at` is None for one that the firm wanted."""
    if _BEARS_ON_TERMS.isdisjoint(changed):
        yield
        return
    # A new customer has no id until then.
    db.session.flush()
    book = TermsBook()
    new = {name: changed.get(name, getattr(order, name)) for name in _BEARS_ON_TERMS}
    moment, agreed = moment_of(*(new[name] for name in _NEEDS)), new["agreed_price"] is not None
    was = book.prices.booked(order.terms_id)
    tariff = book.prices.after_change(order, new["customer"].id, moment, new["day"], agreed)
    if _is_excused(order) or "customer" in changed:
        notice_at = None
    fee = notice_at and book.prices.fee(order, notice_at)
    yield
    if order.terms_id and tariff is not was:
        order.terms_id = book.id_of(tariff)
        if not agreed and not (was and tariff and tariff.card is was.card):
            order.old_currency = None
    if "customer" in changed:
        order.kept_fee = None
    elif notice_at and fee and book.prices.fee(order, notice_at) < fee:
        order.kept_fee = fee
        text = Message(
            "It was changed at short notice, so cancelling it still costs {fee}.",
            fee=money_text(fee, order.old_currency),
        )
        audit.record(text, by, order)


@transaction()
def lift_kept_fee(order: Order, by: User | None) -> None:
    if order.kept_fee is not None:
        refuse_if_invoiced(order)
        order.kept_fee = None
        audit.record(Message("The fee for the change at short notice was lifted."), by, order)
        hint_order(order)


def free_until(order: Order, prices: PriceList) -> datetime | None:
    """When cancelling begins to cost a fee. None if it never does."""
    tariff = prices.tariff_of(order)
    if not (tariff and tariff.covers(order.moment) and tariff.card.cancellation_fee):
        return None
    return order.start - timedelta(hours=tariff.card.cancellation_hours)


def _is_excused(order: Order) -> bool:
    unserved = order.status in _WE_CANNOT_GO or order.hold_kind is not None
    return unserved or order.stop_mark is not None or order.status in CLOSED
