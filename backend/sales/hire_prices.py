"""What several orders come to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from backend.billing.charges import NOTHING, Charge, taxes_on, total_of
from backend.billing.prices import PriceList, Quote
from backend.company.money import decimals_of
from backend.models.sales import Order
from scheduler_engine import Message


@dataclass(frozen=True)
class Price:
    ton_metres: float
    charges: list[Charge]
    tax: Decimal
    total: Decimal
    agreed: bool
    currency: str | None = None


def price_of(orders: Iterable[Order]) -> Price | None:
    prices = PriceList()
    return summed([prices.of_order(order) for order in orders])


def summed(quotes: Sequence[Quote | None]) -> Price | None:
    """None where any of them has no price, or they are in two currencies."""
    priced = [quote for quote in quotes if quote]
    currencies = {quote.currency for quote in priced}
    if len(priced) < len(quotes) or len(currencies) > 1:
        return None
    decimals = decimals_of(currency := next(iter(currencies), None))
    alike: dict[str, list[Charge]] = defaultdict(list)
    for quote in priced:
        for charge in quote.charges:
            alike[str(charge.description)].append(charge)
    charges = [
        Charge(
            Message("{count} × {item}", count=len(same), item=same[0].description),
            sum((charge.amount for charge in same), NOTHING),
        )
        for same in alike.values()
    ]
    size = max((quote.ton_metres for quote in priced), default=0)
    tax = sum(taxes_on(priced, decimals).values(), NOTHING)
    agreed = all(quote.agreed for quote in priced)
    return Price(size, charges, tax, total_of(priced, decimals), agreed, currency)


def fee_of(order: Order, prices: PriceList) -> Decimal:
    """For an order that is cancelled."""
    if order.cancelled_at is None or order.called_off or order.stop_mark:
        return NOTHING
    return prices.fee(order, order.cancelled_at)
