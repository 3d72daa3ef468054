"""What sales and customers ask before they order: the class, the price and what is free."""

from collections import Counter
from datetime import time
from decimal import Decimal

from backend.api.http.routing import route
from backend.api.http.views import Page, Said, View
from backend.api.sales.orders import ORDERING
from backend.billing.prices import PriceList
from backend.company import calendar
from backend.company.zones import find_zone
from backend.errors import Invalid
from backend.forms import Date, Form, Name
from backend.models.accounts import STAFF, User
from backend.sales import enquiries
from backend.sales.availability import SLOTS, PencilledDay
from backend.sales.choices import OrderChoices, choices_for
from backend.sales.classes import RADII_M, crane_classes
from scheduler_engine import Message


class PriceLine(View):
    description: Said
    amount: Decimal


class PriceView(View):
    ton_metres: float
    charges: list[PriceLine]
    tax: Decimal
    total: Decimal
    agreed: bool = False
    """It holds whatever hours are worked."""
    currency: str | None = None
    """Set where it was booked before the company changed its currency."""


class HireEstimateView(View):
    summary: Said
    price: PriceView | None
    """Of every lorry on every day."""


class EstimateView(View):
    needs_ton_metres: float
    crane_class: float | None
    beyond_fleet: bool
    """No lorry of the firm's own can make this lift."""
    on_rate_card: bool
    price: PriceView | None
    short_notice: bool
    """It is past the cut-off for that day."""
    free_lorries: list[str] | None
    """For the office, once the times and districts are known."""
    why_none_free: Said | None
    would_hold: Said | None = None
    """For the office: why saving the order like this would put it on hold."""
    lift_only_would_fit: bool = False
    """No lorry can carry the piece, but one could lift it."""
    hire: HireEstimateView | None = None


class CraneClassView(View):
    ton_metres: float
    lorries: int
    reach_m: float | None
    payload_t: float | None
    deck_length_m: float | None
    crane_types: list[str]
    features: list[str]
    lifts_t: list[float | None]
    hourly_rate: Decimal | None
    minimum_hours: float | None


class CraneClassPage(Page[CraneClassView]):
    radii_m: list[int]
    """The reach of each figure in a class's `lifts_t`."""


class AvailabilityQuery(Form):
    date: Date | None = None
    zone: Name | None = None


class DaySlot(View):
    start: time
    end: time


class FreeClass(View):
    ton_metres: float
    lorries: int
    free: list[list[str]]
    """The plates that are free in each slot."""


class AvailabilityView(View):
    zone: str
    slots: list[DaySlot]
    classes: list[FreeClass]
    pencilled_in: int
    """Orders with no lorry yet, which are counted all the same."""


@route("POST", "/estimates", ORDERING)
def estimate(body: enquiries.Enquiry, user: User) -> EstimateView:
    """The class and the price for a part-filled order form. It saves nothing."""
    found = enquiries.estimate(body, user)
    opening = found.opening
    fields = EstimateView.fields_of(
        found,
        price=found.quote,
        free_lorries=opening and [lorry.plate for lorry in opening.lorries],
        why_none_free=opening and opening.why_none,
    )
    return EstimateView(**fields)


@route("GET", "/order-choices", ORDERING)
def read_choices(user: User) -> OrderChoices:
    """What the order form offers to choose from"""
    return choices_for(user)


@route("GET", "/crane-classes", ORDERING)
def list_classes(user: User) -> CraneClassPage:
    """The fleet's classes, what each can lift, and the caller's rates"""
    prices = PriceList()
    items = []
    for crane in crane_classes():
        card = prices.card(user.customer_id, crane.ton_metres)
        rates = {name: getattr(card, name, None) for name in ("hourly_rate", "minimum_hours")}
        items.append(CraneClassView(**CraneClassView.fields_of(crane, **rates)))
    return CraneClassPage(items=items, next=None, radii_m=list(RADII_M))


@route("GET", "/availability", STAFF)
def read_availability(query: AvailabilityQuery) -> AvailabilityView:
    """The lorries still free on a day, for a job in a zone: by default the day's busiest"""
    day = PencilledDay(query.date or calendar.today())
    if not (zone := find_zone(query.zone or day.busiest_zone())):
        raise Invalid.of({"zone": Message("There is no zone called “{name}”.", name=query.zone)})
    openings = day.free_in_slots(zone)
    sizes = Counter(lorry.ton_metres for lorry in day.lorries.values())
    classes = [
        FreeClass(
            ton_metres=size,
            lorries=count,
            free=[sorted(x.plate for x in o.lorries if x.ton_metres == size) for o in openings],
        )
        for size, count in sorted(sizes.items())
    ]
    slots = [DaySlot(start=start, end=end) for start, end in SLOTS]
    return AvailabilityView(zone=zone, slots=slots, classes=classes, pencilled_in=day.waiting)
