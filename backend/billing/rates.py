"""Keeping the rate cards, the holidays and the terms."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import Field
from sqlalchemy import select

from backend.billing.booked_terms import fix_open_terms
from backend.billing.changes import announce
from backend.billing.forms import Sum
from backend.billing.numbering import check_numbering
from backend.billing.settings import BillingSettings
from backend.company import calendar
from backend.database import transaction
from backend.errors import Invalid, NotFound
from backend.forms import Amount, Date, Form, Id, Name, TonMetres
from backend.models.accounts import User
from backend.models.base import db
from backend.models.rates import ALWAYS, Holiday, RateCard
from backend.models.sales import Customer
from scheduler_engine import Message

Price = Annotated[Sum, Field(ge=0)]
Hours = Annotated[Amount, Field(le=720)]
Percent = Annotated[Amount, Field(le=1000)]
# A program that does not know of these must not wipe them.
_KEPT_IF_LEFT_OUT = {"starts_on", "half_day_rate", "day_rate", "waiting_rate"}


class RateCardForm(Form):
    customer_id: Id | None = None
    ton_metres: TonMetres
    hourly_rate: Price
    minimum_hours: Hours = 0
    overtime_rate: Price | None = None
    overtime_after_hours: Hours = 8
    night_percent: Percent = 0
    holiday_percent: Percent = 0
    cancellation_fee: Price = Decimal(0)
    cancellation_hours: Hours = 24
    tax_percent: Annotated[Amount, Field(le=100)] = 0
    starts_on: Date | None = None
    """The first day of the jobs that it prices."""
    half_day_rate: Price | None = None
    day_rate: Price | None = None
    waiting_rate: Price | None = None


class HolidayForm(Form):
    day: Date
    name: Name


def rate_card(card_id: int) -> RateCard:
    if (card := db.session.get(RateCard, card_id)) is None:
        raise NotFound(Message("There is no such rate card."))
    return card


def customer_numbered(customer_id: int) -> Customer:
    if (customer := db.session.get(Customer, customer_id)) is None:
        raise Invalid.of({"customer_id": Message("There is no such customer.")})
    return customer


@transaction()
def save_rate_card(form: RateCardForm, by: User | None, card_id: int | None = None) -> RateCard:
    """Adds a card, or changes the one given. Orders that are booked keep their terms."""
    card = RateCard() if card_id is None else rate_card(card_id)
    if form.customer_id:
        customer_numbered(form.customer_id)
    kept = _KEPT_IF_LEFT_OUT - form.model_fields_set
    columns = dict(form) | {name: getattr(card, name) for name in kept}
    columns["starts_on"] = columns["starts_on"] or ALWAYS
    key = {name: columns[name] for name in ("customer_id", "ton_metres", "starts_on")}
    if db.session.scalar(select(RateCard.id).filter_by(**key)) not in (None, card_id):
        raise Invalid.of({"ton_metres": Message("This class already has a rate card.")})
    half, whole = columns["half_day_rate"], columns["day_rate"]
    if half is not None and whole is not None and whole < half:
        raise Invalid.of({"day_rate": Message("Must not be less than the half-day rate.")})
    # A new firm types its standard cards in any order, and the first may be the largest.
    if card_id is not None or form.customer_id:
        fix_open_terms()
    for name, value in columns.items():
        setattr(card, name, value)
    db.session.add(card)
    announce(Message("Rate card for {size} t·m saved.", size=form.ton_metres), by)
    return card


@transaction()
def remove_rate_card(card_id: int, by: User | None) -> None:
    card = rate_card(card_id)
    fix_open_terms()
    announce(Message("Rate card for {size} t·m removed.", size=card.ton_metres), by)
    db.session.delete(card)


@transaction()
def save_holiday(form: HolidayForm, by: User | None) -> Holiday:
    fix_open_terms()
    announce(Message("{day} is now a holiday.", day=calendar.day_text(form.day, True)), by)
    return db.session.merge(Holiday(day=form.day, name=form.name))


@transaction()
def remove_holiday(day: date, by: User | None) -> None:
    if holiday := db.session.get(Holiday, day):
        fix_open_terms()
        db.session.delete(holiday)
        announce(Message("{day} is no longer a holiday.", day=calendar.day_text(day, True)), by)


@transaction()
def change_terms(terms: BillingSettings, by: User | None) -> BillingSettings:
    fix_open_terms()
    before = BillingSettings.load()
    changed = BillingSettings.change(**terms.model_dump(exclude_unset=True))
    check_numbering(before, changed)
    announce(Message("Billing terms changed."), by)
    return changed
