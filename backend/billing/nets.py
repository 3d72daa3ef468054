"""What unbilled jobs come to, and nothing else of them: quick enough for a year's report.

A job with a plain ticket is priced from its two taps. Any other goes the long way, by `unbilled`.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Select,
    case,
    cast,
    exists,
    extract,
    func,
    or_,
    select,
)

from backend.billing.charges import cents
from backend.billing.claims import may_be_cut_short
from backend.billing.hours import plain_span
from backend.billing.metering import Meter
from backend.billing.prices import PriceList
from backend.billing.tickets import NOT_PLAIN, RELIEVED, signed_otherwise
from backend.billing.unbilled import PERHAPS_LATE, unbilled_among
from backend.database import on_sqlite
from backend.dispatching.final import INVOICED
from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.invoices import Basis, Correction
from backend.models.sales import CLOSED, Order, Status
from scheduler_engine.problem import moment_of


def unbilled_nets(
    conditions: Sequence[ColumnElement[bool]], key: Sequence[Any]
) -> Iterator[tuple[tuple[Any, ...], Decimal, bool, bool]]:
    """For each job: its `key` columns, its net, whether it has a price, and whether it was done."""
    prices = PriceList()

    @cache
    def meter_of(terms_id: int | None, currency: str | None, *booking: Any) -> Meter | None:
        """None where no card covers it."""
        customer_id, day, *need = booking
        if (booked := prices.booked(terms_id)) and not booked.covers(moment(*need)):
            return None
        if booked is None and currency is None:
            booked = prices.offered(customer_id, moment(*need), day, agreed=False)
        return prices.meter(booked, currency) if booked else None

    moment = cache(moment_of)
    waiting = _waiting(conditions)
    changed = signed_otherwise(waiting)
    others = {}
    for row in db.session.connection().execute(_with_columns(waiting, key)).all():
        number, odd, agreed, start, end, arrived, done = row[:7]
        meter = None if odd or number in changed else meter_of(*row[7:14])
        if meter and (span := plain_span(start, end, arrived, done, meter.early_seconds)):
            net = meter.net(*span) if agreed is None else cents(agreed, meter.decimals)
            yield row[14:], net, True, True
        else:
            others[number] = row[14:]
    for job in unbilled_among(list(others), prices):
        done = job.basis != Basis.CANCELLED
        yield others[job.order_id], job.net, job.ton_metres is not None, done


def _waiting(conditions: Sequence[ColumnElement[bool]]) -> Select[int]:
    return (
        select(Order.id)
        .outerjoin(Assignment, (Assignment.order_id == Order.id) & HELD)
        .where(*conditions, Order.status.in_(CLOSED))
        .where(case((or_(Order.status == Status.DONE, PERHAPS_LATE), True), else_=False))
        .where(~INVOICED)
    )


def _with_columns(waiting: Select[int], key: Sequence[Any]) -> Select[*tuple[Any, ...]]:
    odd = or_(
        Order.status != Status.DONE,
        Order.stop_mark.is_not(None),
        exists().where(Correction.order_id == Order.id),
        RELIEVED,
        NOT_PLAIN,
        may_be_cut_short(),
    )
    times = (Order.start, Order.end, Assignment.on_site_at, Assignment.done_at)
    # Only an order with no terms of its own needs its customer and its day to find a card.
    unfixed = [case((Order.terms_id.is_(None), c)) for c in (Order.customer_id, Order.day)]
    # In a CASE, since SQLite would work out every part of a bare condition.
    return (
        waiting.add_columns(
            case((odd, True), else_=False), Order.agreed_price, *map(_seconds, times)
        )
        .add_columns(Order.terms_id, Order.old_currency, *unfixed)
        .add_columns(Order.ton_metres, Order.lift_t, Order.radius_m)
        .add_columns(*(column.label(None) for column in key))
    )


def _seconds(moment: Any) -> ColumnElement[Any]:
    """Whole ones since 1970, which are far cheaper to read than a time."""
    if on_sqlite():
        # SQLite would round the fraction.
        return extract("epoch", func.substr(moment, 1, 19))
    return cast(func.floor(extract("epoch", moment)), BigInteger)
