"""How many decimals a currency has, and amounts as text."""

import re
from decimal import Decimal
from functools import cache
from unicodedata import normalize

from sqlalchemy import select

from backend import spelling
from backend.company.settings import CompanySettings
from backend.forms import FieldError
from backend.models.base import db
from backend.models.invoices import Invoice
from scheduler_engine import Message

MOST_DECIMALS = 3
"""The dinar's, and all that the database keeps."""
_THREE_DECIMALS = re.compile(r"-?[0-9]+\.[0-9]{3}")


def currency_now() -> str:
    return CompanySettings.load().currency


def decimals_of(currency: str | None = None) -> int:
    """Here and below, None is the company's currency."""
    return _decimals(currency or currency_now())


def spelt(amount: Decimal, currency: str | None = None) -> Decimal:
    """The same amount with the currency's decimals. It never rounds, so one with more keeps all."""
    places = decimals_of(currency)
    if needed := places_in(amount):
        places = places if needed <= places else max(needed, 2)
    return amount.quantize(Decimal(1).scaleb(-places))


def amount_text(amount: Decimal, currency: str | None = None) -> str:
    return f"{spelt(amount, currency):,f}"


def money_text(amount: Decimal, currency: str | None = None) -> str:
    """For a sentence, where a whole amount needs no decimals."""
    figure = amount_text(amount, currency) if amount % 1 else f"{amount:,.0f}"
    return f"{currency or currency_now()} {figure}"


def read_amount(value: object) -> object:
    """Before a field's checks. Reads 1,200 and full-width digits, and 12.375 in dinars."""
    if not isinstance(value, str):
        return value
    if (
        _THREE_DECIMALS.fullmatch(plain := normalize("NFKC", spelling.tidy(value)))
        and _knows_thousandths()
    ):
        return plain
    return str(spelling.read_number(value, None))


def places_in(amount: Decimal) -> int:
    return max(0, -int(amount.normalize().as_tuple().exponent))


def within_decimals(amount: Decimal) -> Decimal:
    """A field's validator. Two are always allowed, since a rate may be finer than a coin."""
    if places_in(amount) > 2 and not _knows_thousandths():
        raise FieldError(Message("Has too many decimal places."))
    return amount


def _knows_thousandths() -> bool:
    """A firm that has left the dinar still has bills and orders in it."""
    invoiced_in = db.session.scalars(select(Invoice.currency).distinct())
    return any(decimals_of(currency) > 2 for currency in (None, *invoiced_in))


@cache
def _decimals(currency: str) -> int:
    from babel.numbers import get_currency_precision

    return min(get_currency_precision(currency), MOST_DECIMALS)
