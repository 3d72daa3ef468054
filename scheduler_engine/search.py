"""The CLOE search of Chun and Wong (2007), section VII.

Each lorry is a variable whose domain is the orders it can still take. Two things differ from
the paper: an empty domain idles that lorry instead of failing the run, so nothing backtracks,
and the search repeats in rounds so that a lorry can take more than one job.
"""

from typing import Literal, get_args

import numpy as np

from scheduler_engine import formulas
from scheduler_engine.day import Day, Placement
from scheduler_engine.pins import Pins

Heuristic = Literal["experience", "size", "versatility"]
HEURISTICS: tuple[Heuristic, ...] = get_args(Heuristic)


def cloe_search(day: Day, pins: Pins, heuristic: Heuristic) -> Placement:
    placement = pins.placement.copy()
    if not pins.domains.any():
        return placement
    domains = _Domains(day, pins)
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
            placement[domains.assign(lorry)] = lorry
            waiting = waiting[domains.open[waiting] & (waiting != lorry)]
    return placement


class _Domains:
    """Each lorry's domain and its choice from it: the largest order, then the best known."""

    def __init__(self, day: Day, pins: Pins) -> None:
        self._day = day
        # Largest first, so that a lorry's choice lies in the first tier left in its domain.
        self._orders = np.argsort(-day.order_largeness, kind="stable")
        descending = -day.order_largeness[self._orders]
        _, starts, self._tier = np.unique(descending, return_index=True, return_inverse=True)
        self._tier_end = np.searchsorted(descending, descending, side="right")
        self._domain = np.ascontiguousarray(pins.domains[self._orders].T)
        self._experience = day.experience.T.copy().take(day.job_type[self._orders], axis=1)
        self._most_in_tier = np.maximum.reduceat(self._experience, starts, axis=1)
        self._choice = np.zeros(len(day.lorries), dtype=int)
        self.open = np.zeros(len(day.lorries), dtype=bool)
        self._choose(np.arange(len(day.lorries)))

    def experience_of_choice(self, lorries: Placement) -> formulas.Thousandths:
        return np.asarray(self._experience[lorries, self._choice[lorries]])

    def assign(self, lorry: int) -> int:
        """Gives the lorry its choice, propagates that, and returns the order."""
        place = self._choice[lorry]
        order = int(self._orders[place])
        self._domain[:, place] = False
        self._domain[lorry] &= ~self._day.clash[order].take(self._orders)
        self._choose(np.flatnonzero(self.open & (self._choice == place)))
        return order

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
