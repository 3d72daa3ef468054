"""What a job costs the customer: its agreed price, or that of the ordered class's rate card."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import cache

from sqlalchemy import select

from backend.billing.charges import NOTHING, Charge, cents, percent_of
from backend.billing.settings import BillingSettings
from backend.company import calendar
from backend.models.base import db
from backend.models.rates import Holiday, RateCard
from backend.models.sales import Order
from scheduler_engine import Message

MINUTE = timedelta(minutes=1)
_SUNDAY = 6
_NIGHT = Message("Night surcharge")
_HOLIDAY = Message("Holiday surcharge")
_OVERTIME = Message("Overtime")


@dataclass(frozen=True)
class Quote:
    ton_metres: float
    """The class that is charged for."""
    charges: list[Charge]
    tax_percent: float
    agreed: bool = False

    @property
    def net(self) -> Decimal:
        return sum((charge.amount for charge in self.charges), NOTHING)

    @property
    def tax(self) -> Decimal:
        return percent_of(self.net, self.tax_percent)

    @property
    def total(self) -> Decimal:
        return self.net + self.tax


def quote(
    customer_id: int | None, moment: Decimal | float, start: datetime, end: datetime
) -> Quote | None:
    """None when no rate card is large enough."""
    return PriceList().quote(customer_id, moment, start, end)


def booked_prices(orders: Iterable[Order]) -> dict[int, Decimal]:
    """Each order's price before tax, as booked, by id. One with no price is left out."""
    prices = PriceList()
    quotes = {o.id: prices.of_order(o) for o in orders}
    return {order_id: found.net for order_id, found in quotes.items() if found}


def cancellation_fee(card: RateCard, notice: timedelta) -> Decimal:
    return card.cancellation_fee if notice < timedelta(hours=card.cancellation_hours) else NOTHING


class PriceList:
    """The cards and holidays as they now stand, read once to price any number of jobs."""

    def __init__(self) -> None:
        self._settings = BillingSettings.load()
        self._zone = calendar.zone()
        self._nights = cache(self._settings.night_of)
        self._holidays = set(db.session.scalars(select(Holiday.day)))
        self._cards: dict[int | None, list[RateCard]] = defaultdict(list)
        for card in db.session.scalars(select(RateCard).order_by(RateCard.ton_metres)):
            self._cards[card.customer_id].append(card)

    def card(self, customer_id: int | None, moment: Decimal | float) -> RateCard | None:
        """The smallest class that is enough. A customer's own card replaces the standard one."""
        need = float(moment)
        enough = (card for card in self._cards_of(customer_id) if card.ton_metres >= need)
        return min(enough, key=_class_of, default=None)

    def quote(
        self, customer_id: int | None, moment: Decimal | float, start: datetime, end: datetime
    ) -> Quote | None:
        card = self.card(customer_id, moment)
        if card is None:
            return None
        return Quote(card.ton_metres, self.charges(card, start, end), card.tax_percent)

    def of_order(self, order: Order) -> Quote | None:
        """As booked. None when it has no agreed price, and no rate card is large enough."""
        if order.agreed_price is not None:
            return self.agreed(order.customer_id, order.moment, order.agreed_price)
        return self.quote(order.customer_id, order.moment, order.start, order.end)

    def agreed(self, customer_id: int | None, moment: Decimal | float, price: Decimal) -> Quote:
        """A class beyond every card is taxed as the largest card is."""
        card = self.card(customer_id, moment)
        taxed_as = card or max(self._cards_of(customer_id), key=_class_of, default=None)
        size = card.ton_metres if card else float(moment)
        hire = Message("{size} t·m crane-lorry, agreed price", size=size)
        tax = taxed_as.tax_percent if taxed_as else 0
        return Quote(size, [Charge(hire, cents(price))], tax, agreed=True)

    def charges(self, card: RateCard, start: datetime, end: datetime) -> list[Charge]:
        # In UTC, so that a night when the clocks change counts the hours that really passed.
        start, end = (t.astimezone(UTC).replace(second=0, microsecond=0) for t in (start, end))
        step = self._settings.step_minutes
        worked = -((start - end) // (step * MINUTE)) * step
        minimum = round(card.minimum_hours * 60)
        # The minimum is always at the hourly rate, even where it is longer than a normal day.
        normal = max(minimum, round(card.overtime_after_hours * 60))
        overtime = 0 if card.overtime_rate is None else max(0, worked - normal)
        hire = (
            Message("{size} t·m crane-lorry, minimum charge", size=card.ton_metres)
            if worked < minimum
            else Message("{size} t·m crane-lorry", size=card.ton_metres)
        )
        charges = [Charge.timed(hire, max(worked, minimum) - overtime, card.hourly_rate)]
        if overtime and card.overtime_rate is not None:
            charges.append(Charge.timed(_OVERTIME, overtime, card.overtime_rate))
        days = list(self._days(start, end))
        for name, percent, spans in (
            (_NIGHT, card.night_percent, map(self._nights, days)),
            (_HOLIDAY, card.holiday_percent, map(self._whole, filter(self._is_holiday, days))),
        ):
            if percent and (minutes := _minutes_within(start, end, spans)):
                charges.append(Charge.timed(name, minutes, percent_of(card.hourly_rate, percent)))
        return charges

    def _cards_of(self, customer_id: int | None) -> tuple[RateCard, ...]:
        """Its own come first, and so win a tie."""
        return (*self._cards.get(customer_id, ()), *self._cards[None])

    def _days(self, start: datetime, end: datetime) -> Iterator[date]:
        """From the eve of the job, since that evening's night may reach into it."""
        day = start.astimezone(self._zone).date() - calendar.ONE_DAY
        last = end.astimezone(self._zone).date()
        while day <= last:
            yield day
            day += calendar.ONE_DAY

    def _is_holiday(self, day: date) -> bool:
        on_sunday = self._settings.sundays_are_holidays and day.weekday() == _SUNDAY
        return on_sunday or day in self._holidays

    def _whole(self, day: date) -> tuple[datetime, datetime]:
        return self._at(day, time.min), self._at(day + calendar.ONE_DAY, time.min)

    def _at(self, day: date, time_of_day: time) -> datetime:
        return datetime.combine(day, time_of_day, self._zone).astimezone(UTC)


def _class_of(card: RateCard) -> float:
    return card.ton_metres


def _minutes_within(
    start: datetime, end: datetime, spans: Iterable[tuple[datetime, datetime]]
) -> int:
    return sum(max(0, (min(end, closes) - max(start, opens)) // MINUTE) for opens, closes in spans)
