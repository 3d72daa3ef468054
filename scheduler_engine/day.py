"""A problem with its rules worked out: who may take what, and which orders clash.

Orders and lorries are numbered by their place in the problem. A placement is an array that
gives each order's lorry, or `OUT`.

An order with a window has a copy for each start. The one at its booked start has the order's own
number, and the others are numbered after the last order. A placement keeps at most one of them.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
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
        self.lorries = problem.lorries
        booked = problem.orders
        self.order_index = {order.id: number for number, order in enumerate(booked)}
        moves = _moves(problem)
        self.orders = (*booked, *(booked[number].moved(minutes) for number, minutes in moves))
        self.origin = np.array([*range(len(booked)), *(n for n, _ in moves)], dtype=np.int64)
        """The order of which each is a copy."""
        self.moved_by = np.array([0] * len(booked) + [m for _, m in moves], dtype=np.int64)
        """Minutes after the booked start."""
        self.copies = [[number] for number in range(len(booked))]
        """Each order's, the nearest to its booked start first."""
        for copy, (number, _) in enumerate(moves, start=len(booked)):
            self.copies[number].append(copy)
        named = defaultdict(list)
        for number, order in enumerate(booked):
            named[order.group].append(number)
        self.groups = {name: found for name, found in named.items() if name and len(found) > 1}
        self.can_retime = bool(moves)
        self.is_tied = bool(moves or self.groups)
        self.fleet = Fleet(problem)
        self.trips = Trips(self.orders, self.fleet.travel)
        self.history = History(self.fleet)

    @cached_property
    def capable(self) -> Mask:
        """`[order, lorry]`: no rule on this order alone stops the lorry."""
        capable = np.ones((len(self.copies), len(self.lorries)), dtype=bool)
        for timed, orders in ((False, self.problem.orders), (True, self.orders)):
            capable = capable[self.origin] if timed else capable
            rules = [rule for rule in RULES if rule.timed == timed]
            for row, order in zip(capable, orders, strict=True):
                for rule in rules:
                    row &= rule.allows(self.fleet, order)
        return capable

    @cached_property
    def clash(self) -> Mask:
        """`[order, order]`: the two cannot share a lorry. False on the diagonal."""
        clash = np.zeros((len(self.orders), len(self.orders)), dtype=bool)
        for row, order in zip(clash, self.orders, strict=True):
            for rule in PAIR_RULES:
                row |= rule.clashes(self.fleet, self.trips, order)
        for copies in self.copies:
            if len(copies) > 1:
                clash[np.ix_(copies, copies)] = True
        np.fill_diagonal(clash, False)
        return clash

    @cached_property
    def clash_bits(self) -> NDArray[np.uint8]:
        """`clash`, with eight orders to a byte along each row."""
        return np.packbits(self.clash, axis=1)

    @cached_property
    def satisfied(self) -> Mask:
        """`[order, lorry]`: the job would be very-high or high."""
        rows = [self.history.satisfied(order) for order in self.problem.orders]
        return np.array(rows, dtype=bool).reshape(len(rows), len(self.lorries))[self.origin]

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
        return formulas.order_largeness(self.fleet)[self.origin]

    @cached_property
    def group_number(self) -> NDArray[np.int64]:
        """The same for every copy of a group's members, and 0 for an order in no group."""
        numbers = np.zeros(len(self.copies), dtype=np.int64)
        for number, members in enumerate(self.groups.values(), start=1):
            numbers[members] = number
        return numbers[self.origin]

    def group_of(self, copy: int) -> list[int]:
        """The orders that are kept or sent out with this one, itself included."""
        return self.groups.get(self.orders[copy].group or "", [int(self.origin[copy])])

    def in_step(self, orders: Iterable[int]) -> dict[int, list[int]]:
        """The orders' copies, by the minutes that they move."""
        alike = defaultdict(list)
        for copy in (copy for order in orders for copy in self.copies[order]):
            alike[int(self.moved_by[copy])].append(copy)
        return alike

    def chosen(self, placement: Placement) -> NDArray[np.int64]:
        """For each copy, the one of its order that is kept, or else the booked one."""
        booked = len(self.copies)
        chosen, retimed = np.arange(booked), booked + np.flatnonzero(placement[booked:] != OUT)
        chosen[self.origin[retimed]] = retimed
        return chosen[self.origin]

    def kept_off(
        self, lorry: int, jobs: Sequence[int] | NDArray[np.int64], others: NDArray[np.int64]
    ) -> Mask:
        """Which of `others` cannot join these jobs on the lorry, waivers honoured."""
        blocked = np.asarray(self.clash[jobs][:, others].any(axis=0))
        waiving = self._has_waiver[jobs].any() | self._has_waiver[others]
        for place in np.flatnonzero(blocked & waiving).tolist():
            blocked[place] = bool(self.breaches(int(others[place]), lorry, jobs))
        return blocked

    @cached_property
    def _has_waiver(self) -> Mask:
        return np.array([bool(order.waived) for order in self.orders], dtype=bool)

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
                found += self._pair_breach(order, number, vehicle.id)
        return found

    def _pair_breach(self, order: int, number: int, lorry_id: str) -> list[Breach]:
        job, other = self.orders[order], self.orders[number]
        as_seen = not (self.moved_by[order] or self.moved_by[number])
        for rule in PAIR_RULES:
            excused = as_seen and (
                _waives(job, other, rule.name, lorry_id) or _waives(other, job, rule.name, lorry_id)
            )
            if rule.clashes(self.fleet, self.trips, job)[number] and not excused:
                return [Breach(rule.name, rule.why_not(self.fleet, job, other), other.id)]
        return []


def _moves(problem: Problem) -> list[tuple[int, int]]:
    """An order's number and the minutes, for each start but the booked ones."""
    if not problem.has_windows:
        return []
    return [
        (number, minutes)
        for number, order in enumerate(problem.orders)
        for minutes in sorted(order.moves(problem.start_step_minutes), key=abs)[1:]
    ]


def _waives(pin: Order, other: Order, rule: str, lorry_id: str) -> bool:
    # A waiver covers the day that the planner saw. It is no licence to add more jobs to it.
    seen = lorry_id in (other.pinned_to, other.previous_lorry)
    return pin.pinned_to == lorry_id and rule in pin.waived and seen
