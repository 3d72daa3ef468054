"""Finished and late-cancelled jobs that no invoice holds, priced by today's rate cards."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any

from sqlalchemy import ColumnElement, Select, exists, extract, func, or_, select

from backend.billing.charges import NOTHING, Charge, cents
from backend.billing.prices import PriceList, cancellation_fee
from backend.billing.settings import BillingSettings
from backend.billing.tickets import RELIEVED, WORKED_ANYWAY, Extra, extras_of, wrong_clock
from backend.dispatching.final import STANDS as STANDS
from backend.dispatching.holdings import HELD
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.invoices import Basis, Correction, InvoicedJob
from backend.models.rates import RateCard
from backend.models.sales import Customer, Order, Status
from scheduler_engine import Message
from scheduler_engine.problem import moment_of

_BATCH = 2000
# Both taps were made together, or the last was forgotten until the evening.
_SHORTEST_WORK = timedelta(minutes=15)
_LONGEST_OVERRUN = timedelta(hours=6)
_EXTRA_NAMES = {"toll": Message("Toll"), "parking": Message("Parking")}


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
    """The class that is charged for. None when no rate card is large enough."""
    charges: list[Charge]
    net: Decimal
    tax_percent: float
    lift_only: bool = False
    worked_anyway: bool = False
    """It is cancelled, but a lorry reported that it got there."""

    @property
    def needs_checking(self) -> bool:
        if self.basis == Basis.CANCELLED:
            # Only the office knows whether the customer or the firm called it off.
            return not self.corrected or self.worked_anyway
        return self.ton_metres is None or self.basis not in (Basis.TICKET, Basis.CORRECTED)


def unbilled_jobs(
    *conditions: ColumnElement[bool], limit: int | None = None, waived: bool = False
) -> list[BillableJob]:
    """By order id. With `waived`, the jobs that the office chose not to charge for."""
    chosen = func.coalesce(Correction.waived, False) == waived
    return list(islice(_priced(_candidates().where(chosen, *conditions), limit), limit))


def unbilled_job(order_id: int) -> BillableJob | None:
    return next(_priced(_candidates().where(Order.id == order_id), 1), None)


def _candidates() -> Select[*tuple[Any, ...]]:
    notice = extract("epoch", Order.start) - extract("epoch", Order.cancelled_at)
    longest = select(func.max(RateCard.cancellation_hours)).where(RateCard.cancellation_fee > 0)
    perhaps_late = notice <= longest.scalar_subquery() * 3600
    excused = Order.stop_mark.is_not(None) | Order.called_off
    chargeable = (Order.status == Status.CANCELLED) & perhaps_late & ~excused
    stopped_on_site = Order.stop_mark.is_not(None) & (
        Assignment.on_site_at < Assignment.hold_ended_at
    )
    return (
        select(Order.id, Order.ref, Order.day, Order.customer_id, Customer.name, Order.nature)
        .add_columns(Order.pickup, Order.dropoff, Order.start, Order.end, Order.status)
        .add_columns(Order.ton_metres, Order.lift_t, Order.radius_m, Order.cancelled_at)
        .add_columns(Order.lift_only)
        .add_columns(Assignment.id.label("assignment_id"), Correction)
        .add_columns(Assignment.on_site_at, Assignment.done_at, RELIEVED.label("relieved"))
        .add_columns(wrong_clock(Status.ON_SITE, Status.DONE).label("wrong_clock"))
        .add_columns(stopped_on_site.label("stopped_on_site"), WORKED_ANYWAY.label("worked"))
        .select_from(Order)
        .join(Customer)
        .outerjoin(Assignment, (Assignment.order_id == Order.id) & HELD)
        .outerjoin(Correction)
        .where(or_(Order.status == Status.DONE, chargeable))
        .where(~exists().where(InvoicedJob.order_id == Order.id, STANDS))
    )


def _priced(candidates: Select[*tuple[Any, ...]], limit: int | None) -> Iterator[BillableJob]:
    prices, early = PriceList(), timedelta(minutes=BillingSettings.load().early_minutes)
    # The ids come first, so that tickets are read only for as many jobs as are wanted.
    ids = sorted(db.session.scalars(candidates.with_only_columns(Order.id)))
    size = min(limit or _BATCH, _BATCH)
    for first in range(0, len(ids), size):
        batch = candidates.where(Order.id.in_(ids[first : first + size]))
        rows = sorted(db.session.execute(batch), key=lambda row: row.id)
        extras = extras_of([row.assignment_id for row in rows if row.assignment_id])
        for row in rows:
            if job := _job(row, extras.get(row.assignment_id, []), prices, early):
                yield job


def _job(row: Any, extras: list[Extra], prices: PriceList, early: timedelta) -> BillableJob | None:
    moment = moment_of(row.ton_metres, row.lift_t, row.radius_m)
    card = prices.card(row.customer_id, moment)
    correction: Correction | None = row.Correction
    if correction and correction.extras is not None:
        extras = [Extra(e["kind"], e["note"], Decimal(e["amount"])) for e in correction.extras]
    if row.status == Status.CANCELLED:
        if card is None or not cancellation_fee(card, row.start - row.cancelled_at):
            return None
        basis, start, end = Basis.CANCELLED, row.start, row.end
        fee = Message("Late cancellation, {size} t·m crane-lorry", size=card.ton_metres)
        charges = [Charge(fee, card.cancellation_fee)]
    else:
        basis, start, end = _times(row, correction, early)
        charges = prices.charges(card, start, end) if card else []
    if card:
        charges += [Charge(_extra_text(extra), cents(extra.amount)) for extra in extras]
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
        start=start,
        end=end,
        basis=basis,
        extras=extras,
        corrected=correction is not None,
        waived=bool(correction and correction.waived),
        ton_metres=card.ton_metres if card else None,
        charges=charges,
        net=sum((charge.amount for charge in charges), NOTHING),
        tax_percent=card.tax_percent if card else 0,
    )


def _times(
    row: Any, correction: Correction | None, early: timedelta
) -> tuple[Basis, datetime, datetime]:
    if correction and correction.start and correction.end:
        return Basis.CORRECTED, correction.start, correction.end
    if row.relieved:
        return Basis.RELIEVED, row.start, row.end
    start, end = row.on_site_at, row.done_at
    if start is None or end is None:
        return Basis.NO_TICKET, row.start, row.end
    if row.start - early <= start < row.start:
        start = row.start
    shortest = min(_SHORTEST_WORK, (row.end - row.start) / 2)
    if not row.wrong_clock and start + shortest <= end <= row.end + _LONGEST_OVERRUN:
        basis = Basis.TICKET
    else:
        basis, start, end = Basis.DOUBTFUL, row.start, row.end
    if row.stopped_on_site:
        # The hours spent waiting out a stop are not the customer's to pay for.
        return Basis.STOPPED, start, min(end, start + (row.end - row.start))
    return basis, start, end


def _extra_text(extra: Extra) -> Message:
    name = _EXTRA_NAMES.get(extra.kind)
    if name and extra.note:
        return Message("{name}: {note}", name=name, note=extra.note)
    return name or (Message("{note}", note=extra.note) if extra.note else Message("Extra"))
