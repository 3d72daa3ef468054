"""What several orders come to."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from backend.billing.charges import NOTHING, Charge, taxes_on, total_of
from backend.billing.prices import PriceList, Quote, cancellation_fee
from backend.models.sales import Order
from scheduler_engine import Message


@dataclass(frozen=True)
class Price:
    ton_metres: float
    charges: list[Charge]
    tax: Decimal
    total: Decimal
    agreed: bool


def price_of(orders: Iterable[Order]) -> Price | None:
    prices = PriceList()
    return summed([prices.of_order(order) for order in orders])


def summed(quotes: Sequence[Quote | None]) -> Price | None:
    """None where any of them has no price, since a part would be taken for the whole."""
    priced = [quote for quote in quotes if quote]
    if len(priced) < len(quotes):
        return None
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
    tax = sum(taxes_on(priced).values(), NOTHING)
    return Price(size, charges, tax, total_of(priced), all(quote.agreed for quote in priced))


def fee_of(order: Order, prices: PriceList) -> Decimal:
    """For an order that is cancelled."""
    card = prices.card(order.customer_id, order.moment)
    if not (card and order.cancelled_at) or order.called_off or order.stop_mark:
        return NOTHING
    return cancellation_fee(card, order.start - order.cancelled_at)
