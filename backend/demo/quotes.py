"""Two visitors who wait for a price, a quote that waits for its answer and one that got none."""

from datetime import date, time, timedelta

from backend import clock
from backend.company import calendar
from backend.database import transaction
from backend.demo.fleet import made_up_name, made_up_phone
from backend.sales.price_requests import PriceRequestForm, ask_for_price
from backend.sales.quote_form import QuoteForm
from backend.sales.quotes import write_quote
from backend.sales.settings import SalesSettings


@transaction()
def add_quotes() -> None:
    SalesSettings.change(price_requests=True)
    today = calendar.today()
    # After tomorrow, whose plan is the visitor's to make, and before the lorries' papers lapse.
    first = today + timedelta(2)
    clock.set_to(clock.now() - timedelta(days=9))
    try:
        glass = _order("Red Junk Glazing", today + timedelta(10), 12, "glass", lift_t=2)
        _quote(glass, valid_until=today - timedelta(2))
    finally:
        clock.set_to(None)
    steel = _order("Jade Peak Steel", first, 17, "steel", lift_t=4)
    days = {"lorries": 2, "last_day": first + timedelta(2), "same_crew": True}
    _quote(steel, valid_until=first - timedelta(1), **days)

    chiller = {
        "company": "Lantern Cooling",
        "email": "buyer@lantern-cooling.example",
        "load": "Chiller",
        "lift_t": 3.5,
        "pickup": "Kwai Tsing",
        "dropoff": "12 Orchid Road, Sha Tin",
        "day": today + timedelta(6),
        "details": "It goes on a first-floor podium, about 8 m from the kerb.",
    }
    container = {"load": "20 呎貨櫃", "dropoff": "元朗"}
    ask_for_price(PriceRequestForm.model_validate(_visitor(1) | chiller), "en")
    ask_for_price(PriceRequestForm.model_validate(_visitor(2) | container), "zh-Hant")


def _visitor(number: int) -> dict[str, object]:
    return {"name": made_up_name(80 + number), "phone": made_up_phone(600 + number)}


def _order(customer: str, day: date, until: int, nature: str, lift_t: float) -> dict[str, object]:
    return {
        "customer": customer,
        "nature": nature,
        "lift_t": lift_t,
        "radius_m": 6,
        "start": calendar.at(day, time(8)),
        "end": calendar.at(day, time(until)),
        "pickup": "Kwai Tsing",
        "pickup_address": "31 Salt Pan Road",
        "dropoff": "Tai Po",
        "dropoff_address": "9 Tin Smith Road",
    }


def _quote(order: dict[str, object], **terms: object) -> None:
    write_quote(QuoteForm.model_validate({"order": order} | terms), None)
