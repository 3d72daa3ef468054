"""Moving work that is booked, and not yet invoiced, to today's rates."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Annotated

from pydantic import Field
from sqlalchemy import ColumnElement, exists, or_, select

from backend.billing.booked_terms import take_todays_terms
from backend.billing.charges import NOTHING
from backend.billing.prices import Booking, PriceList, Quote, may_change_currency
from backend.billing.tariffs import Tariff
from backend.billing.unbilled import BillableJob, unbilled_among
from backend.company import audit, calendar
from backend.company.hints import STAFF_ROOM, Topic, hint, room
from backend.company.money import currency_now, decimals_of, money_text
from backend.database import transaction
from backend.dispatching.customer_news import mail_customer
from backend.dispatching.final import INVOICED
from backend.errors import Conflict
from backend.forms import Form, Id
from backend.language import as_lines
from backend.models.accounts import User
from backend.models.base import db
from backend.models.invoices import Correction
from backend.models.sales import CLOSED, Customer, Order, Status
from backend.notifications.outbox import Notice, push_to_users
from backend.sales.retries import digest_of
from scheduler_engine import Message

MOST_ORDERS = 1000
_MOST_TOLD = 20


class RepricingForm(Form):
    order_ids: Annotated[list[Id], Field(min_length=1, max_length=MOST_ORDERS)]
    seen: Annotated[str, Field(max_length=64)] | None = None
    """The preview's `rates`. If a card or a holiday has changed since, nothing is repriced."""


@dataclass(frozen=True)
class Repricing:
    order_id: int
    ref: str
    day: date
    customer_id: int
    customer: str
    closed: bool
    adjusted: bool
    before: Decimal | None
    after: Decimal
    """Both are before tax: as To bill has it, or else as booked."""
    currency_before: str
    tax_percent_before: float
    tax_percent_after: float


class _TodaysPrices(PriceList):
    def tariff_of(self, order: Booking) -> Tariff | None:
        return self.offered(
            order.customer_id, order.moment, order.day, order.agreed_price is not None
        )

    def currency_of(self, order: Booking) -> None:
        return None


def rates_digest() -> str:
    return digest_of(repr(PriceList().stamp))[:16]


def repricings(*which: ColumnElement[bool], limit: int | None = MOST_ORDERS + 1) -> list[Repricing]:
    """By day: the orders whose tariff is not what a new booking would get."""
    booked, todays = PriceList(), _TodaysPrices()
    orders = [order for order in _not_invoiced(*which) if _is_outdated(order, booked, todays)]
    closed = [order.id for order in orders if order.status in CLOSED]
    waiting = _to_bill(closed, booked)
    orders = [o for o in orders if o.status not in CLOSED or o.id in waiting][:limit]
    repriced = _to_bill([order.id for order in orders if order.id in waiting], todays)
    return [
        _row(order, waiting[order.id], repriced.get(order.id))
        if order.id in waiting
        else _row(order, booked.of_order(order), todays.of_order(order))
        for order in orders
    ]


@transaction()
def reprice(form: RepricingForm, by: User | None) -> list[Repricing]:
    """One that is already on today's rates, or is invoiced, is passed over."""
    if form.seen not in (None, rates_digest()):
        raise Conflict(Message("The rates have changed. Look again."), code="stale")
    rows = repricings(Order.id.in_(form.order_ids))
    if too_low := next((row for row in rows if row.after < 0), None):
        text = Message("The discount on {ref} would be more than its price.", ref=too_low.ref)
        raise Conflict(text)
    orders = db.session.scalars(select(Order).where(Order.id.in_(r.order_id for r in rows))).all()
    take_todays_terms(orders, any_currency=True)
    by_id, to_tell = {order.id: order for order in orders}, defaultdict(list)
    for row in rows:
        audit.record(account_of(row), by, by_id[row.order_id])
        if not row.closed and _costs_otherwise(row):
            to_tell[by_id[row.order_id].customer].append(row)
    for customer, own in to_tell.items():
        _tell(customer, own)
    if rows:
        audit.record(Message("Orders moved to today's rates: {count}.", count=len(rows)), by)
    hint(STAFF_ROOM, Topic.BILLS)
    for to_room in {STAFF_ROOM, *(room("customer", row.customer_id) for row in rows)}:
        hint(to_room, Topic.ORDERS)
    return rows


def _not_invoiced(*which: ColumnElement[bool]) -> list[Order]:
    waived = exists().where(Correction.order_id == Order.id, Correction.waived)
    fixed = or_(Order.terms_id.is_not(None), Order.old_currency.is_not(None))
    may_cost = (Order.status != Status.CANCELLED) | ~Order.called_off
    found = select(Order).where(fixed, may_cost, ~INVOICED, ~waived, *which)
    return list(db.session.scalars(found.order_by(Order.day, Order.id)))


def _is_outdated(order: Order, booked: PriceList, todays: PriceList) -> bool:
    was, now = booked.tariff_of(order), todays.tariff_of(order)
    if now is None or was is now:
        return False
    if order.old_currency:
        return may_change_currency(order)
    if was is None or was.decimals not in (None, decimals_of()):
        return True
    days = {order.day + timedelta(days=n) for n in range((order.end - order.start).days + 1)}
    days.add(calendar.day_of(order.end))
    return was.rules != now.rules or days & {*was.holidays} != days & {*now.holidays}


def _to_bill(ids: list[int], prices: PriceList) -> dict[int, BillableJob]:
    return {job.order_id: job for job in unbilled_among(ids, prices)}


def _row(
    order: Order, before: BillableJob | Quote | None, after: BillableJob | Quote | None
) -> Repricing:
    return Repricing(
        order_id=order.id,
        ref=order.ref,
        day=order.day,
        customer_id=order.customer_id,
        customer=order.customer.name,
        closed=order.status in CLOSED,
        adjusted=isinstance(before, BillableJob) and before.corrected,
        before=before.net if before and before.ton_metres else None,
        after=after.net if after else NOTHING,
        currency_before=order.old_currency or currency_now(),
        tax_percent_before=before.tax_percent if before else 0,
        tax_percent_after=after.tax_percent if after else 0,
    )


def _costs_otherwise(row: Repricing) -> bool:
    before = (row.before, row.currency_before, row.tax_percent_before)
    return before != (row.after, currency_now(), row.tax_percent_after)


def account_of(row: Repricing) -> Message:
    return Message(
        "Moved to today's rates: {before} became {after}, before tax.",
        before="–" if row.before is None else money_text(row.before, row.currency_before),
        after=money_text(row.after),
    )


def _tell(customer: Customer, rows: list[Repricing]) -> None:
    lines = [Message("{ref}: {request}", ref=r.ref, request=account_of(r)) for r in rows]
    if len(lines) > _MOST_TOLD:
        lines[_MOST_TOLD:] = [Message("And {n} more.", n=len(lines) - _MOST_TOLD)]
    title = Message("The price of your booking has changed")
    push_to_users(User.customer_id == customer.id, Notice(title, lines[0], "/orders", "repriced"))
    mail_customer(customer, Notice(title, as_lines(lines), "", "repriced"))
