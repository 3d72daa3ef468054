"""What a change to an order means for its tariff, and for the fee for cancelling it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import select

from backend import clock
from backend.billing.booked_terms import TermsBook
from backend.billing.prices import PriceList
from backend.company import audit
from backend.company.hints import hint_order
from backend.company.money import money_text
from backend.database import transaction
from backend.dispatching.final import refuse_if_invoiced
from backend.dispatching.tandems import partners_of
from backend.models.accounts import User
from backend.models.base import db
from backend.models.sales import CLOSED, ChangeRequest, Order, Status
from scheduler_engine import Message
from scheduler_engine.problem import moment_of

_NEEDS = ("ton_metres", "lift_t", "radius_m")
_BEARS_ON_TERMS = {*_NEEDS, "customer", "start", "day", "agreed_price"}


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
    currency = book.prices.stays_in(order, tariff, agreed)
    if _is_excused(order) or "customer" in changed:
        notice_at = None
    elif notice_at:
        # The office may grant a request by making the change itself.
        asked = select(ChangeRequest.asked_at).filter_by(order_id=order.id, state="open")
        notice_at = min([notice_at, *db.session.scalars(asked)])
    fee = notice_at and book.prices.fee(order, notice_at)
    yield
    if order.terms_id and tariff is not was:
        order.terms_id = book.id_of(tariff)
    order.old_currency = currency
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


def is_unserved(order: Order) -> bool:
    """The firm has no lorry for it, so its customer may cancel or move it for free."""
    lacking = {Status.UNFILLED}
    if order.start <= clock.now():
        lacking |= {Status.DECLINED, Status.OFFERED}
    return any(each.status in lacking for each in (order, *partners_of(order)))


def _is_excused(order: Order) -> bool:
    held = order.hold_kind is not None or order.stop_mark is not None
    return held or is_unserved(order) or order.status in CLOSED
