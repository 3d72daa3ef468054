"""What a job costs the customer: its agreed price, or that of the tariff that it was booked on."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from sqlalchemy import select

from backend.billing.charges import NOTHING, Charge, cents, percent_of
from backend.billing.metering import Meter, minute_of
from backend.billing.settings import BillingSettings
from backend.billing.tariffs import Rates, Tariff
from backend.company import calendar
from backend.company.money import decimals_of
from backend.models.base import db
from backend.models.rates import BookedTerms, Holiday, RateCard
from backend.models.sales import CLOSED, STARTED, Order
from scheduler_engine import Message

MINUTE = timedelta(minutes=1)
Booking = Any
"""An order, or a row with the same `customer_id`, `moment`, `day`, `start`, `terms_id`,
`agreed_price`, `old_currency` and `kept_fee`."""


@dataclass(frozen=True)
class Quote:
    ton_metres: float
    """The class that is charged for."""
    charges: list[Charge]
    tax_percent: float
    agreed: bool = False
    currency: str | None = None
    """None is the company's."""

    @property
    def net(self) -> Decimal:
        return sum((charge.amount for charge in self.charges), NOTHING)

    @property
    def tax(self) -> Decimal:
        return percent_of(self.net, self.tax_percent, decimals_of(self.currency))

    @property
    def total(self) -> Decimal:
        return self.net + self.tax


def quote(
    customer_id: int | None, moment: Decimal | float, start: datetime, end: datetime
) -> Quote | None:
    """None when no rate card is large enough."""
    return PriceList().quote(customer_id, moment, start, end)


def booked_prices(orders: Iterable[Order]) -> dict[int, Decimal]:
    """Each order's price before tax, by id. One with none in today's currency is left out."""
    prices = PriceList()
    quotes = {o.id: prices.of_order(o) for o in orders if o.old_currency is None}
    return {order_id: found.net for order_id, found in quotes.items() if found}


def cancellation_fee(card: RateCard, notice: timedelta) -> Decimal:
    return Rates.model_validate(card).fee(notice)


def may_change_currency(order: Order) -> bool:
    """Not if it may have an amount that no card gives: an agreed price, a kept fee or a toll."""
    begun = order.status in STARTED | CLOSED
    return not begun and order.agreed_price is None and order.kept_fee is None


class PriceList:
    """Prices any number of jobs, reading each card, holiday and booked tariff once."""

    def __init__(self) -> None:
        self._todays: dict[RateCard, Tariff] = {}
        self._booked: dict[int, Tariff] = {}
        self._meters: dict[tuple[int, str | None], Meter] = {}

    def card(
        self, customer_id: int | None, moment: Decimal | float, day: date | None = None
    ) -> RateCard | None:
        """The smallest class that is enough. A customer's own card replaces the standard one."""
        need = float(moment)
        enough = (card for card in self._cards_of(customer_id, day) if card.ton_metres >= need)
        return min(enough, key=_class_of, default=None)

    def offered(
        self, customer_id: int | None, moment: Decimal | float, day: date | None, agreed: bool
    ) -> Tariff | None:
        """For a job that is booked now. An agreed price beyond every card takes the largest's."""
        card = self.card(customer_id, moment, day)
        if card is None and agreed:
            card = max(self._cards_of(customer_id, day), key=_class_of, default=None)
        return self._tariff(card) if card else None

    def tariff_of(self, order: Booking) -> Tariff | None:
        agreed = order.agreed_price is not None
        if (booked := self.booked(order.terms_id)) and (agreed or booked.covers(order.moment)):
            return booked
        # Today's cards are in another currency.
        if order.old_currency:
            return None
        return self.offered(order.customer_id, order.moment, order.day, agreed)

    def currency_of(self, order: Booking) -> str | None:
        currency: str | None = order.old_currency
        return currency

    def after_change(
        self, order: Order, customer_id: int | None, moment: Decimal, day: date, agreed: bool
    ) -> Tariff | None:
        """An order keeps its tariff, unless it goes to another customer or needs another class."""
        booked, offered = (
            self.booked(order.terms_id),
            self.offered(customer_id, moment, day, agreed),
        )
        if order.old_currency and (agreed or not may_change_currency(order)):
            return booked
        if booked is None or customer_id != order.customer_id:
            return offered
        if booked.covers(moment):
            was = self.card(customer_id, order.moment, day)
            if was is not self.card(customer_id, moment, day) and moment < order.moment:
                return offered
        elif not agreed or moment != order.moment:
            return offered
        return (
            booked if day == order.day else booked.model_copy(update={"holidays": self._holidays})
        )

    def stays_in(self, order: Order, tariff: Tariff | None, agreed: bool) -> str | None:
        """Its `old_currency` with the tariff that `after_change` gave."""
        booked = self.booked(order.terms_id)
        same_card = bool(booked and tariff and tariff.card is booked.card)
        return order.old_currency if same_card or agreed or not may_change_currency(order) else None

    def booked(self, terms_id: int | None) -> Tariff | None:
        if terms_id is None:
            return None
        if terms_id not in self._booked:
            stored = db.session.get_one(BookedTerms, terms_id)
            self._booked[terms_id] = Tariff.model_validate(stored.tariff)
        return self._booked[terms_id]

    def quote(
        self, customer_id: int | None, moment: Decimal | float, start: datetime, end: datetime
    ) -> Quote | None:
        """For a job that is booked now."""
        tariff = self.offered(customer_id, moment, calendar.day_of(start), agreed=False)
        return self.on(tariff, moment, None, start, end)

    def of_order(self, order: Order) -> Quote | None:
        """As booked. None when it has no agreed price, and no rate card is large enough."""
        job = (order.moment, order.agreed_price, order.start, order.end)
        return self.on(self.tariff_of(order), *job, currency=self.currency_of(order))

    def on(
        self,
        tariff: Tariff | None,
        moment: Decimal | float,
        agreed_price: Decimal | None,
        start: datetime,
        end: datetime,
        waiting_minutes: int = 0,
        currency: str | None = None,
    ) -> Quote | None:
        meter = tariff and self.meter(tariff, currency)
        size = tariff.card.ton_metres if tariff and tariff.covers(moment) else float(moment)
        if agreed_price is not None:
            decimals = meter.decimals if meter else decimals_of(currency)
            hire = Message("{size} t·m crane-lorry, agreed price", size=size)
            charges = [Charge(hire, cents(agreed_price, decimals))]
            charges += tariff.card.waiting(waiting_minutes, decimals) if tariff else []
        elif meter:
            charges = meter.charges(minute_of(start), minute_of(end), waiting_minutes)
        else:
            return None
        tax = tariff.card.tax_percent if tariff else 0
        return Quote(size, charges, tax, agreed_price is not None, currency)

    def fee(self, order: Booking, notice_at: datetime) -> Decimal:
        """For cancelling, before tax, where nothing excuses it."""
        tariff, kept = self.tariff_of(order), order.kept_fee or NOTHING
        if tariff is None or not tariff.covers(order.moment):
            return kept
        decimals = self.meter(tariff, self.currency_of(order)).decimals
        return max(kept, cents(tariff.card.fee(order.start - notice_at), decimals))

    def charges(self, card: RateCard, start: datetime, end: datetime) -> list[Charge]:
        return self.meter(self._tariff(card)).charges(minute_of(start), minute_of(end))

    def meter(self, tariff: Tariff, currency: str | None = None) -> Meter:
        # The meter holds its tariff, so the id is not used again.
        if (key := (id(tariff), currency)) not in self._meters:
            self._meters[key] = Meter(tariff, decimals_of(currency))
        return self._meters[key]

    @property
    def stamp(self) -> list[object]:
        """It changes whenever today's prices do."""
        cards = sorted((c for own in self._cards.values() for c in own), key=lambda card: card.id)
        return [decimals_of(), *((c.customer_id, c.starts_on, self._tariff(c)) for c in cards)]

    @cached_property
    def _holidays(self) -> tuple[date, ...]:
        return tuple(db.session.scalars(select(Holiday.day).order_by(Holiday.day)))

    @cached_property
    def _cards(self) -> dict[int | None, list[RateCard]]:
        cards = defaultdict(list)
        for card in db.session.scalars(select(RateCard).order_by(RateCard.starts_on.desc())):
            cards[card.customer_id].append(card)
        return cards

    def _cards_of(self, customer_id: int | None, day: date | None) -> list[RateCard]:
        """Its own come first, and then the latest to start, and so win a tie."""
        cards, day = self._cards, day or calendar.today()
        usable = (*cards.get(customer_id, ()), *cards.get(None, ()))
        return [card for card in usable if card.starts_on <= day]

    def _tariff(self, card: RateCard) -> Tariff:
        if card not in self._todays:
            rules = BillingSettings.load().model_dump(include=set(Tariff.model_fields))
            rates = Rates.model_validate(card)
            self._todays[card] = Tariff(card=rates, holidays=self._holidays, **rules)
        return self._todays[card]


def _class_of(card: RateCard) -> float:
    return card.ton_metres
