"""What a hire says, and the orders that it comes to."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from backend.company import calendar
from backend.company.money import decimals_of, places_in
from backend.errors import Invalid
from backend.forms import Date, Form
from backend.sales.order_form import OrderForm
from backend.sales.order_times import TIMES, days_later, time_faults
from scheduler_engine import Message

MOST_DAYS = 92
MOST_LORRIES = 10
MOST_ORDERS = 300
EVERY_DAY = (1, 2, 3, 4, 5, 6, 7)

Weekday = Annotated[int, Field(ge=1, le=7)]
Weekdays = Annotated[
    list[Weekday],
    Field(min_length=1, max_length=7, description="Monday is 1."),
    AfterValidator(lambda days: sorted(set(days))),
]
Lorries = Annotated[int, Field(ge=1, le=MOST_LORRIES, strict=True)]


class HireTerms(Form):
    lorries: Lorries = 1
    together: bool = False
    """Each day's lorries make a tandem lift. The order's figures are each crane's share."""
    last_day: Date | None = None
    """Without it, the hire is for the order's day alone."""
    weekdays: Weekdays = Field(default_factory=lambda: list(EVERY_DAY))
    same_crew: bool = False


class HireForm(HireTerms):
    order: OrderForm
    """What one lorry does on the first day."""


class Part(NamedTuple):
    """One lorry on one day."""

    lorry: int
    form: OrderForm


def parts_of(form: HireForm, price: Decimal | None = None) -> list[Part]:
    """By day. A `price` for the whole is shared out as each order's agreed price, to the cent."""
    order = form.order
    if faults := time_faults(dict(order)):
        raise Invalid.of({f"order.{name}": fault for name, fault in faults.items()})
    if form.together and form.lorries < 2:
        raise Invalid.of({"together": Message("A tandem lift needs two lorries or more.")})
    first = calendar.day_of(order.start)
    days = days_between(first, form.last_day or first, form.weekdays)
    if not days:
        raise Invalid.of({"weekdays": Message("None of the hire's days falls on these.")})
    refuse_too_many(len(days) * form.lorries)
    daily = [on_day(order, day) for day in days]
    refuse_overlap(daily)
    parts = [Part(lorry, each) for each in daily for lorry in range(1, form.lorries + 1)]
    for number, (lorry, each) in enumerate(parts):
        own: dict[str, object] = {}
        if order.ref and len(parts) > 1:
            own["ref"] = f"{order.ref[:115]}-{number + 1}"
        if price is not None:
            coin = Decimal(1).scaleb(-max(decimals_of(), places_in(price)))
            share, left_over = divmod(price / coin, len(parts))
            own["agreed_price"] = (share + (number < left_over)) * coin
        parts[number] = Part(lorry, each.model_copy(update=own))
    return parts


def days_between(first: date, last: date, weekdays: Collection[int]) -> list[date]:
    length = (last - first).days + 1
    if length < 1:
        raise Invalid.of({"last_day": Message("Must not be before the first day.")})
    if length > MOST_DAYS:
        fault = Message("Book {days} days at most at a time.", days=MOST_DAYS)
        raise Invalid.of({"last_day": fault})
    every = (first + timedelta(n) for n in range(length))
    return [day for day in every if day.isoweekday() in weekdays]


def span_text(days: Sequence[date]) -> Message:
    first, last = calendar.day_text(days[0]), calendar.day_text(days[-1])
    return first if days[0] == days[-1] else Message("{first} to {last}", first=first, last=last)


def on_day(form: OrderForm, day: date) -> OrderForm:
    times = {name: getattr(form, name) for name in TIMES}
    return form.model_copy(update=days_later(times, day - calendar.day_of(form.start)))


def refuse_too_many(count: int) -> None:
    if count > MOST_ORDERS:
        fault = Message(
            "That makes {count} orders. Book {limit} at most at a time.",
            count=count,
            limit=MOST_ORDERS,
        )
        raise Invalid.of({"last_day": fault})


def refuse_overlap(daily: list[OrderForm]) -> None:
    if any(later.start < earlier.end for earlier, later in pairwise(daily)):
        fault = Message("Each day's job must end before the next one starts.")
        raise Invalid.of({"order.end": fault})
