"""Finished and late-cancelled jobs that no invoice holds, each priced on its own terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import islice
from types import SimpleNamespace
from typing import Any

from sqlalchemy import ColumnElement, Select, and_, extract, func, or_, select

from backend.billing.charges import NOTHING, Charge, cents
from backend.billing.claims import Claim, charged_from, claims_before, claims_during
from backend.billing.doubts import CHANGED_AFTER_SIGNING, Doubt
from backend.billing.hours import Hours, hours_of, looks_odd, overlapping, starts_late
from backend.billing.prices import MINUTE, PriceList, Quote
from backend.billing.settings import BillingSettings
from backend.billing.tickets import (
    RELIEVED,
    SIGNED,
    STOPPED_ON_SITE,
    WORKED_ANYWAY,
    Extra,
    Reading,
    read_tickets,
    wrong_clock,
)
from backend.company.money import currency_now, decimals_of
from backend.company.zones import travel_minutes
from backend.dispatching.final import INVOICED
from backend.dispatching.final import STANDS as STANDS
from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.invoices import Basis, Correction
from backend.models.rates import BookedTerms, RateCard
from backend.models.sales import Customer, Order, Status
from scheduler_engine import Message
from scheduler_engine.problem import moment_of

_BATCH = 2000
_MUCH = timedelta(hours=1)
_PLAIN = Reading()
_EXTRA_NAMES = {"toll": Message("Toll"), "parking": Message("Parking")}

_NOTICE_HOURS = (extract("epoch", Order.start) - extract("epoch", Order.cancelled_at)) / 3600.0
_BOOKED_NOTICE = BookedTerms.tariff["card", "cancellation_hours"].as_float()
PERHAPS_LATE = and_(
    Order.status == Status.CANCELLED,
    Order.stop_mark.is_(None),
    ~Order.called_off,
    or_(
        Order.kept_fee.is_not(None),
        select(func.max(RateCard.cancellation_hours)).scalar_subquery() >= _NOTICE_HOURS,
        select(func.max(_BOOKED_NOTICE)).scalar_subquery() >= _NOTICE_HOURS,
    ),
)
"""Its own tariff decides."""


@dataclass(frozen=True, slots=True)
class BillableJob:
    order_id: int
    ref: str
    day: date
    customer_id: int
    customer: str
    nature: str | None
    pickup: str
    dropoff: str
    moment: Decimal
    booked_start: datetime
    booked_end: datetime
    on_site_at: datetime | None
    done_at: datetime | None
    start: datetime
    """With `end`, the time that is charged for."""
    end: datetime
    basis: Basis
    extras: list[Extra]
    corrected: bool
    waived: bool
    ton_metres: float | None
    """The class that is charged for. None with no agreed price and no card large enough."""
    charges: list[Charge]
    net: Decimal
    tax_percent: float
    lift_only: bool = False
    worked_anyway: bool = False
    """It is cancelled, but a lorry reported that it got there."""
    doubts: list[Doubt] = field(default_factory=list)
    """Until the office has answered them, its times and extras are only proposed."""
    ticket: Reading = field(default_factory=Reading)
    ticket_start: datetime | None = None
    ticket_net: Decimal | None = None
    """With doubts: what the ticket would bill as it stands."""
    agreed_price: Decimal | None = None
    customer_ref: str | None = None
    hire_id: int | None = None
    currency: str = ""
    waiting_minutes: int = 0
    is_signed: bool = False
    overlaps: bool = False
    """With another job of its lorry or driver, even if the office has answered that."""

    @property
    def differs_from_booking(self) -> bool:
        longer = (self.end - self.start) - (self.booked_end - self.booked_start)
        return max(abs(longer), abs(self.start - self.booked_start)) > _MUCH

    @property
    def needs_checking(self) -> bool:
        if self.basis == Basis.CANCELLED:
            # Only the office knows whether the customer or the firm called it off.
            return not self.corrected or self.worked_anyway
        sound = self.basis in (Basis.TICKET, Basis.CORRECTED) and not self.doubts
        return self.ton_metres is None or not sound


def unbilled_jobs(
    *conditions: ColumnElement[bool],
    limit: int | None = None,
    waived: bool = False,
    prices: PriceList | None = None,
) -> list[BillableJob]:
    """By order id. With `waived`, the jobs that the office chose not to charge for."""
    chosen = func.coalesce(Correction.waived, False) == waived
    jobs = _priced(_candidates().where(chosen, *conditions), limit, prices or PriceList())
    return list(islice(jobs, limit))


def unbilled_among(ids: Sequence[int], prices: PriceList | None = None) -> Iterator[BillableJob]:
    """Of any number of orders, which one query could not name."""
    prices = prices or PriceList()
    for first in range(0, len(ids), _BATCH):
        yield from unbilled_jobs(Order.id.in_(ids[first : first + _BATCH]), prices=prices)


def unbilled_job(order_id: int) -> BillableJob | None:
    return next(_priced(_candidates().where(Order.id == order_id), 1, PriceList()), None)


def _candidates() -> Select[*tuple[Any, ...]]:
    return (
        select(Order.id, Order.ref, Order.day, Order.customer_id, Customer.name, Order.nature)
        .add_columns(Order.pickup, Order.dropoff, Order.start, Order.end, Order.status)
        .add_columns(Order.ton_metres, Order.lift_t, Order.radius_m, Order.cancelled_at)
        .add_columns(Order.lift_only, Order.agreed_price, Order.customer_ref, Order.hire_id)
        .add_columns(Order.terms_id, Order.old_currency, Order.kept_fee)
        .add_columns(Assignment.relief_from, SIGNED.label("is_signed"))
        .add_columns(Assignment.id.label("assignment_id"), Correction)
        .add_columns(Assignment.on_site_at, Assignment.done_at, RELIEVED.label("relieved"))
        .add_columns(wrong_clock(Status.ON_SITE, Status.DONE).label("wrong_clock"))
        .add_columns(STOPPED_ON_SITE.label("stopped_on_site"), WORKED_ANYWAY.label("worked"))
        .select_from(Order)
        .join(Customer)
        .outerjoin(Assignment, (Assignment.order_id == Order.id) & HELD)
        .outerjoin(Correction)
        .where(or_(Order.status == Status.DONE, PERHAPS_LATE))
        .where(~INVOICED)
    )


def _priced(
    candidates: Select[*tuple[Any, ...]], limit: int | None, prices: PriceList
) -> Iterator[BillableJob]:
    early = timedelta(minutes=BillingSettings.load().early_minutes)
    travel = cache(travel_minutes)
    # The ids come first, so that tickets are read only for as many jobs as are wanted.
    ids = sorted(db.session.scalars(candidates.with_only_columns(Order.id)))
    size = min(limit or _BATCH, _BATCH)
    for first in range(0, len(ids), size):
        batch = candidates.where(Order.id.in_(ids[first : first + size]))
        found = db.session.execute(batch)
        # A row's own attributes are slow to read, and each is read many times.
        names = list(found.keys())
        rows = [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in found]
        rows.sort(key=lambda row: row.id)
        done = {row.assignment_id: row for row in rows if row.assignment_id}
        claims = claims_during(done, early)
        odd = [number for number, row in done.items() if looks_odd(row) or number in claims]
        tickets = read_tickets(done, odd)
        before = claims_before({n: done[n] for n in odd if starts_late(done[n])}, early)
        for row in rows:
            number = row.assignment_id
            free_at = max(
                (
                    other.end + timedelta(minutes=travel()[other.dropoff][row.pickup])
                    for other in before.get(number, ())
                ),
                default=None,
            )
            ticket, others = tickets.get(number, _PLAIN), claims.get(number, ())
            if job := _job(row, ticket, others, free_at, prices, early):
                yield job


def _job(
    row: Any,
    ticket: Reading,
    others: Sequence[Claim],
    free_at: datetime | None,
    prices: PriceList,
    early: timedelta,
) -> BillableJob | None:
    moment = row.moment = moment_of(row.ton_metres, row.lift_t, row.radius_m)
    tariff, currency = prices.tariff_of(row), prices.currency_of(row)
    decimals = prices.meter(tariff, currency).decimals if tariff else decimals_of(currency)
    early, waiting = tariff.early if tariff else early, 0

    def price(start: datetime, end: datetime, waiting: int = 0) -> Quote | None:
        return prices.on(tariff, moment, row.agreed_price, start, end, waiting, currency)

    def cost(start: datetime, end: datetime) -> Decimal:
        """To compare hours by. At an agreed price, only a longer ticket matters."""
        if row.agreed_price is not None:
            return Decimal(max(end - start, row.end - row.start) // MINUTE)
        return found.net if (found := price(start, end)) else NOTHING

    correction: Correction | None = row.Correction
    extras, unsigned = ticket.extras, False
    if correction and correction.extras is not None:
        extras = [Extra(e["kind"], e["note"], Decimal(e["amount"])) for e in correction.extras]
    elif ticket.signed_extras is not None:
        extras, unsigned = ticket.signed_extras, True
    if row.status == Status.CANCELLED:
        if not (fee := prices.fee(row, row.cancelled_at)):
            return None
        hours = Hours(Basis.CANCELLED, row.start, row.end)
        size = tariff.card.ton_metres if tariff else float(moment)
        name = (
            Message("Cancelled after a change at short notice")
            if fee == row.kept_fee
            else Message("Late cancellation, {size} t·m crane-lorry", size=size)
        )
        tax = tariff.card.tax_percent if tariff else 0
        quote: Quote | None = Quote(size, [Charge(name, fee)], tax)
    else:
        hours = hours_of(row, ticket, others, free_at, early, cost)
        if correction and correction.waiting_minutes:
            waiting = min(correction.waiting_minutes, (hours.end - hours.start) // MINUTE)
        quote = price(hours.start, hours.end, waiting)
    added = (Charge(_extra_text(extra), cents(extra.amount, decimals)) for extra in extras)
    charges = [*quote.charges, *added] if quote else []
    if unsigned or (
        hours.basis != Basis.CORRECTED and (ticket.signed_arrival or ticket.signed_done)
    ):
        hours.doubts.insert(0, CHANGED_AFTER_SIGNING)
    ticket_start = row.on_site_at and charged_from(row.on_site_at, row.start, early)
    ticket_net = None
    in_doubt = hours.doubts and ticket_start and ticket_start < row.done_at
    if in_doubt and (as_tapped := price(ticket_start, row.done_at)):
        ticket_net = as_tapped.net + sum(cents(extra.amount, decimals) for extra in ticket.extras)
    return BillableJob(
        order_id=row.id,
        ref=row.ref,
        day=row.day,
        customer_id=row.customer_id,
        customer=row.name,
        nature=row.nature,
        pickup=row.pickup,
        dropoff=row.dropoff,
        lift_only=row.lift_only,
        worked_anyway=bool(row.worked),
        moment=moment,
        booked_start=row.start,
        booked_end=row.end,
        on_site_at=row.on_site_at,
        done_at=row.done_at,
        start=hours.start,
        end=hours.end,
        basis=hours.basis,
        doubts=hours.doubts,
        ticket=ticket,
        ticket_start=ticket_start,
        ticket_net=ticket_net,
        extras=extras,
        corrected=correction is not None,
        waived=bool(correction and correction.waived),
        ton_metres=quote.ton_metres if quote else None,
        charges=charges,
        net=sum((charge.amount for charge in charges), NOTHING),
        tax_percent=quote.tax_percent if quote else 0,
        agreed_price=row.agreed_price,
        customer_ref=row.customer_ref,
        hire_id=row.hire_id,
        currency=currency or currency_now(),
        waiting_minutes=waiting,
        is_signed=bool(row.is_signed),
        overlaps=any(doubt.order_id for doubt in hours.doubts)
        or bool(overlapping(row, hours.start, hours.end, others)),
    )


def _extra_text(extra: Extra) -> Message:
    name = _EXTRA_NAMES.get(extra.kind)
    if name and extra.note:
        return Message("{name}: {note}", name=name, note=extra.note)
    return name or (Message("{note}", note=extra.note) if extra.note else Message("Extra"))
