"""The objectives, each as a whole-number gain for keeping an order on a lorry.

Every objective is a sum over orders, so "least cost subcontracted" is "most cost kept". Whole
numbers make every comparison exact.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import gcd, lcm
from typing import Any

import numpy as np
from numpy.typing import NDArray

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.problem import Objective

Numbers = NDArray[np.int64]
Gains = NDArray[Any]
"""Of 64-bit integers, or of Python's own where a sum could overflow those."""
GoalTotals = tuple[int, ...]
"""A total for each goal in turn. The greater is the better."""

_SAFE_TOTAL = 2**62
_ORDERS_AT_ONCE = 256


@dataclass(frozen=True)
class Goal:
    """An order gains its worth times the lorry's merit for it, and nothing if subcontracted."""

    name: Objective
    worth: Gains
    merit: Callable[[Numbers, Numbers], Numbers]
    """For orders and lorries that broadcast together."""

    @property
    def any_lorry(self) -> bool:
        """It counts only which orders are kept, not who does them."""
        return self.merit is _any_lorry

    def gain(self, orders: Numbers, lorries: Numbers) -> Gains:
        return np.asarray(self.worth[orders] * self.merit(orders, lorries))

    def total(self, orders: Numbers, lorries: Numbers) -> int:
        kept = lorries != OUT
        return sum(self.gain(orders[kept], lorries[kept]).tolist())


def goals_of(day: Day) -> list[Goal]:
    return [_goal(day, name) for name in day.problem.aims]


def goal_totals(goals: Sequence[Goal], placement: Placement) -> GoalTotals:
    orders = np.arange(len(placement))
    return tuple(goal.total(orders, placement) for goal in goals)


def batches(count: int) -> Iterator[Numbers]:
    """Order numbers, few enough at a time that a table of them by lorries stays small."""
    for first in range(0, count, _ORDERS_AT_ONCE):
        yield np.arange(first, min(first + _ORDERS_AT_ONCE, count))


def previous_lorries(day: Day) -> Placement:
    before = [day.fleet.index.get(order.previous_lorry or "", OUT) for order in day.orders]
    return np.array(before, dtype=np.int64)


def _goal(day: Day, name: Objective) -> Goal:
    alike, booked = np.ones(len(day.orders), dtype=np.int64), day.problem.orders
    match name:
        case "priority":
            return Goal(name, _whole([order.priority for order in booked])[day.origin], _any_lorry)
        case "cost":
            return Goal(name, _whole([order.cost for order in booked])[day.origin], _any_lorry)
        case "stability":
            previous = previous_lorries(day)
            stays = (previous != OUT).astype(np.int64)
            return Goal(name, stays, lambda orders, lorries: 1 * (previous[orders] == lorries))
        case "satisfaction":
            tonnage = _whole([order.tonnage for order in booked])[day.origin]
            return Goal(name, tonnage, lambda orders, lorries: 1 * day.satisfied[orders, lorries])
        case "retiming":
            steps = abs(day.moved_by) // day.problem.start_step_minutes
            return Goal(name, steps, lambda orders, lorries: -_any_lorry(orders, lorries))
        case "kept":
            return Goal(name, alike, _any_lorry)
        case "experience":
            table, row = day.experience, day.job_type
            return Goal(name, alike, lambda orders, lorries: table[row[orders], lorries])
        case "fit":
            needed, offered = day.order_largeness, day.lorry_largeness
            return Goal(name, alike, lambda orders, lorries: needed[orders] - offered[lorries])


def _any_lorry(orders: Numbers, lorries: Numbers) -> Numbers:
    return np.broadcast_to(np.int64(1), np.broadcast_shapes(orders.shape, lorries.shape))


def _whole(figures: Sequence[Decimal | int]) -> Gains:
    """The smallest whole numbers that are in the same proportions."""
    fractions = [Fraction(figure) for figure in figures]
    scale = lcm(*(fraction.denominator for fraction in fractions))
    scaled = [part.numerator * (scale // part.denominator) for part in fractions]
    unit = gcd(*scaled) or 1
    whole = [number // unit for number in scaled]
    return np.array(whole, dtype=np.int64 if sum(whole) < _SAFE_TOTAL else object)
