"""The numbers of invoices and credit notes: no gaps, and never the same one twice.

A prefix belongs for good to the series in which it was first printed, so going back to it takes
that count up again. A new prefix joins the latest series, unless a starting number or a new year
begins another.
"""

import re
from datetime import date
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, select

from backend.billing.settings import BillingSettings
from backend.company import calendar
from backend.errors import Conflict, Invalid
from backend.models.base import db
from backend.models.invoices import Invoice, InvoiceKind
from scheduler_engine import Message

_PREFIX = {InvoiceKind.INVOICE: "invoice_prefix", InvoiceKind.CREDIT_NOTE: "credit_prefix"}
_START = {InvoiceKind.INVOICE: "invoice_start", InvoiceKind.CREDIT_NOTE: "credit_start"}


class Place(NamedTuple):
    """A document's columns of the same names."""

    series: str
    prefix: str
    sequence: int
    yearly: bool

    @property
    def number(self) -> str:
        return f"{self.prefix}{self.sequence:05}"


def next_place(kind: InvoiceKind, issued_on: date, terms: BillingSettings) -> Place:
    prefix, yearly = _printed_prefix(kind, issued_on, terms), terms.yearly_numbers
    start: int | None = getattr(terms, _START[kind])
    series = _latest_series(kind, Invoice.prefix == prefix)
    if series is None and start is None and not yearly:
        series = _latest_series(kind, ~Invoice.yearly)
    if series is None:
        return Place(prefix, prefix, start or 1, yearly)
    last = select(func.max(Invoice.sequence)).filter_by(kind=kind, series=series)
    return Place(series, prefix, (db.session.scalar(last) or 0) + 1, yearly)


def take_place(kind: InvoiceKind, issued_on: date) -> Place:
    """In the transaction that saves the document, so that both happen or neither."""
    terms = BillingSettings.load()
    place = next_place(kind, issued_on, terms)
    if _is_taken(place):
        raise Conflict(_taken_text(place))
    if place.sequence == getattr(terms, _START[kind]):
        BillingSettings.change(**{_START[kind]: None})
    elif place.yearly and place.sequence == 1 and _moved_in_after(kind, issued_on.year):
        fault = Message(
            "The numbers of {year} were not kept here, so this one might be used already.",
            year=str(issued_on.year),
        )
        raise Invalid.of({"issued_on": fault})
    return place


def check_numbering(before: BillingSettings, after: BillingSettings) -> None:
    """Refuses terms that would leave a gap, or print a number twice."""
    for kind in InvoiceKind:
        if after.invoice_prefix == after.credit_prefix or _other_kind_has_prefix(kind, after):
            fault = Message("Invoices and credit notes need different prefixes.")
            raise Invalid.of({_PREFIX[kind]: fault})
        fields = (_PREFIX[kind], _START[kind], "yearly_numbers")
        if all(getattr(before, name) == getattr(after, name) for name in fields):
            continue
        place = next_place(kind, calendar.today(), after)
        if getattr(after, _START[kind]) not in (None, place.sequence):
            fault = Message(
                "This series has begun, and {number} comes next. "
                "Leave this empty, or choose a new prefix too.",
                number=place.number,
            )
            raise Invalid.of({_START[kind]: fault})
        if _is_taken(place):
            raise Invalid.of({_PREFIX[kind]: _taken_text(place)})


def _printed_prefix(kind: InvoiceKind, issued_on: date, terms: BillingSettings) -> str:
    prefix: str = getattr(terms, _PREFIX[kind])
    return f"{prefix}{issued_on.year}-" if terms.yearly_numbers else prefix


def _latest_series(kind: InvoiceKind, among: ColumnElement[bool]) -> str | None:
    series = select(Invoice.series).where(Invoice.kind == kind, among)
    return db.session.scalar(series.order_by(Invoice.id.desc()).limit(1))


def _is_taken(place: Place) -> bool:
    """A prefix that ends in a digit can spell another's number: A1 and 00001, A and 100001."""
    return db.session.scalar(select(Invoice.id).filter_by(number=place.number)) is not None


def _taken_text(place: Place) -> Message:
    return Message("{number} was issued before. Choose another prefix.", number=place.number)


def _other_kind_has_prefix(kind: InvoiceKind, terms: BillingSettings) -> bool:
    year = r"(20\d\d-)?" if terms.yearly_numbers else ""
    ours = re.compile(re.escape(getattr(terms, _PREFIX[kind])) + year)
    theirs = db.session.scalars(select(Invoice.prefix).where(Invoice.kind != kind).distinct())
    return any(map(ours.fullmatch, theirs.all()))


def _moved_in_after(kind: InvoiceKind, year: int) -> bool:
    """A first number above 1 means that earlier years are in the firm's old books."""
    first = db.session.scalar(select(Invoice).filter_by(kind=kind).order_by(Invoice.id).limit(1))
    return bool(first and first.yearly and first.sequence > 1 and first.issued_on.year > year)
