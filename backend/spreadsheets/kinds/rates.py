"""Rate cards: one row for each class, customer and first day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from backend.billing.rates import RateCardForm, save_rate_card
from backend.company import calendar
from backend.company.hints import Topic
from backend.company.money import spelt
from backend.models.base import db
from backend.models.rates import ALWAYS, RateCard
from backend.models.sales import Customer
from backend.spelling import word_key
from backend.spreadsheets.findings import Question
from backend.spreadsheets.kind import Kind
from backend.spreadsheets.kinds import common
from backend.spreadsheets.kinds.rate_columns import LAYOUT, PERCENTS, PRICES, TERMS
from backend.spreadsheets.kinds.rate_figures import (
    name_class_prices,
    percent_cell,
    read_figures,
    refuse_other_prices,
)
from backend.spreadsheets.kinds.years import need_year
from backend.spreadsheets.run import Fields, Register, Run, fields_of, given
from backend.spreadsheets.sheet import SKIP, Row, places
from scheduler_engine import Message

_EVERYONE = frozenset(
    map(word_key, ("standard", "standard rates", "all", "all customers", "default", "general",
                   "標準", "標準收費", "所有客戶", "全部", "一般", "一般客戶", "街客"))
)  # fmt: skip
_BLANKS: Fields = {
    name: field.default
    for name, field in RateCardForm.model_fields.items()
    if name in TERMS and not field.is_required()
}
_OVERTIME = "figures.overtime_rate"
# By customer and class, the earliest first.
_Cards = dict[tuple[int | None, float], list[RateCard]]


class _Entry(NamedTuple):
    row: Row
    form: RateCardForm
    card: RateCard | None
    """The one that it changes."""


def _save(run: Run) -> None:
    customers = Register(Customer, "name")
    cards: _Cards = defaultdict(list)
    for card in db.session.scalars(select(RateCard).order_by(RateCard.starts_on)):
        cards[card.customer_id, card.ton_metres].append(card)
    refuse_other_prices(run.sheet)
    name_class_prices(run.sheet)
    for row in run.sheet.rows:
        run.sheet.need(row, "ton_metres")
        need_year(run.sheet, row, "starts_on")
        read_figures(run.sheet, row)
    _settle_overtime(run)
    for row in run.sheet.rows:
        if not row.wrong:
            row.values["card"] = _card_key(row, customers, cards)
    run.refuse_repeats("ton_metres", lambda values: values.get("card"))
    entries = []
    for row in run.rows():
        if not row.wrong:
            with run.blaming(row):
                entries += _entries(run, row, cards, customers)
    for row, form, known in sorted(entries, key=_turn):
        with run.blaming(row):
            save_rate_card(form, run.by, known.id if known else None)
    common.note_new_customers(run, customers.added)


def _settle_overtime(run: Run) -> None:
    """An overtime rate of 1.5 is a multiple, and one of 100 beside 500 may be an extra."""
    rows = [row for row in run.sheet.rows if _has_cheap_overtime(row.values)]
    on_record = select(RateCard.hourly_rate, RateCard.overtime_rate)
    known = set(map(tuple, db.session.execute(on_record))) if rows else set()
    rows = [r for r in rows if (r.values["hourly_rate"], r.values["overtime_rate"]) not in known]
    if rows and not run.sheet.exported:
        message = Message(
            "Rows whose overtime rate is less than their hourly rate: {rows}. "
            "It must be the whole price of an hour, not a multiple or an extra.",
            rows=places(rows),
        )
        choices = {"keep": Message("The figures are right"), **SKIP}
        if run.sheet.findings.ask(Question(_OVERTIME, message, choices)) == "skip":
            run.sheet.leave_out(rows)


def _has_cheap_overtime(values: Fields) -> bool:
    overtime, hourly = values.get("overtime_rate"), values.get("hourly_rate")
    return overtime is not None and hourly is not None and overtime < hourly


def _card_key(
    row: Row, customers: Register[Customer], cards: _Cards
) -> tuple[int | None, float, date]:
    """A sheet with no column of dates speaks of the cards that are in force."""
    customer_id, name = None, row.values.get("customer")
    if name and (customers.find(name) or word_key(name) not in _EVERYONE):
        customer = customers.called(name)
        db.session.flush()
        customer_id = customer.id
    size = row.values["ton_metres"]
    if "starts_on" in row.values:
        return customer_id, size, row.values["starts_on"] or ALWAYS
    card = _in_force(cards[customer_id, size], calendar.today())
    return customer_id, size, card.starts_on if card else ALWAYS


def _in_force(cards: list[RateCard], day: date) -> RateCard | None:
    return next((card for card in reversed(cards) if card.starts_on <= day), None)


def _entries(run: Run, row: Row, cards: _Cards, customers: Register[Customer]) -> list[_Entry]:
    """Counts the row, and gives what there is to save of it."""
    customer_id, size, starts_on = row.values["card"]
    earlier = _in_force(cards[customer_id, size], starts_on)
    known = earlier if earlier and earlier.starts_on == starts_on else None
    terms = dict(_BLANKS)
    if earlier:
        terms |= fields_of(earlier, TERMS)
    elif standard := _in_force(cards[None, size], max(starts_on, calendar.today())):
        # A list of one customer's prices seldom repeats the tax.
        terms["tax_percent"] = standard.tax_percent
    terms |= given(row, TERMS, _BLANKS)
    if terms.get("hourly_rate") is None:
        run.sheet.need(row, "hourly_rate")
        return []
    form = RateCardForm(customer_id=customer_id, ton_metres=size, starts_on=starts_on, **terms)
    customer = customers.spelling(row.values["customer"]) if customer_id else None
    before = _record(known, customer) if known else None
    name = " ".join(filter(None, (customer, f"{size:g} t·m")))
    action = run.count(row, name, before, _record(form, customer))
    return [] if action == "unchanged" else [_Entry(row, form, known)]


def _turn(entry: _Entry) -> tuple[bool, bool, float, timedelta]:
    """Saving a customer's card fixes the terms of orders that had none, on the cards so far.

    So the new standard ones are all in by then, and the nearest card comes before a wider one.
    """
    form = entry.form
    since = ALWAYS - (form.starts_on or ALWAYS)
    return entry.card is None, form.customer_id is not None, form.ton_metres, since


def _record(card: RateCard | RateCardForm, customer: str | None) -> Fields:
    terms: dict[str, Any] = fields_of(card, TERMS)
    for name in (column.name for column in PRICES):
        terms[name] = None if terms[name] is None else spelt(terms[name])
    for name in (column.name for column in PERCENTS):
        terms[name] = percent_cell(name, terms[name])
    starts_on = None if card.starts_on == ALWAYS else card.starts_on
    return {"customer": customer, "ton_metres": card.ton_metres, "starts_on": starts_on, **terms}


def _records(day: date | None) -> Iterator[Fields]:
    by_class = select(RateCard).order_by(RateCard.ton_metres, RateCard.starts_on)
    cards = db.session.scalars(by_class.options(joinedload(RateCard.customer)))
    records = (_record(card, card.customer.name if card.customer else None) for card in cards)
    return iter(sorted(records, key=lambda record: record["customer"] or ""))


def _examples() -> list[Fields]:
    """A customer's own, so that leaving it in the sheet prices no real job."""
    return [
        {
            **_BLANKS, "customer": "Example customer", "ton_metres": 24,
            "hourly_rate": Decimal(500), "overtime_rate": Decimal(750), "minimum_hours": 2,
            "night_percent": 30, "holiday_percent": 50,
        }
    ]  # fmt: skip


KIND = Kind("rates", Message("Rate cards"), LAYOUT, _save, _records, _examples, topic=Topic.BILLS)
