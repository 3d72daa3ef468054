"""Splits a branch in two, so that neither half allows what its linear programme did.

An order is torn where the programme spreads it over choices that differ by some measure. Many such
doubts are mere ties, so a split that lowers no bound is put off the next time (pseudo-costs).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from scheduler_engine.appeal import Floats
from scheduler_engine.day import Day
from scheduler_engine.fleet import Mask
from scheduler_engine.goals import Goal
from scheduler_engine.master import Branch

_LEAST_SPREAD = 1e-5
# What a split's promise is multiplied by, as the bound falls in neither half, one or both.
_LESSON = (0.1, 0.5, 4)


class Split(NamedTuple):
    measure: int
    order: int
    halves: list[Branch]


class Splitter:
    def __init__(self, day: Day, goals: Sequence[Goal]) -> None:
        self._day = day
        shape = day.capable.shape
        self._measures = [np.broadcast_to(measure, shape) for measure in _measures(day, goals)]
        first_first = 0.3 ** np.arange(len(self._measures))
        self._promise = np.outer(first_first, np.ones(len(day.copies)))

    def split(self, branch: Branch, share: Floats) -> Split | None:
        """Halves the choices of one order, if any is torn."""
        day, (copies, lorries) = self._day, np.nonzero(share)
        parts, orders, count = share[copies, lorries], day.origin[copies], len(day.copies)
        kept = np.bincount(orders, parts, count)
        means, spreads = np.zeros((2, *self._promise.shape))
        for mean, spread, measure in zip(means, spreads, self._measures, strict=True):
            values = measure[copies, lorries]
            mean += np.bincount(orders, parts * values, count)
            spread += np.bincount(orders, parts * abs(values - mean[orders]), count)
            spread += np.maximum(1 - kept, 0) * abs(mean)
        # The programme may have given up on an order that must be kept.
        torn = (spreads > _LEAST_SPREAD) & ~(branch.required & (kept < 1 - _LEAST_SPREAD))
        if not torn.any():
            return None
        rank, order = divmod(int(np.where(torn, self._promise * spreads**0.3, -1).argmax()), count)
        own, mean = day.copies[order], means[rank, order]
        above = self._measures[rank][own] > mean
        halves = [_half(branch, own, above, mean < 0), _half(branch, own, ~above, mean >= 0)]
        return Split(rank, order, halves)

    def learn(self, split: Split, halves_lowered: int) -> None:
        self._promise[split.measure, split.order] *= _LESSON[halves_lowered]


def _measures(day: Day, goals: Sequence[Goal]) -> Iterator[Floats]:
    """As `[order, lorry]`, the most telling first. Each is 0 for an order that goes out."""
    grouped = (day.group_number > 0)[:, None]
    steps = day.moved_by[:, None] / day.problem.start_step_minutes
    gains = [_gains(day, goal) for goal in reversed(goals) if goal.worth.any()]
    yield grouped * gains[0].max(axis=1, keepdims=True, initial=1e-3)
    yield grouped * steps
    yield from gains
    if day.problem.max_retimed is not None:
        yield (steps != 0).astype(float)
    yield steps
    yield 1 + np.argsort(np.argsort(day.lorry_largeness, kind="stable")) / len(day.lorries)


def _gains(day: Day, goal: Goal) -> Floats:
    gains = goal.gain(np.arange(len(day.orders))[:, None], np.arange(len(day.lorries)))
    return np.asarray(gains / (abs(gains).max() or 1), dtype=float)


def _half(branch: Branch, copies: list[int], side: Mask, may_go_out: bool) -> Branch:
    domains, required = branch.domains.copy(), branch.required.copy()
    domains[copies] &= side
    required[copies[0]] |= not may_go_out
    return Branch(domains, required)
