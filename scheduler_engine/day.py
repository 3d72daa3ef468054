"""A problem with its rules worked out: who may take what, and which orders clash.

Orders and lorries are numbered by their place in the problem. A placement is an array that
gives each order's lorry, or `OUT`.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from scheduler_engine import formulas
from scheduler_engine.fleet import Fleet, Mask
from scheduler_engine.formulas import Thousandths
from scheduler_engine.history import History
from scheduler_engine.problem import Order, Problem
from scheduler_engine.rules import PAIR_RULES, RULES, Breach
from scheduler_engine.travel import Trips

OUT = -1
Placement = NDArray[np.int64]


class Day:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.orders = problem.orders
        self.lorries = problem.lorries
        self.order_index = {order.id: number for number, order in enumerate(self.orders)}
        self.fleet = Fleet(problem)
        self.trips = Trips(self.orders, self.fleet.travel)
        self.history = History(self.fleet)

    @cached_property
    def capable(self) -> Mask:
        """`[order, lorry]`: no rule on this order alone stops the lorry."""
        capable = np.ones((len(self.orders), len(self.lorries)), dtype=bool)
        for row, order in zip(capable, self.orders, strict=True):
            for rule in RULES:
                row &= rule.allows(self.fleet, order)
        return capable

    @cached_property
    def clash(self) -> Mask:
        """`[order, order]`: the two cannot share a lorry. False on the diagonal."""
        clash = np.zeros((len(self.orders), len(self.orders)), dtype=bool)
        for row, order in zip(clash, self.orders, strict=True):
            for rule in PAIR_RULES:
                row |= rule.clashes(self.fleet, self.trips, order)
        np.fill_diagonal(clash, False)
        return clash

    @cached_property
    def clash_bits(self) -> NDArray[np.uint8]:
        """`clash`, with eight orders to a byte along each row."""
        return np.packbits(self.clash, axis=1)

    @cached_property
    def satisfied(self) -> Mask:
        """`[order, lorry]`: the job would be very-high or high."""
        rows = [self.history.satisfied(order) for order in self.orders]
        return np.array(rows, dtype=bool).reshape(self.capable.shape)

    @cached_property
    def job_type(self) -> NDArray[np.int64]:
        """A number for each order's nature and zone."""
        numbers: dict[tuple[str | None, str | None], int] = {}
        types = [numbers.setdefault((o.nature, o.dropoff), len(numbers)) for o in self.orders]
        return np.array(types, dtype=np.int64)

    @cached_property
    def experience(self) -> Thousandths:
        """`[job type, lorry]`."""
        examples = np.unique(self.job_type, return_index=True)[1].tolist()
        rows = [self.history.experience(self.orders[number]) for number in examples]
        return np.array(rows, dtype=np.int64).reshape(len(rows), len(self.lorries))

    @cached_property
    def lorry_largeness(self) -> Thousandths:
        return formulas.lorry_largeness(self.fleet)

    @cached_property
    def order_largeness(self) -> Thousandths:
        return formulas.order_largeness(self.fleet)

    def breaches(self, order: int, lorry: int, beside: Iterable[int] = ()) -> list[Breach]:
        """What the order would break on this lorry beside those orders, waivers honoured."""
        job, vehicle = self.orders[order], self.lorries[lorry]
        waived = job.waived if job.pinned_to == vehicle.id else ()
        found = [
            Breach(rule.name, rule.why_not(self.fleet, vehicle, job))
            for rule in (() if self.capable[order, lorry] else RULES)
            if rule.name not in waived and not rule.allows(self.fleet, job)[lorry]
        ]
        for number in beside:
            if self.clash[order, number]:
                found += self._pair_breach(job, number, vehicle.id)
        return found

    def _pair_breach(self, job: Order, number: int, lorry_id: str) -> list[Breach]:
        other = self.orders[number]
        for rule in PAIR_RULES:
            if rule.clashes(self.fleet, self.trips, job)[number] and not (
                _waives(job, other, rule.name, lorry_id) or _waives(other, job, rule.name, lorry_id)
            ):
                return [Breach(rule.name, rule.why_not(self.fleet, job, other), other.id)]
        return []


def _waives(pin: Order, other: Order, rule: str, lorry_id: str) -> bool:
    # A waiver covers the day that the planner saw. It is no licence to add more jobs to it.
    seen = lorry_id in (other.pinned_to, other.previous_lorry)
    return pin.pinned_to == lorry_id and rule in pin.waived and seen
