"""Finds where a day is short of lorries, and so the most that any plan could keep.

A bottleneck is a group of orders that all clash, and a smaller group of lorries that alone can
do them (Hall's condition). A small linear programme picks the orders to keep within the known
bottlenecks, a matching looks for a bottleneck that the pick overfills, and the two take turns.
The programme lets a job change lorry midway, so no real plan does better. Most do as well.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import floor

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, vstack
from scipy.sparse.csgraph import maximum_bipartite_matching

from scheduler_engine.appeal import Floats
from scheduler_engine.cliques import covering_cliques
from scheduler_engine.day import Day
from scheduler_engine.deadline import Deadline
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Gains, Numbers
from scheduler_engine.ties import Ties

_MOST_ROUNDS = 12
_MOST_PEAKS = 120
_MOST_PAIRS_A_ROUND = 10**8
_SPLITS = 4
# Far more than a float's rounding in the sums below, so that a ceiling is never too low.
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Bottleneck:
    peak: Numbers
    """Orders that all clash with each other."""
    lorries: Numbers
    orders: Numbers
    """Those of the peak that no other lorry can do."""


@dataclass(frozen=True)
class Ceiling:
    height: float
    """No plan keeps more worth, pins aside."""
    unit: int
    """The worth of the dearest order. The height, tolls and losses are parts of it."""
    share: Floats
    """How much of each order the programme keeps."""
    tolls: list[tuple[Bottleneck, float]]
    """What one more lorry would be worth in each bottleneck that binds."""
    loss: Floats
    """By how much each order's tolls pass its worth."""

    @property
    def most(self) -> int:
        return floor(Fraction(self.height) * self.unit)

    def narrow(self, domains: Mask, reached: int) -> Mask:
        """The pairs that a plan keeping `reached` can use.

        A lorry in a bottleneck that is spent on an order from outside it takes its toll off the
        ceiling, and a plan at the ceiling has no room for that.
        """
        waste = np.zeros(domains.shape) + self.loss[:, None]
        for bottleneck, toll in self.tolls:
            outsiders = np.setdiff1d(bottleneck.peak, bottleneck.orders)
            waste[np.ix_(outsiders, bottleneck.lorries)] += toll
        return domains & (waste <= self.height - reached / self.unit)


class Bottlenecks:
    def __init__(self, day: Day, domains: Mask, ties: Ties | None = None) -> None:
        self._day, self._domains, self._ties = day, domains, ties or Ties()
        self._open = domains.any(axis=1)
        self._peaks: list[Numbers] = []
        # A matching is far quicker when the least able lorries come first.
        self._by_ability = np.argsort(domains.sum(axis=0), kind="stable")
        self._able = np.ascontiguousarray(domains[:, self._by_ability])
        self._known: dict[bytes, Bottleneck] = {}

    def ceiling(
        self, worth: Gains, held: Sequence[tuple[Gains, int]], deadline: Deadline
    ) -> Ceiling | None:
        """For plans that also keep at least so much of each worth in `held`."""
        self._peaks = self._peaks or self._find_peaks(deadline)
        found, kept = None, self._open & (worth > 0) & (self._day.moved_by == 0)
        for _ in range(_MOST_ROUNDS):
            before = len(self._known)
            for peak in self._peaks:
                if deadline.passed:
                    return found
                for bottleneck in self._overfilled(peak, kept):
                    self._known[bottleneck.orders.tobytes()] = bottleneck
            if found and len(self._known) == before:
                break
            if not (better := self._pick(worth, held, deadline)):
                break
            found, checked, kept = better, kept, better.share > 0.01
            if not (kept & ~checked).any() and len(self._known) == before:
                break
        return found

    def _find_peaks(self, deadline: Deadline) -> list[Numbers]:
        orders = np.flatnonzero(self._open)
        orders = orders[np.argsort(self._day.trips.start[orders], kind="stable")]
        peaks, choices = [], self._domains.sum(axis=1)
        # Indexing by column is ten times slower, and gives a table that is slow to pack.
        for clique in covering_cliques(self._day.clash[orders].take(orders, axis=1)):
            if deadline.passed:
                break
            peak = np.sort(orders[clique])
            peaks.append(peak[np.argsort(choices[peak], kind="stable")])
        peaks = sorted(peaks, key=len, reverse=True)[:_MOST_PEAKS]
        pairs = np.cumsum([len(peak) * self._domains.shape[1] for peak in peaks])
        return peaks[: np.searchsorted(pairs, _MOST_PAIRS_A_ROUND)]

    def _overfilled(self, peak: Numbers, kept: Mask) -> Iterator[Bottleneck]:
        able = self._able[peak[kept[peak]]]
        holder = maximum_bipartite_matching(_sparse(able), perm_type="row")
        if not len(unmatched := np.setdiff1d(np.arange(len(able)), holder)):
            return
        # The orders with fewest lorries show the narrow bottlenecks inside the wide one.
        singles = unmatched[:: -(-len(unmatched) // _SPLITS), None]
        for rivals in (unmatched, *singles):
            lorries = np.zeros(able.shape[1], dtype=bool)
            while (reached := able[rivals].any(axis=0) & ~lorries).any():
                lorries |= reached
                rivals = holder[reached]
            confined = peak[~(self._able[peak] & ~lorries).any(axis=1)]
            yield Bottleneck(peak, self._by_ability[lorries], confined)

    def _pick(
        self, worth: Gains, held: Sequence[tuple[Gains, int]], deadline: Deadline
    ) -> Ceiling | None:
        known = list(self._known.values())
        rows = np.zeros((len(known) + len(held), len(worth)))
        for row, bottleneck in zip(rows, known, strict=False):
            row[bottleneck.orders] = 1
        room = np.array([len(b.lorries) for b in known] + [0] * len(held), dtype=float)
        for place, (earlier, least) in enumerate(held, start=len(known)):
            parts, unit = self._as_parts(earlier)
            rows[place], room[place] = -parts, -least / unit
        gains, unit = self._as_parts(worth)
        options = {"time_limit": deadline.seconds_left, "presolve": False}
        limits = self._ties.limits
        tied = csr_array(self._ties.entries, (len(limits), len(worth)))
        table, within = vstack([csr_array(rows), tied]), np.concatenate([room, limits])
        result = linprog(-gains, table, within, bounds=(0, 1), options=options)
        if not result.success:
            return None
        # Any tolls of 0 or more give a true ceiling, so it does not rest on the solver's accuracy.
        tolls, of_ties = np.split(np.maximum(-result.ineqlin.marginals, 0), [len(room)])
        profit = gains - tolls @ rows - of_ties @ tied
        most = tolls @ room + of_ties @ limits + np.maximum(profit, 0).sum()
        size = tolls @ np.abs(room) + (tolls @ np.abs(rows)).sum() + gains.sum()
        size += of_ties @ np.abs(limits) + (of_ties @ abs(tied)).sum()
        share = result.x * self._open
        binding = [(b, float(toll)) for b, toll in zip(known, tolls, strict=False) if toll]
        return Ceiling(most + _ROUNDING * size, unit, share, binding, np.maximum(-profit, 0))

    def _as_parts(self, worth: Gains) -> tuple[Floats, int]:
        whole = (worth * self._open).tolist()
        unit = max(whole) or 1
        return np.array([number / unit for number in whole]), unit


def _sparse(table: Mask) -> csr_array:
    """Several times quicker than SciPy's own conversion."""
    columns = np.flatnonzero(table).astype(np.int32) % table.shape[1]
    starts = np.concatenate([[0], table.sum(axis=1).cumsum()]).astype(np.int32)
    return csr_array((np.ones(len(columns), dtype=bool), columns, starts), shape=table.shape)
