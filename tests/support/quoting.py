"""Requests for a price, and quotes."""

from datetime import timedelta

from backend.sales.quote_form import QuoteForm
from backend.sales.quotes import write_quote
from tests.support.firm import DAY, order_fields

ASKED = {
    "name": "Mr Lam",
    "company": "Lam Kee",
    "phone": "5123 0000",
    "email": "stranger@lam.example",
    "load": "steel",
    "pickup": "behind the old pier",
    "dropoff": "沙田",
}
WEEK = {"lorries": 2, "last_day": str(DAY + timedelta(days=4))}
"""Two lorries, Monday to Friday."""


def quote_fields(order=None, **changes):
    terms = {"price": "5000", "valid_until": str(DAY)}
    return {"order": order_fields(**order or {})} | terms | changes


def quote(order=None, **changes):
    return write_quote(QuoteForm(**quote_fields(order, **changes)), None)
