"""Giving an order the tariff that it keeps."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import ColumnElement, select, update

from backend.billing.prices import PriceList, may_change_currency
from backend.billing.tariffs import Tariff
from backend.company.money import currency_now
from backend.company.setting_edits import Move
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.invoices import Invoice
from backend.models.offers import Offer
from backend.models.quotes import Quotation
from backend.models.rates import BookedTerms
from backend.models.sales import Order
from scheduler_engine.problem import moment_of

_IDS_A_QUERY = 500


class TermsBook:
    """For any number of orders in one transaction."""

    def __init__(self) -> None:
        self.prices = PriceList()
        self._saved: dict[int, tuple[Tariff, int]] = {}

    def for_new(self, customer_id: int | None, order: Mapping[str, Any]) -> int | None:
        """The `terms_id` of an order with these columns."""
        moment = moment_of(*(order.get(name) for name in ("ton_metres", "lift_t", "radius_m")))
        agreed = order.get("agreed_price") is not None
        return self.id_of(self.prices.offered(customer_id, moment, order["day"], agreed))

    def id_of(self, tariff: Tariff | None) -> int | None:
        if tariff is None:
            return None
        if id(tariff) not in self._saved:
            self._saved[id(tariff)] = tariff, _stored(tariff).id
        return self._saved[id(tariff)][1]


def take_todays_terms(orders: Iterable[Order], any_currency: bool = False) -> None:
    """One in a currency that the company has left needs `any_currency`, and to be free to go."""
    book = TermsBook()
    for order in orders:
        # What was cancelled for free stays free.
        if order.cancelled_at and not book.prices.fee(order, order.cancelled_at):
            continue
        if order.old_currency is None or (any_currency and may_change_currency(order)):
            agreed = order.agreed_price is not None
            tariff = book.prices.offered(order.customer_id, order.moment, order.day, agreed)
            # With no card to go to, it keeps the price that it has.
            if tariff:
                order.terms_id, order.old_currency = book.id_of(tariff), None


def fix_open_terms(*which: ColumnElement[bool]) -> None:
    """Orders that no card covered when booked, but one does now, keep that from here on."""
    book, on_terms = TermsBook(), defaultdict(list)
    needs = (Order.ton_metres, Order.lift_t, Order.radius_m, Order.agreed_price, Order.day)
    unfixed = select(Order.id, Order.customer_id, *needs).filter_by(
        terms_id=None, old_currency=None
    )
    for row in db.session.execute(unfixed.where(*which)).mappings().all():
        if terms_id := book.for_new(row["customer_id"], dict(row)):
            on_terms[terms_id].append(row["id"])
    for terms_id, ids in on_terms.items():
        for first in range(0, len(ids), _IDS_A_QUERY):
            some = Order.id.in_(ids[first : first + _IDS_A_QUERY])
            db.session.execute(update(Order).where(some).values(terms_id=terms_id))


def follow_currency(move: Move) -> None:
    """Until the first invoice, a new currency only puts the set-up right."""
    if move.old_currency is None or not db.session.scalar(select(Invoice.id).limit(1)):
        return
    fix_open_terms()
    priced = Order.terms_id.is_not(None) | Order.agreed_price.is_not(None)
    hired = Assignment.hired_price.is_not(None)
    for kind, which in ((Order, [priced]), (Assignment, [hired]), (Offer, []), (Quotation, [])):
        ours = update(kind).filter_by(old_currency=None).where(*which)
        db.session.execute(ours.values(old_currency=move.old_currency))
        back = update(kind).filter_by(old_currency=currency_now())
        db.session.execute(back.values(old_currency=None))


def _stored(tariff: Tariff) -> BookedTerms:
    data = tariff.model_dump(mode="json")
    digest = hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()
    if (terms := db.session.scalar(select(BookedTerms).filter_by(digest=digest))) is None:
        db.session.add(terms := BookedTerms(digest=digest, tariff=data))
        db.session.flush()
    return terms
