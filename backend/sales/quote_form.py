"""What a quote says, checked as its booking would be, and what it comes to."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from backend import clock
from backend.billing.booked_terms import TermsBook
from backend.billing.charges import NOTHING, cents, percent_of
from backend.billing.rates import Price
from backend.company import calendar
from backend.company.money import decimals_of
from backend.company.names import find
from backend.company.zones import find_zone, zones_in_use
from backend.errors import Invalid
from backend.forms import Date, Id
from backend.models.base import Json
from backend.models.quotes import Quotation
from backend.models.sales import Customer
from backend.sales.hire_form import HireForm, Part, parts_of
from backend.sales.hires import of_the_order
from backend.sales.order_form import OrderForm, order_columns
from backend.sales.order_places import ENDS
from scheduler_engine import Message
from scheduler_engine.problem import moment_of

MOST_PRICE = 10**7
_NAMES = ("allowed_lorries", "preferred_lorries", "barred_drivers")


class QuoteForm(HireForm):
    price: Price | None = None
    """For all of it, before tax and extras. Without it, the rate cards' sum."""
    valid_until: Date
    """The last day on which it can be accepted. One after the job's first day becomes that day."""
    request_id: Id | None = None
    """The request for a price that a new quote answers."""


def quote_columns(form: QuoteForm) -> dict[str, Any]:
    """Books nothing, and adds no customer."""
    order, parts = form.order, parts_of(form)
    start = parts[0].form.start
    _refuse_faults(form, parts)
    customer = find(Customer, str(order.customer))
    with of_the_order():
        booked = order_columns(order, customer)
    stored = form.model_dump(mode="json", include=set(HireForm.model_fields))
    fields = stored["order"] | _places(order, booked)
    refuse_gone_zones(fields)
    stored["order"] = {name: value for name, value in fields.items() if name not in _NAMES}
    return {
        "customer": customer,
        "form": stored,
        **{name: booked[name] for name in _NAMES},
        "times": times_of(parts),
        "start": start,
        "end": parts[-1].form.end,
        "valid_until": min(form.valid_until, calendar.day_of(start)),
        **_price(form, parts, customer),
    }


def hire_form_of(quote: Quotation, **changes: object) -> HireForm:
    """The booking that the quote stands for, with these changes to its order."""
    now = {name: getattr(quote, name) for name in _NAMES} | {"customer": quote.customer_name}
    return HireForm.model_validate(quote.form | {"order": quote.form["order"] | now | changes})


def refuse_gone_zones(order: Json) -> None:
    """A booking would take a retired zone, or read a deleted one's name as a town of another."""
    named = {end: order[end] for end in ENDS}
    named |= {f"waypoints.{n}": stop["zone"] for n, stop in enumerate(order["waypoints"])}
    in_use = {zone.name for zone in zones_in_use()}
    if faults := {
        f"order.{field}": Message("The zone {name} is no longer in use.", name=zone)
        for field, zone in named.items()
        if find_zone(zone) not in in_use
    }:
        raise Invalid.of(faults)


def times_of(parts: Sequence[Part]) -> list[list[str]]:
    return [[form.start.isoformat(), form.end.isoformat()] for lorry, form in parts if lorry == 1]


def tax_of(quote: Quotation) -> Decimal:
    return percent_of(quote.price, quote.tax_percent, decimals_of(quote.old_currency))


def _refuse_faults(form: QuoteForm, parts: Sequence[Part]) -> None:
    faults = {
        f"order.{name}": Message("A quote cannot have this.")
        for name in ("ref", "agreed_price")
        if getattr(form.order, name) is not None
    }
    if form.order.customer is None:
        faults["order.customer"] = Message("This is needed.")
    if parts[0].form.start <= clock.now():
        faults["order.start"] = Message("That time has passed.")
    if form.valid_until < calendar.today():
        faults["valid_until"] = Message("That day has passed.")
    if faults:
        raise Invalid.of(faults)


def _places(order: OrderForm, booked: dict[str, Any]) -> dict[str, Any]:
    """Spelt out, so that a later edit of a site or a town cannot move what the customer saw."""
    ends = {name: booked[name] for end in ENDS for name in (end, f"{end}_address")}
    stops = [
        typed.model_dump() | {"zone": found["zone"], "address": found["address"]}
        for typed, found in zip(order.waypoints, booked["waypoints"], strict=True)
    ]
    return ends | {"waypoints": stops}


def _price(form: QuoteForm, parts: Sequence[Part], customer: Customer | None) -> dict[str, Any]:
    order, book, price = form.order, TermsBook(), form.price
    need = moment_of(order.ton_metres, order.lift_t, order.radius_m)
    customer_id = customer.id if customer else None
    if price is None:
        days = [book.prices.quote(customer_id, need, each.start, each.end) for _, each in parts]
        if not all(days):
            raise Invalid.of({"price": Message("No rate card covers this job, so give a price.")})
        if (price := sum((day.net for day in days if day), NOTHING)) > MOST_PRICE:
            raise Invalid.of({"price": Message("Must be at most {limit}.", limit=MOST_PRICE)})
    first_day = calendar.day_of(parts[0].form.start)
    tariff = book.prices.offered(customer_id, need, first_day, agreed=True)
    return {
        "price": cents(price, decimals_of()),
        "from_rate_cards": form.price is None,
        "tax_percent": tariff.card.tax_percent if tariff else 0,
        "terms_id": book.id_of(tariff),
        "old_currency": None,
    }
