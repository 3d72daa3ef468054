"""A quote as its customer may see it: the terms, and nothing that is the office's alone."""

from datetime import date
from decimal import Decimal

from backend.api.fleet.requirement_views import OrderFigures
from backend.api.http.views import LocalTime, Said, View
from backend.billing.settings import BillingSettings
from backend.company.money import currency_now
from backend.models.quotes import Quotation, QuoteState
from backend.sales.quote_form import hire_form_of, tax_of
from backend.sales.quotes import state_of, why_closed


class QuotedDay(View):
    start: LocalTime
    end: LocalTime


class QuotedWaypoint(View):
    zone: str
    address: str | None
    site: str | None


class QuoteTerms(OrderFigures):
    ref: str
    revision: int
    state: QuoteState
    why_closed: Said | None
    customer: str
    customer_ref: str | None
    days: list[QuotedDay]
    earliest_start: LocalTime | None
    latest_start: LocalTime | None
    """A window around the start, at the same hours on each day."""
    lorries: int
    together: bool
    same_crew: bool
    nature: str | None
    ton_metres: float | None
    features: list[str]
    lift_only: bool
    pickup: str
    dropoff: str
    pickup_address: str | None
    dropoff_address: str | None
    pickup_site: str | None
    dropoff_site: str | None
    waypoints: list[QuotedWaypoint]
    price: Decimal
    """For all of it, before tax and extras."""
    tax_name: str | None
    tax_percent: float
    tax: Decimal
    total: Decimal
    currency: str
    valid_until: date
    answered_at: LocalTime | None
    answered_by: str | None


def terms_of(quote: Quotation) -> QuoteTerms:
    form, tax = hire_form_of(quote), tax_of(quote)
    fields = QuoteTerms.fields_of(
        quote,
        form,
        form.order,
        state=state_of(quote),
        why_closed=why_closed(quote),
        customer=quote.customer_name,
        days=[QuotedDay(start=start, end=end) for start, end in quote.spans],
        tax_name=BillingSettings.load().tax_name,
        tax=tax,
        currency=quote.old_currency or currency_now(),
        total=quote.price + tax,
    )
    return QuoteTerms(**fields)
