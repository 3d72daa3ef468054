"""Settles the pins, which leaves the choices that are open to an algorithm.

A pin keeps its order on one lorry, at any start in its window. It also keeps the rest of its group.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.fleet import Mask
from scheduler_engine.messages import Message
from scheduler_engine.rules import Breach
from scheduler_engine.seating import Seats, seat
from scheduler_engine.ties import Ties, ties_of


@dataclass(frozen=True)
class Pins:
    placement: Placement
    """The pins that hold and have one start; every other order is `OUT`."""
    released: dict[int, Breach]
    domains: Mask
    """`[order, lorry]`: an order that is not in `placement` may go here, whatever is there."""
    ties: Ties = field(default_factory=Ties)
    seats: Seats = field(default_factory=dict)
    """One way to keep the orders that must be kept, but still have a choice of start or lorry."""

    @property
    def least_placement(self) -> Placement:
        """A lawful plan that keeps only what it must."""
        placement = self.placement.copy()
        placement[list(self.seats)] = list(self.seats.values())
        return placement

    def at_booked_times(self, day: Day) -> "Pins":
        """Only what the pins themselves need is retimed."""
        starts = day.chosen(self.least_placement) == np.arange(len(self.placement))
        domains = self.domains & starts[:, None]
        _drop_broken_groups(day, domains, self.placement)
        ties = ties_of(day, domains, set(day.origin[list(self.seats)].tolist()))
        return replace(self, domains=domains, ties=ties)

    def open_to_search(self, day: Day) -> tuple[Placement, Mask]:
        """Where a search that neither retimes nor takes back starts, and what it may choose."""
        domains = self.domains & (day.moved_by == 0)[:, None]
        for copy, lorry in self.seats.items():
            domains[day.origin[copy]] = False
            domains[day.clash[copy], lorry] = False
        return self.least_placement, domains


def settle_pins(day: Day) -> Pins:
    held, released = _Held(day), {}
    orders = day.problem.orders
    pinned = [(n, order) for n, order in enumerate(orders) if order.pinned_to is not None]
    for number, order in sorted(pinned, key=lambda pin: (not pin[1].started, pin[1].start)):
        lorry = day.fleet.index.get(order.pinned_to or "")
        if lorry is None:
            gone = Message("{lorry} is not in this day's fleet.", lorry=order.pinned_to)
            released[number] = Breach("availability", gone)
        elif order.started:
            held.started[number] = held.placement[number] = lorry
        elif breach := held.pin(number, lorry):
            released[number] = breach
    # The rest of a lift that has started is kept if it can be, but never at the cost of a pin.
    for number in held.started:
        held.keep(held.with_group(number))

    placement, seats = held.placement, {}
    for number, lorry in held.lorries.items():
        if lorry is None or len(day.copies[number]) > 1:
            copy = held.copy_of(number)
            seats[copy], placement[copy] = int(placement[copy]), OUT
    domains = day.capable & (placement[day.origin] == OUT)[:, None]
    for number, lorry in held.lorries.items():
        if lorry is not None:
            domains[day.copies[number]] &= day.fleet.only([lorry])
    for lorry in np.unique(placement[placement != OUT]).tolist():
        others = np.flatnonzero(domains[:, lorry])
        domains[others, lorry] = ~day.kept_off(lorry, np.flatnonzero(placement == lorry), others)
    if not day.is_tied:
        return Pins(placement, released, domains)
    _drop_broken_groups(day, domains, placement)
    ties = ties_of(day, domains, set(day.origin[list(seats)].tolist()))
    return Pins(placement, released, domains, ties, seats)


def _drop_broken_groups(day: Day, domains: Mask, fixed: Placement) -> None:
    """A member may move only by minutes at which each of the others has a lorry too."""
    for members in day.groups.values():
        for alike in day.in_step(members).values():
            possible = domains[alike].any(axis=1) | (fixed[alike] != OUT)
            if possible.sum() < len(members):
                domains[alike] = False


class _Held:
    """The orders that must be kept, and one way to keep them all."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self.placement = np.full(len(day.orders), OUT, dtype=np.int64)
        self.started: dict[int, int] = {}
        self.lorries: dict[int, int | None] = {}
        """Each order's pin, or None where any lorry will do. Started orders are not here."""

    def pin(self, order: int, lorry: int) -> Breach | None:
        """Holds the pin, or says why it cannot."""
        day, wanted = self._day, self.with_group(order) | {order: lorry}
        there = np.flatnonzero((self.placement == lorry) & (day.origin != order))
        beside = sorted(there.tolist(), key=lambda n: (n not in self.started, day.trips.start[n]))
        breaches = day.breaches(order, lorry, beside)
        if not breaches and len(wanted) == 1:
            self.lorries[order] = self.placement[order] = lorry
        elif not (day.is_tied and self.keep(wanted)):
            alone = Message("The rest of its group cannot be kept.")
            return breaches[0] if breaches else Breach("group", alone)
        return None

    def with_group(self, order: int) -> dict[int, int | None]:
        members = self._day.group_of(order)
        return {
            member: self.lorries.get(member) for member in members if member not in self.started
        }

    def keep(self, wanted: dict[int, int | None]) -> bool:
        """First with all else as it is, and then with whatever is in the way free to move."""
        return not wanted or self._seat(wanted) or self._seat(self._bearing_on(wanted))

    def copy_of(self, order: int) -> int:
        return next(copy for copy in self._day.copies[order] if self.placement[copy] != OUT)

    def _seat(self, wanted: dict[int, int | None]) -> bool:
        day, rest = self._day, self.placement.copy()
        copies = [copy for order in wanted for copy in day.copies[order]]
        rest[copies] = OUT
        domains = np.array([self._able(copy, wanted[int(day.origin[copy])]) for copy in copies])
        for lorry in np.intersect1d(rest, np.flatnonzero(domains.any(axis=0))).tolist():
            domains[day.kept_off(lorry, np.flatnonzero(rest == lorry), np.array(copies)), lorry] = 0
        if (most := day.problem.max_retimed) is not None:
            most -= int(np.count_nonzero(day.moved_by[rest != OUT]))
        if (seats := seat(day, copies, domains, most)) is None:
            return False
        rest[list(seats)] = list(seats.values())
        self.placement, self.lorries = rest, self.lorries | wanted
        return True

    def _able(self, copy: int, pin: int | None) -> Mask:
        day = self._day
        if day.moved_by[copy] and any(member in self.started for member in day.group_of(copy)):
            return day.fleet.every(False)
        if pin is None:
            return np.asarray(day.capable[copy])
        return day.fleet.only([] if day.breaches(copy, pin) else [pin])

    def _bearing_on(self, wanted: dict[int, int | None]) -> dict[int, int | None]:
        """With each held order on a lorry that they could use, and so on from those."""
        day, limited = self._day, self._day.problem.max_retimed is not None
        found, new, lorries = dict(wanted), wanted, day.fleet.every(False)
        while new:
            for order, pin in new.items():
                lorries |= np.any([self._able(copy, pin) for copy in day.copies[order]], axis=0)
            near = lorries[self.placement] | (limited & (day.moved_by != 0))
            orders = day.origin[near & (self.placement != OUT)].tolist()
            held = (
                item for n in orders if n in self.lorries for item in self.with_group(n).items()
            )
            new = {order: pin for order, pin in held if order not in found}
            found |= new
        return found
