"""The CLOE search of Chun and Wong (2007), section VII.

Each lorry is a variable whose domain is the orders it can still take. Two things differ from
the paper: an empty domain idles that lorry instead of failing the run, so nothing backtracks,
and the search repeats in rounds so that a lorry can take more than one job. A lorry that chooses
one of a group brings in the rest at once, or else the group is dropped.
"""

from typing import Literal, get_args

import numpy as np

from scheduler_engine import formulas
from scheduler_engine.day import Day, Placement
from scheduler_engine.fleet import Mask
from scheduler_engine.pins import Pins
from scheduler_engine.seating import Seats, seat

Heuristic = Literal["experience", "size", "versatility"]
HEURISTICS: tuple[Heuristic, ...] = get_args(Heuristic)


def cloe_search(day: Day, pins: Pins, heuristic: Heuristic) -> Placement:
    placement, choices = pins.open_to_search(day)
    if not choices.any():
        return placement
    domains = _Domains(day, choices)
    fleet = day.fleet
    sizes = (
        formulas.lorry_versatility(fleet)
        if heuristic == "versatility"
        else formulas.lorry_size(fleet)
    )
    ranked = np.argsort(-sizes, kind="stable")
    while len(waiting := ranked[domains.open[ranked]]):
        while len(waiting):
            # `waiting` is in order of size, which settles equal experience as in Fig. 5.
            turn = (
                domains.experience_of_choice(waiting).argmax() if heuristic == "experience" else 0
            )
            lorry = int(waiting[turn])
            for order, taker in domains.assign(lorry).items():
                placement[order] = taker
                waiting = waiting[waiting != taker]
            waiting = waiting[domains.open[waiting]]
    return placement


class _Domains:
    """Each lorry's domain and its choice from it: the largest order, then the best known."""

    def __init__(self, day: Day, choices: Mask) -> None:
        self._day = day
        # Largest first, so that a lorry's choice lies in the first tier left in its domain.
        self._orders = np.argsort(-day.order_largeness[: len(day.copies)], kind="stable")
        self._place = np.argsort(self._orders)
        descending = -day.order_largeness[self._orders]
        _, starts, self._tier = np.unique(descending, return_index=True, return_inverse=True)
        self._tier_end = np.searchsorted(descending, descending, side="right")
        self._domain = np.ascontiguousarray(choices[self._orders].T)
        self._experience = day.experience.T.copy().take(day.job_type[self._orders], axis=1)
        self._most_in_tier = np.maximum.reduceat(self._experience, starts, axis=1)
        self._choice = np.zeros(len(day.lorries), dtype=int)
        self.open = np.zeros(len(day.lorries), dtype=bool)
        self._choose(np.arange(len(day.lorries)))

    def experience_of_choice(self, lorries: Placement) -> formulas.Thousandths:
        return np.asarray(self._experience[lorries, self._choice[lorries]])

    def assign(self, lorry: int) -> Seats:
        """Gives the lorry its choice, propagates that, and returns what was placed."""
        order = int(self._orders[self._choice[lorry]])
        members = self._day.group_of(order)
        seats = self._with_group(members, order, lorry) if len(members) > 1 else {order: lorry}
        lost = self._day.fleet.every(False)
        for member in members:
            self._domain[:, self._place[member]] = False
            lost |= self._choice == self._place[member]
        for member, taker in seats.items():
            self._domain[taker] &= ~self._day.clash[member].take(self._orders)
            lost[taker] = True
        self._choose(np.flatnonzero(self.open & lost))
        return seats

    def _with_group(self, members: list[int], order: int, lorry: int) -> Seats:
        domains = self._domain[:, self._place[members]].T
        chosen = domains.copy()
        chosen[members.index(order)] = self._day.fleet.only([lorry])
        return seat(self._day, members, chosen) or seat(self._day, members, domains) or {}

    def _choose(self, lorries: Placement) -> None:
        first = self._domain[lorries].argmax(axis=1)
        self.open[lorries] = self._domain[lorries, first]
        self._choice[lorries] = first
        unsure = self._experience[lorries, first] < self._most_in_tier[lorries, self._tier[first]]
        lorries, first = lorries[unsure], first[unsure]
        ends = self._tier_end[first]
        for end in set(ends.tolist()):
            group = lorries[ends == end]
            tier = slice(first[ends == end].min(), end)
            known = np.where(self._domain[group, tier], self._experience[group, tier], -np.inf)
            self._choice[group] = tier.start + known.argmax(axis=1)
