"""What merging two customers would do."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from sqlalchemy import func, select

from backend.billing.booked_terms import take_todays_terms
from backend.billing.prices import booked_prices
from backend.billing.unbilled import unbilled_among
from backend.company.money import currency_now, spelt
from backend.models.accounts import User
from backend.models.base import db
from backend.models.invoices import Invoice
from backend.models.payments import Payment
from backend.models.quotes import Quotation
from backend.models.sales import CLOSED, Customer, Order
from backend.models.sites import Site
from backend.rehearsal import rehearsal
from backend.sales.merging import (
    DETAILS,
    dropped_cards,
    dropped_details,
    not_invoiced,
    pair_numbered,
)
from backend.sales.site_merging import namesakes
from scheduler_engine import Message

_COUNTED = {
    "orders": Order.customer_id,
    "sites": Site.customer_id,
    "users": User.customer_id,
    "quotes": Quotation.customer_id,
    "invoices": Invoice.customer_id,
    "payments": Payment.customer_id,
}


@dataclass(frozen=True)
class NewPrice:
    ref: str
    day: date
    before: Decimal | None
    after: Decimal | None
    """Both are before tax, and None where no card covers the job or there is no fee."""
    currency: str


@dataclass(frozen=True)
class MergePreview:
    moving: dict[str, int]
    notes: list[Message]
    """What would not simply move."""
    prices: list[NewPrice]


class _OnlyTrying(Exception):
    """Leaves the rehearsal before it reviews holds, which no price needs."""


def preview_merge(twin: Customer, kept: Customer) -> MergePreview:
    moving = {
        name: db.session.scalar(select(func.count()).where(owner == twin.id)) or 0
        for name, owner in _COUNTED.items()
    }
    return MergePreview(moving, _notes(twin, kept), _new_prices(twin.id, kept.id))


def _notes(twin: Customer, kept: Customer) -> list[Message]:
    notes = []
    if sizes := dict.fromkeys(f"{card.ton_metres:g}" for card in dropped_cards(twin)):
        about = {"name": twin.name, "sizes": ", ".join(sizes)}
        notes.append(Message("The rate cards of {name} are dropped: {sizes} t·m.", **about))
    notes += (
        Message(
            "{field}: {kept} stays, and {twin} is dropped.",
            field=DETAILS[name],
            kept=str(getattr(kept, name)),
            twin=str(value),
        )
        for name, value in dropped_details(twin, kept).items()
    )
    for site, _, new_name in namesakes(twin, kept):
        notes.append(
            Message(
                "The two sites called {site} are in different zones or let in different lorries, "
                "so one becomes {name}.",
                site=site.name,
                name=new_name,
            )
            if new_name
            else Message(
                "The two sites called {site} become one, with the stricter limits and all notes.",
                site=site.name,
            )
        )
    if barred := sorted({*twin.barred_drivers} ^ {*kept.barred_drivers}):
        names = ", ".join(barred)
        notes.append(Message("Barred from the coming jobs of both: {names}.", names=names))
    return notes


def _new_prices(twin_id: int, kept_id: int) -> list[NewPrice]:
    """By rehearsing it, so that the preview cannot disagree with the merge."""
    changed: list[NewPrice] = []
    with suppress(_OnlyTrying), rehearsal():
        twin, kept = pair_numbered(twin_id, kept_id)
        waiting = select(Order).where(not_invoiced(twin)).order_by(Order.start, Order.id)
        orders = list(db.session.scalars(waiting))
        before = _prices(orders)
        for order in orders:
            order.customer_id = kept.id
        take_todays_terms(orders)
        db.session.flush()
        after = _prices(orders)
        for order in orders:
            if before.get(order.id) != after.get(order.id):
                currency = order.old_currency or currency_now()
                old, new = (
                    spelt(prices[order.id], currency) if order.id in prices else None
                    for prices in (before, after)
                )
                changed.append(NewPrice(order.ref, order.day, old, new, currency))
        raise _OnlyTrying
    return changed


def _prices(orders: list[Order]) -> dict[int, Decimal]:
    """As booked, or as it stands in To bill once it is finished or cancelled."""
    prices = booked_prices([order for order in orders if order.status not in CLOSED])
    jobs = unbilled_among([order.id for order in orders if order.status in CLOSED])
    return prices | {job.order_id: job.net for job in jobs if job.ton_metres is not None}
