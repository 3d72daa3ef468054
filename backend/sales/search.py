"""Finding orders by ref, customer, plate or phone, as fast with years of orders as with weeks.

The newest orders are read through, which answers a common word at once and finds any part of a
ref or a phone number. Only if they do not fill the page are older ones looked up, by the start of
an indexed key.
"""

import re
import unicodedata
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Select, func, select
from sqlalchemy.orm import InstrumentedAttribute

from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Lorry
from backend.models.sales import Customer, Order
from backend.models.search_keys import phone_key, text_key
from backend.spelling import match_key

READ_THROUGH = 2000
_PHONE = re.compile(r"\+?[\d\s().-]+")
_FEWEST_PHONE_DIGITS = 4
_MOST_OWNERS = 2000


@dataclass(frozen=True)
class _Words:
    text: str | None
    digits: str | None

    @classmethod
    def of(cls, typed: str) -> "_Words":
        is_phone = _PHONE.fullmatch(unicodedata.normalize("NFKC", typed))
        digits = phone_key(typed) if is_phone else None
        return cls(text_key(typed), digits if len(digits or "") >= _FEWEST_PHONE_DIGITS else None)


def customers_matching(typed: str) -> list[int]:
    """By any part of the name or the phone number."""
    named = Customer.key.contains(match_key(typed), autoescape=True)
    found = set(db.session.scalars(select(Customer.id).where(named).limit(_MOST_OWNERS)))
    if digits := _Words.of(typed).digits:
        phones = select(Customer.id, Customer.phone).where(Customer.phone.is_not(None))
        found |= {n for n, text in db.session.execute(phones) if digits in (phone_key(text) or "")}
    return sorted(found)


def search_orders(
    typed: str, count: int, before: int | None = None, customer_id: int | None = None
) -> list[Order]:
    """Up to `count` orders with an id below `before`, newest first."""
    words = _Words.of(typed)
    customers = customers_matching(typed)
    top = before or (db.session.scalar(select(func.max(Order.id))) or 0) + 1
    floor = top - READ_THROUGH
    ids: set[int] = set()
    for anywhere, low, high in ((True, floor, top), (False, 0, floor)):
        if len(ids) < count and high > 0:
            for column, lookup in _lookups(words, customers, anywhere):
                if customer_id:
                    own = select(Order.id).filter_by(customer_id=customer_id).correlate(None)
                    lookup = lookup.where((column + 0).in_(own))
                # Adding 0 keeps the database off the primary key, which it would walk to its end.
                number = column if anywhere else column + 0
                newest = lookup.where(number >= low, number < high).order_by(number.desc())
                ids.update(db.session.scalars(newest.limit(count)))
    page = sorted(ids, reverse=True)[:count]
    return list(db.session.scalars(select(Order).where(Order.id.in_(page)).order_by(-Order.id)))


def exact_order(typed: str, customer_id: int | None = None) -> Order | None:
    """The newest order with just this ref, in any spelling."""
    wanted = select(Order).filter_by(ref_key=text_key(typed) or "").order_by(Order.id.desc())
    if customer_id:
        wanted = wanted.where(Order.customer_id + 0 == customer_id)
    return db.session.scalar(wanted.limit(1))


def _lookups(
    words: _Words, customers: list[int], anywhere: bool
) -> list[tuple[InstrumentedAttribute[int], Select[int]]]:
    """Each query for order ids, with the column that it selects."""

    def has(key: InstrumentedAttribute[str | None], part: str) -> ColumnElement[bool]:
        return key.contains(part) if anywhere else key.between(part, part + "\U0010ffff")

    on_orders: list[ColumnElement[bool]] = [Order.customer_id.in_(customers)] if customers else []
    on_jobs = []
    if words.digits:
        on_orders.append(has(Order.site_phone_key, words.digits))
    if words.text:
        on_orders.append(has(Order.ref_key, words.text))
        on_jobs.append(has(Assignment.hired_plate_key, words.text))
        plates = db.session.execute(select(Lorry.id, Lorry.plate))
        if lorries := [n for n, plate in plates if words.text in (text_key(plate) or "")]:
            on_jobs.append(Assignment.lorry_id.in_(lorries))
    return [
        *((Order.id, select(Order.id).where(match)) for match in on_orders),
        *((Assignment.order_id, select(Assignment.order_id).where(HELD, m)) for m in on_jobs),
    ]
