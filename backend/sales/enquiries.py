"""What the order form says while it is being filled in: the class, the price and what is free."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Annotated

from pydantic import ConfigDict, Field

from backend import clock
from backend.billing.forms import Sum
from backend.billing.prices import PriceList, Quote
from backend.company import calendar
from backend.company.names import find
from backend.company.zones import find_zone
from backend.dispatching.hold_rules import HoldRules, Task
from backend.dispatching.holdings import holding
from backend.errors import Invalid
from backend.fleet.roster import LONGEST_JOB
from backend.fleet.site_limits import limits_at
from backend.forms import FieldError, Id, Instant, Name
from backend.models.accounts import STAFF, User
from backend.models.base import db
from backend.models.sales import STARTED, Customer, Order
from backend.sales.availability import Opening, PencilledDay
from backend.sales.classes import can_lift, too_heavy_to_carry, working_lorries
from backend.sales.hire_form import HireTerms, days_between, span_text
from backend.sales.hire_prices import Price, summed
from backend.sales.order_form import Needs, at_one_site, driver_code_of, plate_of
from backend.sales.order_places import MOST_WAYPOINTS, WaypointForm, site_called
from backend.sales.order_times import TIMES, days_later, time_faults
from backend.sales.settings import cutoff
from scheduler_engine import Message
from scheduler_engine.problem import moment_of


class Enquiry(Needs):
    """As much of an order form as has been filled in."""

    model_config = ConfigDict(extra="ignore")

    customer: Name | None = None
    start: Instant | None = None
    end: Instant | None = None
    pickup: Name | None = None
    dropoff: Name | None = None
    earliest_start: Instant | None = None
    latest_start: Instant | None = None
    pickup_site: Name | None = None
    dropoff_site: Name | None = None
    waypoints: list[WaypointForm] = Field(default_factory=list, max_length=MOST_WAYPOINTS)
    agreed_price: Annotated[Sum, Field(ge=0)] | None = None
    hire: HireTerms | None = None
    order_id: Id | None = Field(None, description="The order being changed, which frees its lorry.")

    @property
    def span(self) -> tuple[datetime, datetime] | None:
        if self.start and self.end and self.start < self.end <= self.start + LONGEST_JOB:
            return self.start, self.end
        return None

    @property
    def carried_piece_t(self) -> float:
        """The piece's weight where that is what the payload is held against, or else 0."""
        return 0 if self.lift_only or self.payload_t else self.lift_t or 0


@dataclass(frozen=True)
class HireEstimate:
    summary: Message
    price: Price | None


@dataclass(frozen=True)
class Estimate:
    needs_ton_metres: Decimal
    crane_class: float | None
    """The smallest that is enough: on the rate cards, or else in the fleet."""
    beyond_fleet: bool
    """No lorry of ours has the rating, the reach and the load chart for it."""
    on_rate_card: bool
    quote: Quote | None
    short_notice: bool
    opening: Opening | None
    """For the office only."""
    would_hold: Message | None = None
    """Why saving this change would put the order on hold. For the office only."""
    lift_only_would_fit: bool = False
    """Of the lorries that can lift the piece, or of the free ones, none can carry it."""
    hire: HireEstimate | None = None


def estimate(enquiry: Enquiry, by: User) -> Estimate:
    if by.role in STAFF:
        customer = find(Customer, enquiry.customer) if enquiry.customer else None
    else:
        customer = db.session.get(Customer, by.customer_id)
    customer_id = customer.id if customer else None
    need = moment_of(enquiry.ton_metres, enquiry.lift_t, enquiry.radius_m)
    prices = PriceList()
    card = prices.card(customer_id, need, enquiry.span and calendar.day_of(enquiry.span[0]))
    rated = [lorry for lorry in working_lorries() if lorry.ton_metres >= float(need)]
    lift_t, radius_m = enquiry.lift_t, enquiry.radius_m
    span = enquiry.span
    changing = db.session.get(Order, enquiry.order_id) if enquiry.order_id else None
    in_office = by.role in STAFF
    beyond_fleet = not rated or bool(lift_t and radius_m and not can_lift(rated, lift_t, radius_m))
    opening, if_lift_only = _openings(enquiry, customer, changing) if in_office else (None, None)
    only_lifted = not beyond_fleet and too_heavy_to_carry(rated, enquiry.carried_piece_t)

    agreed = enquiry.agreed_price
    if not in_office:
        agreed = changing.agreed_price if changing and changing.customer is customer else None

    def quote(start: datetime, end: datetime) -> Quote | None:
        job = (customer_id, need, calendar.day_of(start), agreed is not None)
        if changing is None or not (in_office or changing.customer is customer):
            return prices.on(prices.offered(*job), need, agreed, start, end)
        tariff = prices.after_change(changing, *job)
        currency = prices.stays_in(changing, tariff, agreed is not None)
        return prices.on(tariff, need, agreed, start, end, currency=currency)

    return Estimate(
        need,
        card.ton_metres if card else min((lorry.ton_metres for lorry in rated), default=None),
        beyond_fleet,
        card is not None,
        span and quote(*span),
        span is not None and cutoff(calendar.day_of(span[0]), span[0]) <= clock.now(),
        opening,
        _would_hold(enquiry, customer, changing) if in_office else None,
        only_lifted or bool(if_lift_only and if_lift_only.lorries),
        _of_hire(enquiry.hire, span, quote) if enquiry.hire and span else None,
    )


def _of_hire(
    terms: HireTerms,
    span: tuple[datetime, datetime],
    quote: Callable[[datetime, datetime], Quote | None],
) -> HireEstimate:
    first = calendar.day_of(span[0])
    try:
        days = days_between(first, terms.last_day or first, terms.weekdays)
    except Invalid as wrong:
        return HireEstimate(Message("Last day: {fault}", fault=wrong.fields["last_day"]), None)
    if not days:
        return HireEstimate(Message("None of the hire's days falls on these."), None)
    times = dict.fromkeys(TIMES) | {"start": span[0], "end": span[1]}
    daily = [days_later(times, day - first) for day in days]
    quotes = [quote(each["start"], each["end"]) for each in daily] * terms.lorries
    summary = Message(
        "{days}. Days: {count}. Lorries each day: {lorries}.",
        days=span_text(days),
        count=len(days),
        lorries=terms.lorries,
    )
    return HireEstimate(summary, summed(quotes))


def _openings(
    enquiry: Enquiry, customer: Customer | None, changing: Order | None
) -> tuple[Opening | None, Opening | None]:
    """As it is asked and, where no lorry is free to carry the piece, as a lift-only job."""
    zones = {name: find_zone(getattr(enquiry, name) or "") for name in ("pickup", "dropoff")}
    zones = at_one_site(zones) if enquiry.lift_only else zones
    # A job that has started keeps its lorry, so no other is free for it.
    if not enquiry.span or not all(zones.values()) or (changing and changing.status in STARTED):
        return None, None
    trial = _as_saved(enquiry, customer).model_dump(include={*Needs.model_fields, *TIMES}) | zones
    if time_faults(trial):
        return None, None
    trial["customer"] = enquiry.customer
    day = PencilledDay(calendar.day_of(enquiry.span[0]), changing)
    (opening,) = day.openings([trial])
    if opening.lorries or not enquiry.carried_piece_t:
        return opening, None
    return opening, day.openings([trial | {"lift_only": True}])[0]


def _would_hold(
    enquiry: Enquiry, customer: Customer | None, changing: Order | None
) -> Message | None:
    """A job that has not started comes off a lorry that cannot do it, so only a stop holds it."""
    if not enquiry.span:
        return None
    (start, end), needs = enquiry.span, _as_saved(enquiry, customer)
    job = holding(changing) if changing and changing.status in STARTED else None
    task = Task(needs, needs.barred_drivers, calendar.day_of(start), start, end)
    if job is None and end <= clock.now():
        return None
    rules = HoldRules(end)
    hold = (rules.breach_of(task, job) if job else None) or rules.hold_of(task, job)
    return hold.reason if hold else None


def _as_saved(enquiry: Enquiry, customer: Customer | None) -> Enquiry:
    """In the fleet's own spelling, and with what its customer and its sites will not have."""
    barred = enquiry.barred_drivers + (customer.barred_drivers if customer else [])
    spelt = {
        "allowed_lorries": enquiry.allowed_lorries and [*map(plate_of, enquiry.allowed_lorries)],
        "barred_drivers": [driver_code_of(name) for name in barred],
    }
    saved, sites = enquiry.model_copy(update=spelt), []
    for name in filter(
        None, (saved.pickup_site, saved.dropoff_site, *(x.site for x in saved.waypoints))
    ):
        with suppress(FieldError):
            sites.append(site_called(name, customer))
    return saved.model_copy(update=limits_at(saved, sites))
