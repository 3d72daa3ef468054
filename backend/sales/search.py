"""Finding orders by ref, customer, plate or phone, as fast with years of orders as with weeks.

A customer's own order number is found as a ref is.

The newest orders are read through, which answers a common word at once and finds any part of a
ref or a phone number. Only if they do not fill the page are older ones looked up, by the start of
an indexed key.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, Select, and_, or_, select
from sqlalchemy.orm import InstrumentedAttribute

from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Lorry
from backend.models.former_names import FormerName
from backend.models.sales import Customer, Order
from backend.models.search_keys import phone_key, text_key
from backend.spelling import match_key, unaccented

READ_THROUGH = 2000
_PHONE = re.compile(r"\+?[\d\s().-]+")
_FEWEST_PHONE_DIGITS = 4
_MOST_OWNERS = 2000
_FEW_OWNERS = 12
_Column = InstrumentedAttribute[Any]


@dataclass(frozen=True)
class _Sought:
    """What was typed, as each column would hold it."""

    parts: dict[_Column, str]
    owners: dict[_Column, list[int]]

    @classmethod
    def of(cls, typed: str) -> "_Sought":
        parts: dict[_Column, str] = {}
        owners: dict[_Column, list[int]] = {Order.customer_id: customers_matching(typed)}
        if digits := _phone_digits(typed):
            parts[Order.site_phone_key] = digits
        if text := text_key(typed):
            keys = (Order.ref_key, Order.customer_ref_key, Assignment.hired_plate_key)
            parts |= dict.fromkeys(keys, text)
            plates = db.session.execute(select(Lorry.id, Lorry.plate))
            lorries = [number for number, plate in plates if text in (text_key(plate) or "")]
            owners[Assignment.lorry_id] = lorries
        return cls(parts, owners)

    def anywhere(self) -> ColumnElement[bool]:
        # Adding 0 keeps the database off a column's index, here so that it reads in order of id.
        return or_(
            *(key.contains(part) for key, part in self.parts.items()),
            *((owner + 0).in_(ids) for owner, ids in self.owners.items()),
        )

    def lookups(self) -> Iterator[tuple[ColumnElement[int], Select[int]]]:
        """Queries that an index answers, each with the order id to sort it by."""
        for key, part in self.parts.items():
            # Not BETWEEN, where PostgreSQL cannot parse a bound that names its collation.
            yield _lookup(key, and_(key >= part, key < part + "\U0010ffff"), in_order=False)
        for owner, ids in self.owners.items():
            if len(ids) > _FEW_OWNERS:
                yield _lookup(owner, owner.in_(ids), in_order=False)
            else:
                yield from (_lookup(owner, owner == number, in_order=True) for number in ids)


def _lookup(
    column: _Column, match: ColumnElement[bool], in_order: bool
) -> tuple[ColumnElement[int], Select[int]]:
    """An index holds one owner's orders by id, so a page of them is read and no more."""
    if column.class_ is Order:
        number, found = Order.id, select(Order.id).where(match)
    else:
        number, found = Assignment.order_id, select(Assignment.order_id).where(HELD, match)
    # Otherwise the database might spare itself a sort by walking every id.
    return number.expression if in_order else number + 0, found


def _phone_digits(typed: str) -> str | None:
    digits = phone_key(typed) if _PHONE.fullmatch(unicodedata.normalize("NFKC", typed)) else None
    return digits if len(digits or "") >= _FEWEST_PHONE_DIGITS else None


def customers_matching(typed: str) -> list[int]:
    """By any part of the name, a former name or the phone number."""
    # The stored keys keep their accents, and the two databases share no way to ignore them.
    keys = select(Customer.id, Customer.key).union_all(
        select(FormerName.customer_id, FormerName.key)
    )
    part = unaccented(match_key(typed))
    named = (n for n, key in db.session.execute(keys).all() if part in unaccented(key))
    found = set(islice(named, _MOST_OWNERS))
    if digits := _phone_digits(typed):
        phones = select(Customer.id, Customer.phone).where(Customer.phone.is_not(None))
        found |= {n for n, text in db.session.execute(phones) if digits in (phone_key(text) or "")}
    return sorted(found)


def search_orders(
    typed: str, count: int, before: int | None = None, customer_id: int | None = None
) -> list[Order]:
    """Up to `count` orders with an id below `before`, newest first."""
    sought = _Sought.of(typed)
    newest = select(Order.id).order_by(Order.id.desc())
    if before:
        newest = newest.where(Order.id < before)
    if customer_id:
        newest = newest.where(Order.customer_id == customer_id)
    last_old = db.session.scalar(newest.offset(READ_THROUGH).limit(1)) or 0
    # PostgreSQL does not carry the range across the join, and would read every assignment.
    held = [Assignment.order_id == Order.id, HELD, Assignment.order_id > last_old]
    if before:
        held.append(Assignment.order_id < before)
    recent = newest.outerjoin(Assignment, and_(*held)).where(Order.id > last_old, sought.anywhere())
    ids = set(db.session.scalars(recent.limit(count)))
    if last_old and len(ids) < count:
        for number, lookup in sought.lookups():
            if customer_id:
                own = select(Order.id).filter_by(customer_id=customer_id).correlate(None)
                lookup = lookup.where((number + 0).in_(own))
            lookup = lookup.where(number <= last_old).order_by(number.desc())
            ids.update(db.session.scalars(lookup.limit(count)))
    page = sorted(ids, reverse=True)[:count]
    return list(db.session.scalars(select(Order).where(Order.id.in_(page)).order_by(-Order.id)))


def exact_order(typed: str, customer_id: int | None = None) -> Order | None:
    """The newest order with just this ref, or else this customer's number, in any spelling."""
    newest = select(Order).order_by(Order.id.desc()).limit(1)
    if customer_id:
        newest = newest.where(Order.customer_id + 0 == customer_id)
    text = text_key(typed) or ""
    by_ref = db.session.scalar(newest.filter_by(ref_key=text))
    return by_ref or db.session.scalar(newest.filter_by(customer_ref_key=text))
