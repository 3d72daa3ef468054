"""Settles the pins, which leaves the choices that are open to an algorithm."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from scheduler_engine.day import OUT, Day, Placement
from scheduler_engine.fleet import Mask
from scheduler_engine.messages import Message
from scheduler_engine.rules import Breach


@dataclass(frozen=True)
class Pins:
    placement: Placement
    """The pins that hold; every other order is `OUT`."""
    released: dict[int, Breach]
    domains: Mask
    """`[order, lorry]`: an unpinned order may go here, whatever is pinned to the lorry."""


def settle_pins(day: Day) -> Pins:
    placement = np.full(len(day.orders), OUT, dtype=np.int64)
    released: dict[int, Breach] = {}
    held: dict[int, list[int]] = defaultdict(list)
    pinned = [(n, order) for n, order in enumerate(day.orders) if order.pinned_to is not None]
    for number, order in sorted(pinned, key=lambda pin: (not pin[1].started, pin[1].start)):
        lorry = day.fleet.index.get(order.pinned_to or "")
        if lorry is None:
            gone = Message("{lorry} is not in this day's fleet.", lorry=order.pinned_to)
            released[number] = Breach("availability", gone)
        elif not order.started and (breaches := day.breaches(number, lorry, held[lorry])):
            released[number] = breaches[0]
        else:
            placement[number] = lorry
            held[lorry].append(number)

    domains = day.capable & (placement == OUT)[:, None]
    for lorry, pins in held.items():
        blocked = domains[:, lorry] & day.clash[pins].any(axis=0)
        if any(day.orders[pin].waived for pin in pins):
            for other in np.flatnonzero(blocked).tolist():
                blocked[other] = bool(day.breaches(other, lorry, pins))
        domains[blocked, lorry] = False
    return Pins(placement, released, domains)
