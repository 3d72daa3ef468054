"""The parts of a price. Each is rounded to the smallest coin, so a bill adds up as printed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple, Protocol

from scheduler_engine import Message

CENT = Decimal("0.01")
NOTHING = Decimal("0.00")


def cents(amount: Decimal, decimals: int = 2) -> Decimal:
    """Here and below, `decimals` are the currency's."""
    return amount.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)


def percent_of(amount: Decimal, percent: float, decimals: int = 2) -> Decimal:
    return cents(amount * Decimal(str(percent)) / 100, decimals)


class Charge(NamedTuple):
    description: Message
    amount: Decimal
    minutes: int | None = None
    hourly_rate: Decimal | None = None

    @classmethod
    def timed(
        cls, description: Message, minutes: int, hourly_rate: Decimal, decimals: int = 2
    ) -> "Charge":
        return cls(description, cents(hourly_rate * minutes / 60, decimals), minutes, hourly_rate)


class Taxable(Protocol):
    @property
    def net(self) -> Decimal: ...
    @property
    def tax_percent(self) -> float: ...


def net_by_tax_rate(jobs: Iterable[Taxable]) -> dict[float, Decimal]:
    nets: dict[float, Decimal] = defaultdict(lambda: NOTHING)
    for job in jobs:
        nets[job.tax_percent] += job.net
    return dict(sorted(nets.items()))


def taxes_on(jobs: Iterable[Taxable], decimals: int = 2) -> dict[float, Decimal]:
    """Tax is rounded once for each rate on a bill, not for each job."""
    return {rate: percent_of(net, rate, decimals) for rate, net in net_by_tax_rate(jobs).items()}


def total_of(jobs: Sequence[Taxable], decimals: int = 2) -> Decimal:
    return sum((job.net for job in jobs), NOTHING) + sum(taxes_on(jobs, decimals).values())
